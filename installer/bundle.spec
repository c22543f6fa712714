# PyInstaller recipe for the console and the hub. Training and GIS files stay with the Python package.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules

sys.path.insert(0, SPECPATH)
from trimming import UNUSED_MODULES, trimmed

root = Path(SPECPATH).parent
data = [
    (str(file), str(file.parent.relative_to(root)))
    for package in ("assistant", "models", "ui")
    for file in (root / package).rglob("*")
    if file.suffix in (".asn", ".css", ".html", ".js", ".json", ".onnx", ".qss", ".svg", ".toml")
]
analysis = Analysis(
    [str(root / "installer/entry.py")],
    pathex=[str(root)],
    datas=[*data, (str(root / "LICENSE"), "."), (str(root / "CREDITS.md"), "."), *collect_data_files("font_roboto")],
    hiddenimports=[*collect_submodules("uvicorn"), *collect_submodules("osmium"), "psycopg_binary"],
    excludes=UNUSED_MODULES,
)
code = PYZ(analysis.pure)
icon = str(root / "build/icon.ico") if sys.platform == "win32" else None
programs = [
    # Kept beside the programs and not in them, their code can be stored once.
    EXE(code, analysis.scripts, name=name, console=has_terminal, icon=icon, exclude_binaries=True, append_pkg=sys.platform != "linux")
    for name, has_terminal in (("dispatch-console", False), ("dispatch-assistant", True))
]
files = trimmed([*analysis.binaries, *analysis.datas], Path(workpath, "stripped"))
COLLECT(*programs, files, name="dispatch-assistant")
