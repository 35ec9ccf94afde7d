"""Build the installer for this system into dist/.

pip install -c packaging/constraints.txt ".[package]"
python packaging/build.py
"""

import argparse
import importlib.util
import sys
from pathlib import Path

import make_deb
import make_dmg
import make_setup
from product import COMMAND, HERE, NAME, ROOT, VERSION, BuildError, empty_folder, run, size_of

MAKERS = {"linux": make_deb, "win32": make_setup, "darwin": make_dmg}
INSTALL = 'pip install -c packaging/constraints.txt ".[package]"'


def check_libraries(must_be_pinned: bool) -> None:
    if not importlib.util.find_spec("PyInstaller"):
        raise BuildError(f"The build needs PyInstaller, which is not installed. Run: {INSTALL}")
    import libraries

    if absent := libraries.absent():
        raise BuildError(f"The build needs {', '.join(absent)}. Run: {INSTALL}")
    if unpinned := libraries.unpinned():
        message = f"These are not the versions pinned for releases: {', '.join(unpinned)}. To get those: {INSTALL}"
        if must_be_pinned:
            raise BuildError(message)
        print(f"Note: {message}", file=sys.stderr)


def freeze(work: Path) -> Path:
    """The folder, or on macOS the .app, that holds both programs and all that they need."""
    places = ("--distpath", work / "frozen", "--workpath", work / "analysis")
    run(sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level=WARN", *places, HERE / "frozen" / "app.spec")
    return work / "frozen" / (f"{NAME}.app" if sys.platform == "darwin" else COMMAND)


def build(must_be_pinned: bool) -> Path:
    if sys.platform not in MAKERS:
        raise BuildError(f"There is no installer for {sys.platform}. Build on Windows, Linux or macOS.")
    maker = MAKERS[sys.platform]
    maker.check_tools()
    check_libraries(must_be_pinned)
    work, dist = empty_folder(ROOT / "build" / "installer"), ROOT / "dist"
    dist.mkdir(exist_ok=True)
    print(f"Freezing {NAME} {VERSION}. This takes a few minutes.", file=sys.stderr)
    frozen = freeze(work)
    print(f"Packing {size_of(frozen) / 1e6:.0f} MB.", file=sys.stderr)
    return maker.make(frozen, work, dist)


def main() -> None:
    parser = argparse.ArgumentParser(description="Build the installer for this system into dist/.")
    parser.add_argument("--pinned", action="store_true", help="refuse versions other than those in constraints.txt")
    try:
        installer = build(parser.parse_args().pinned)
    except BuildError as error:
        sys.exit(str(error))
    print(f"Built {installer} ({installer.stat().st_size / 1e6:.1f} MB).")


if __name__ == "__main__":
    main()
