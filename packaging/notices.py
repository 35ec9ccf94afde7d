"""The third-party notices: a summary, then each library's own license files as it ships them."""

import platform
import re
import sys
import sysconfig
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

import libraries
from product import HERE, NAME, VERSION, BuildError

_LICENSE_FILE = re.compile(r"licen[cs]e|copying|notice|copyright", re.IGNORECASE)
_NOT_TEXT = (".py", ".pyc", ".pyi", ".so", ".pyd")
# Qt's wheels name their license but leave its text out. gmpy2 ships that same text.
_LGPL_WITHOUT_TEXT = ("pyside6-essentials", "shiboken6")


def license_name(library: metadata.Distribution) -> str:
    fields = library.metadata
    classified = [text.rpartition(":: ")[2] for text in fields.get_all("Classifier", []) if text.startswith("License")]
    named = fields.get("License-Expression") or "; ".join(classified) or fields.get("License") or "see below"
    return named.splitlines()[0][:100]


def license_texts(library: metadata.Distribution) -> Iterator[tuple[str, str]]:
    for file in library.files or ():
        if _LICENSE_FILE.search(file.as_posix()) and file.suffix not in _NOT_TEXT:
            yield file.as_posix(), file.read_binary().decode("utf-8", "replace")
    if "\n" in (inline := library.metadata.get("License") or "").strip():
        yield "METADATA", inline


def _python_license() -> str:
    for folder in (sysconfig.get_path("stdlib"), sys.base_prefix):
        if (path := Path(folder, "LICENSE.txt")).exists():
            return path.read_text(encoding="utf-8", errors="replace")
    raise BuildError("This Python has no LICENSE.txt to include in the notices. Build with one from python.org.")


def _section(title: str, text: str) -> str:
    return f"{'=' * 100}\n{title}\n{'=' * 100}\n\n{text.strip()}\n"


def notices(shipped: dict[str, metadata.Distribution]) -> str:
    summary = [f"Python {platform.python_version()}: PSF-2.0"]
    sections = [_section(f"Python {platform.python_version()}", _python_license())]
    for name, library in shipped.items():
        title = f"{library.name} {library.version}"
        summary.append(f"{title}: {license_name(library)}")
        texts = list(license_texts(library))
        if not texts and name not in _LGPL_WITHOUT_TEXT:
            print(f"Note: {title} ships no license text, so the notices only name its license.", file=sys.stderr)
        sections += [_section(f"{title}: {file}", text) for file, text in texts]
    preface = (HERE / "notices-preface.txt").read_text(encoding="utf-8")
    preface = preface.format(product=f"{NAME} {VERSION}", qt=shipped["pyside6-essentials"].version)
    return "\n".join([preface, *summary, "", *sections]).replace("\r\n", "\n")


def write(path: Path) -> None:
    shipped = libraries.installed(libraries.RUNTIME)
    shipped["pyinstaller"] = metadata.distribution("pyinstaller")  # its loader starts each program
    path.write_text(notices(shipped), encoding="utf-8")
