"""The dark and light themes. Views ask for a tone by its meaning, never for a colour."""

import re
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from pathlib import Path
from string import Template

import font_roboto
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QPalette
from PySide6.QtWidgets import QApplication

BASE_TEXT_PIXELS = 13


class Tone(StrEnum):
    PLAIN = "plain"
    QUIET = "quiet"
    URGENT = "urgent"
    WARNING = "warning"
    GOOD = "good"
    ACTIVE = "active"
    CARE = "care"


# fmt: off
THEMES: dict[str, dict[str, str]] = {
    "dark": {
        "plain": "#e6ebf1", "quiet": "#94a1b2", "urgent": "#ff7a73", "warning": "#f2b84b",
        "good": "#55cf96", "active": "#6cb2ff", "care": "#bfa1ff",
        "window": "#0d1117", "panel": "#161c24", "raised": "#202834", "line": "#2c3644",
        "selected": "#1f3450", "land": "#10151c", "street": "#2c3746", "road": "#465468",
        "freeway": "#6b5e45", "field": "#0d1117", "lesser_road": "#384455", "water": "#102538",
        "park": "#14241f", "building": "#1a212a", "house_number": "#7f8c9d", "ferry": "#3d6488",
    },
    "light": {
        "plain": "#18212c", "quiet": "#586677", "urgent": "#c22a22", "warning": "#955c00",
        "good": "#11774a", "active": "#1462c4", "care": "#6d3fd0",
        "window": "#dfe4ea", "panel": "#ffffff", "raised": "#eff2f6", "line": "#cdd5df",
        "selected": "#dcebfd", "land": "#f4f6f8", "street": "#cfd7e1", "road": "#aebac9",
        "freeway": "#e0c48d", "field": "#ffffff", "lesser_road": "#bdc7d4", "water": "#c9dff2",
        "park": "#dfeddd", "building": "#e8e9ec", "house_number": "#66727f", "ferry": "#7fa6cc",
    },
}
# fmt: on


@dataclass
class _Look:
    """Kept in Python: one repaint asks for it thousands of times, and asking Qt is slow."""

    theme: str = "dark"
    text_pixels: int = BASE_TEXT_PIXELS


_in_force = _Look()


def colour(name: str, alpha: float = 1) -> QColor:
    """A tone or a surface of the theme in force."""
    return _colour(theme_name(), name, alpha)


@cache
def _colour(theme: str, name: str, alpha: float) -> QColor:
    found = QColor(THEMES[theme][name])
    found.setAlphaF(alpha)
    return found


def theme_name() -> str:
    return _in_force.theme


def px(size: float) -> int:
    """A length that grows with the text."""
    return round(size * _in_force.text_pixels / BASE_TEXT_PIXELS)


def font(scale: float = 1, bold: bool = False) -> QFont:
    return _font(round(_in_force.text_pixels * scale), bold)


def begin_theme(application: QApplication, name: str, text_scale: float = 1) -> str | None:
    """Puts in force all but the style sheet, which it returns unless that is in force already."""
    _load_fonts()
    colours, pixels = THEMES[name], round(BASE_TEXT_PIXELS * text_scale)
    _in_force.theme, _in_force.text_pixels = name, pixels
    source = Path(__file__).with_name("console.qss").read_text(encoding="utf-8")
    sizes = {f"px{n}": f"{round(int(n) * text_scale)}px" for n in re.findall(r"\$px(\d+)", source)}
    sheet = Template(source).substitute(colours | sizes, here=Path(__file__).parent.as_posix())
    # Each call below goes over every widget there is, even when nothing changes.
    if sheet == application.styleSheet():
        return None
    application.setStyle("Fusion")
    application.setWindowIcon(QIcon(str(Path(__file__).with_name("icon.svg"))))
    application.setFont(_font(pixels, False))
    palette = QPalette(QColor(colours["raised"]), QColor(colours["panel"]))
    role = QPalette.ColorRole
    for roles, surface in (
        ((role.Text, role.WindowText, role.ButtonText, role.HighlightedText), "plain"),
        ((role.PlaceholderText,), "quiet"),
        ((role.Base,), "panel"),
        ((role.Highlight,), "selected"),
        ((role.Accent,), "active"),
    ):
        for each in roles:
            palette.setColor(each, QColor(colours[surface]))
    application.setPalette(palette)
    return sheet


@cache
def _font(pixels: int, bold: bool) -> QFont:
    made = QFont("Roboto")
    made.setPixelSize(max(pixels, 1))
    made.setWeight(QFont.Weight.Medium if bold else QFont.Weight.Normal)
    return made


@cache
def _load_fonts() -> None:
    for face in ("Roboto", "RobotoMedium", "RobotoBold"):
        QFontDatabase.addApplicationFont(font_roboto.font_files[face])
