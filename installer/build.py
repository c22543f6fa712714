"""Build the installers: `python installer/build.py bundle|deb|windows`, with the `package` extra.

`deb` and `windows` wrap the bundle, so build that first, on the system that it is for. A bundle
that is too large, or fails its trial in tests/bundle, is not left for them to wrap.
"""

import argparse
import filecmp
import os
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path, PureWindowsPath
from string import Template

from run import ALWAYS_NEEDED, NEEDED_FOR_A_WINDOW, ROOT

from assistant import __version__

NAME = "dispatch-assistant"
RECIPES, WORK, DIST = ROOT / "installer", ROOT / "build", ROOT / "dist"
BUNDLE = DIST / NAME
ICON = ROOT / "ui/look/icon.svg"
MOST_MEGABYTES = 450


def bundle(_version: str) -> Path:
    from PySide6.QtGui import QImageReader

    WORK.mkdir(exist_ok=True)
    reader = QImageReader(str(ICON))
    reader.setScaledSize(reader.size() * 4)
    reader.read().save(str(WORK / "icon.ico"))
    places = ["--workpath", WORK, "--distpath", DIST]
    pyinstaller = [sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level", "WARN"]
    subprocess.run([*pyinstaller, *places, RECIPES / "bundle.spec"], check=True)
    if sys.platform == "linux":
        _link_duplicates()
    if objection := _objection():
        rejected = WORK / "rejected"
        shutil.rmtree(rejected, ignore_errors=True)
        shutil.move(BUNDLE, rejected)
        sys.exit(f"{objection} It has been moved to {rejected}.")
    return BUNDLE


def _link_duplicates() -> None:
    """Of large files that are the same, the deepest is kept, and the others become links to it."""
    files = [path for path in BUNDLE.rglob("*") if path.lstat().st_size > 2**19]
    kept: list[Path] = []
    for file in sorted(files, key=lambda path: (-len(path.parts), path)):
        if twin := next((each for each in kept if filecmp.cmp(each, file, shallow=False)), None):
            file.unlink()
            file.symlink_to(os.path.relpath(twin, file.parent))
        else:
            kept.append(file)


def _objection() -> str | None:
    megabytes = _bytes_in(BUNDLE) / 1e6
    print(f"The bundle is {megabytes:.0f} MB unpacked.", flush=True)
    if megabytes > MOST_MEGABYTES:
        return f"The bundle is over {MOST_MEGABYTES} MB: see installer/trimming.py."
    trial = [sys.executable, "-m", "pytest", "-v", "--numprocesses=2", "tests/bundle/try_bundle.py"]
    if subprocess.call(trial, cwd=ROOT):
        return "The bundle failed its trial."
    return None


def _bytes_in(folder: Path) -> int:
    return sum(file.lstat().st_size for file in folder.rglob("*"))


def deb(version: str) -> Path:
    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    package, recipes = DIST / f"{NAME}_{version}_{architecture}.deb", RECIPES / "debian"
    with tempfile.TemporaryDirectory(dir=WORK) as scratch:
        tree = Path(scratch, "tree")
        shutil.copytree(BUNDLE, tree / "opt" / NAME, symlinks=True)
        for source, target, mode in (
            (recipes / f"{NAME}.desktop", f"usr/share/applications/{NAME}.desktop", 0o644),
            (recipes / "dispatch-hub.service", "lib/systemd/system/dispatch-hub.service", 0o644),
            (ICON, f"usr/share/icons/hicolor/scalable/apps/{NAME}.svg", 0o644),
            (ROOT / "LICENSE", f"usr/share/doc/{NAME}/copyright", 0o644),
            (recipes / "postinst", "DEBIAN/postinst", 0o755),
            (recipes / "prerm", "DEBIAN/prerm", 0o755),
        ):
            (tree / target).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, tree / target).chmod(mode)
        (tree / "usr/bin").mkdir()
        for program in (NAME, "dispatch-console"):
            (tree / "usr/bin" / program).symlink_to(f"/opt/{NAME}/{program}")
        control = Template((recipes / "control").read_text()).substitute(
            version=version,
            architecture=architecture,
            # The bundle needs a C library at least as new as the one that it was built on.
            libc=platform.libc_ver()[1],
            libraries=", ".join(
                sorted(apt for apt, _ in (ALWAYS_NEEDED | NEEDED_FOR_A_WINDOW).values())
            ),
            kilobytes=_bytes_in(tree) // 1024,
        )
        (tree / "DEBIAN/control").write_text(control)
        subprocess.run(
            ["dpkg-deb", "--root-owner-group", "-Zzstd", "--build", tree, package], check=True
        )
    return package


def windows(version: str) -> Path:
    """The uninstaller gets a list of what was installed, and so removes nothing else."""
    deepest_first = sorted(BUNDLE.rglob("*"), reverse=True)
    removals = (
        f"{'RMDir' if path.is_dir() else 'Delete'} "
        f'"$INSTDIR\\{PureWindowsPath(path.relative_to(BUNDLE))}"'
        for path in deepest_first
    )
    (WORK / "removals.nsh").write_text("\n".join(removals), encoding="utf-8")
    setup = DIST / f"{NAME}-{version}-setup.exe"
    defines = {"VERSION": version, "BUNDLE": BUNDLE, "WORK": WORK, "ROOT": ROOT, "OUTPUT": setup}
    flags = [f"-D{name}={value}" for name, value in defines.items()]
    subprocess.run(["makensis", "-V2", "-WX", *flags, RECIPES / "windows/setup.nsi"], check=True)
    return setup


if __name__ == "__main__":
    targets = {each.__name__: each for each in (bundle, deb, windows)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("target", choices=targets)
    parser.add_argument("--version", default=__version__, help="the package's version")
    asked = parser.parse_args()
    if asked.target != "bundle" and not BUNDLE.is_dir():
        sys.exit("Build the bundle first.")
    print(targets[asked.target](asked.version))
