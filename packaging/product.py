"""What every part of the build knows about the product, and how it runs other tools."""

import runpy
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent

NAME = "QSE Shadow"
COMMAND = "qse-shadow"
WINDOWED = "qse-shadow-window" if sys.platform == "linux" else NAME
VERSION: str = runpy.run_path(str(ROOT / "qse_shadow" / "__init__.py"))["__version__"]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
SUMMARY: str = PROJECT["project"]["description"]
NOTICES = "THIRD-PARTY-NOTICES.txt"


class BuildError(Exception):
    """A reason to stop that the person building can act on."""


def find_tool(name: str, cure: str, also_in: tuple[Path, ...] = ()) -> str:
    for folder in (None, *also_in):
        if found := shutil.which(name, path=folder):
            return found
    raise BuildError(f"The build needs {name}, which is not on PATH. {cure}")


def run(*command: str | Path, cwd: Path | None = None) -> str:
    """The tool's standard output. What it says on standard error is shown only if it fails."""
    result = subprocess.run(command, cwd=cwd, capture_output=True, text=True, errors="replace")
    if result.returncode:
        said = f"{result.stdout}{result.stderr}".strip()[-4000:]
        raise BuildError(f"{Path(command[0]).name} failed with status {result.returncode}:\n{said}")
    return result.stdout


def empty_folder(path: Path) -> Path:
    if path.exists():
        shutil.rmtree(path)
    path.mkdir(parents=True)
    return path


def size_of(folder: Path) -> int:
    return sum(path.lstat().st_size for path in folder.rglob("*") if not path.is_dir())
