from contextlib import closing

from PySide6.QtCore import Qt

from assistant.centre.service import Service
from assistant.link.local import LocalLink
from tests.support import SUPERVISOR
from ui.look.theme import theme_name


def test_theme_text_size_and_panels_are_remembered(seat, town, tmp_path):
    with closing(LocalLink(Service(town.centre), SUPERVISOR)) as link:
        first = seat(link, preferences=tmp_path / "console.json")
        before = first.console.cases.rowHeight(0) or first.console.units.rowHeight(0)
        first.press("Ctrl+T", "Ctrl+Equal", "Ctrl+Equal")
        first.console.addDockWidget(Qt.TopDockWidgetArea, first.console.unit_dock)
        first.console.close()
        second = seat(link, preferences=tmp_path / "console.json").console
        assert theme_name() == "light"
        assert second.units.rowHeight(0) > before
        assert second.dockWidgetArea(second.unit_dock) is Qt.TopDockWidgetArea
        second.close()
