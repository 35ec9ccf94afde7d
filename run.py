"""Run QSE Shadow from a checkout, setting up whatever is missing first.

python run.py demo       open the app on sample data (any other qse-shadow command works too)
python run.py test       run the tests; further arguments go to pytest
python run.py check      run ruff, mypy and import-linter
python run.py setup      only install what those two need
python run.py benchmark  measure speed and memory
"""

import ctypes.util
import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")

# Qt's wheels leave these libraries to the system: library name, Debian package.
QT_LIBRARIES = {
    "EGL": "libegl1",
    "GL": "libgl1",
    "dbus-1": "libdbus-1-3",
    "fontconfig": "libfontconfig1",
    "glib-2.0": "libglib2.0-0",
    "xkbcommon-x11": "libxkbcommon-x11-0",
    "xcb-cursor": "libxcb-cursor0",
    "xcb-icccm": "libxcb-icccm4",
    "xcb-keysyms": "libxcb-keysyms1",
    "xcb-shape": "libxcb-shape0",
}


def run(*command: str | Path) -> None:
    status = subprocess.call([str(part) for part in command])
    if status:
        sys.exit(status)


def install_qt_libraries() -> None:
    absent = [package for library, package in QT_LIBRARIES.items() if not ctypes.util.find_library(library)]
    if not absent:
        return
    print("Qt needs these system packages:", *absent, file=sys.stderr)
    if shutil.which("apt-get"):
        as_root = [] if os.geteuid() == 0 else ["sudo"]
        run(*as_root, "apt-get", "update", "-qq")
        run(*as_root, "apt-get", "install", "-y", "-qq", *absent, "fonts-dejavu-core")


def install(*extras: str) -> None:
    """Install into .venv, again only when pyproject.toml has changed."""
    stamps = [ENVIRONMENT / f"installed-{name}" for name in ("app", *extras)]
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()
    if all(stamp.exists() and stamp.read_text() == wanted for stamp in stamps):
        return
    print("Installing into .venv; this happens once.", file=sys.stderr)
    if not (ENVIRONMENT / "pyvenv.cfg").exists():
        venv.create(ENVIRONMENT, with_pip=True)
    target = f"{ROOT}[{','.join(extras)}]" if extras else ROOT
    run(PROGRAMS / "python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", target)
    for stamp in stamps:
        stamp.write_text(wanted)


def main(arguments: list[str]) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036 - this file is what an older Python runs first
        sys.exit("QSE Shadow needs Python 3.11 or later.")
    if sys.platform == "linux":
        install_qt_libraries()
    if arguments[:1] == ["test"]:
        install("test")
        os.chdir(ROOT)
        workers = ("-n", "auto", "--maxprocesses", "4", "--dist", "worksteal")
        run(PROGRAMS / "python", "-m", "pytest", "-q", *workers, *arguments[1:])
    elif arguments[:1] == ["benchmark"]:
        install()
        os.chdir(ROOT)
        run(PROGRAMS / "python", "-m", "tests.benchmarks", *arguments[1:])
    elif arguments == ["setup"]:
        install("test", "lint")
    elif arguments == ["check"]:
        install("lint")
        os.chdir(ROOT)
        run(PROGRAMS / "ruff", "check", ".")
        run(PROGRAMS / "ruff", "format", "--check", ".")
        run(PROGRAMS / "mypy")
        run(PROGRAMS / "lint-imports")
    else:
        install()
        run(PROGRAMS / "qse-shadow", *arguments)


if __name__ == "__main__":
    main(sys.argv[1:])
