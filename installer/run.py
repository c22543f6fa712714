"""Set up `.venv` and open the demo. With `test`, run the tests; with `setup`, only set up.

Further arguments go to the console, or to pytest. This needs nothing but Python 3.11 or later.
"""

import hashlib
import os
import shlex
import shutil
import subprocess
import sys
import venv
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PROGRAMS = VENV / ("Scripts" if os.name == "nt" else "bin")
CONSTRAINTS = ROOT / "installer" / "constraints.txt"

# What Qt loads from the system, and the package that has it under apt and under dnf.
ALWAYS_NEEDED = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl"),
    "libGL.so.1": ("libgl1", "libglvnd-glx"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon"),
}
NEEDED_FOR_A_WINDOW = {
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb"),
    "libxcb-xkb.so.1": ("libxcb-xkb1", "libxcb"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
}


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"Python 3.11 or later is needed, and this is {sys.version.split()[0]}.")
    task = arguments.pop(0) if arguments[:1] in (["test"], ["setup"]) else "demo"
    install_system_libraries(ALWAYS_NEEDED | (NEEDED_FOR_A_WINDOW if task == "demo" else {}))
    # The system's package manager and pip each leave a core idle.
    with ThreadPoolExecutor(1) as meanwhile:
        installing = meanwhile.submit(install_test_programs) if task == "test" else None
        install_packages("maps,train" if task == "demo" else "maps,train,dev")
        if installing:
            installing.result()
    if task == "test":
        # One more worker than two cores, since many tests wait on a server or a timer.
        pytest = [PROGRAMS / "python", "-m", "pytest", "--numprocesses=3", "--dist=worksteal"]
        return subprocess.call([*pytest, *arguments], cwd=ROOT)
    if task == "demo":
        return subprocess.call([PROGRAMS / "dispatch-console", "--demo", *arguments])
    return 0


def install_system_libraries(libraries: dict[str, tuple[str, str]]) -> None:
    if sys.platform != "linux":
        return
    missing = [name for name in libraries if not can_load(name)]
    if not missing:
        return
    commands = install_commands([libraries[name] for name in missing])
    if not commands:
        sys.exit(f"Qt needs these libraries from your package manager: {' '.join(missing)}")
    run_as_root(commands, "Installing the system libraries that Qt needs.")
    if not all(map(can_load, missing)):
        sys.exit(f"Qt needs system libraries. {by_hand(commands)}")


def install_test_programs() -> None:
    if sys.platform != "linux":
        return
    install_program("nginx", nginx_program, [("nginx", "nginx")], service="nginx")
    install_program(
        "PostgreSQL", postgres_programs, [("postgresql", "postgresql-server")], service="postgresql"
    )
    install_program(
        "Chromium and ChromeDriver",
        has_chromium,
        [("chromium", "chromium"), ("chromium-driver", "chromedriver")],
    )


def install_program(
    name: str, find: Callable[[], object], packages: list[tuple[str, str]], service: str = ""
) -> None:
    if find():
        return
    commands = install_commands(packages)
    if not commands:
        sys.exit(f"The tests need {name} from your package manager.")
    # Debian starts a server now and at every boot, but the tests start their own.
    if service and shutil.which("systemctl"):
        commands.append(["systemctl", "disable", "--now", service])
    run_as_root(commands, f"Installing {name}, which the tests need.")
    if not find():
        sys.exit(f"The tests need {name}. {by_hand(commands)}")


def nginx_program() -> str | None:
    return shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")


def postgres_programs() -> Path | None:
    """The folder of the server's programs, which Debian keeps off the path."""
    debians = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), reverse=True)
    initdb = shutil.which("initdb") or next(iter(debians), None)
    return Path(initdb).resolve().parent if initdb else None


def has_chromium() -> bool:
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    return bool(browser and shutil.which("chromedriver"))


def install_commands(packages: list[tuple[str, str]]) -> list[list[str]]:
    """Each package is named for apt and for dnf. Empty on a system that has neither."""
    if shutil.which("apt-get"):
        names = sorted({apt for apt, _ in packages})
        return [["apt-get", "update"], ["apt-get", "install", "-y", *names]]
    if shutil.which("dnf"):
        return [["dnf", "install", "-y", *sorted({dnf for _, dnf in packages})]]
    return []


def run_as_root(commands: list[list[str]], notice: str) -> None:
    as_root = [] if os.geteuid() == 0 else ["sudo", "--non-interactive"]
    if not as_root or shutil.which("sudo"):
        print(notice, file=sys.stderr)
        for command in commands:
            subprocess.call([*as_root, *command], stdout=subprocess.DEVNULL)


def by_hand(commands: list[list[str]]) -> str:
    line = " && ".join(shlex.join(["sudo", *command]) for command in commands)
    return f"Run this, and then try again:\n\n  {line}"


def can_load(library: str) -> bool:
    probe = [sys.executable, "-c", "import ctypes, sys; ctypes.CDLL(sys.argv[1])", library]
    return subprocess.call(probe, stderr=subprocess.DEVNULL) == 0


def install_packages(extras: str) -> None:
    """Does nothing if the same pins and extras are already installed for this checkout."""
    pins = CONSTRAINTS.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)
    stamp = VENV / f"installed-{extras}-{hashlib.sha256(pins).hexdigest()[:12]}"
    if stamp.exists():
        return
    print("Installing the pinned dependencies into .venv.", file=sys.stderr)
    try:
        if not shutil.which("pip", path=PROGRAMS):
            venv.create(VENV, with_pip=True)
    except (subprocess.CalledProcessError, SystemExit):
        sys.exit("Python cannot make a virtual environment. Run: sudo apt-get install python3-venv")
    pip = [PROGRAMS / "python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "--no-compile", "-c", CONSTRAINTS, "-e", f".[{extras}]"], cwd=ROOT):
        sys.exit("The dependencies could not be installed. The cause is above.")
    # pip would compile on one core, and leave out the checkout, which would slow the first launch.
    compiler = [PROGRAMS / "python", "-W", "ignore", "-m", "compileall", "-qq", "-j", "0"]
    subprocess.call(
        [*compiler, "-x", r"[/\\]tests[/\\]", VENV.name, "assistant", "models", "training", "ui"],
        cwd=ROOT,
    )
    stamp.touch()


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
