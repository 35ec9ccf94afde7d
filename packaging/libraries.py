"""The libraries that go into a release, and their pinned versions.

`python packaging/libraries.py` moves the pins to the versions that are installed.
"""

from collections.abc import Iterable
from importlib import metadata

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from product import HERE, PROJECT

CONSTRAINTS = HERE / "constraints.txt"
RUNTIME: list[str] = PROJECT["project"]["dependencies"]
BUILDING: list[str] = PROJECT["project"]["optional-dependencies"]["package"]


def needed(requirements: Iterable[str]) -> dict[str, metadata.Distribution | None]:
    """The requirements and theirs in turn, on this system. None stands for one that is not installed."""
    found: dict[str, metadata.Distribution | None] = {}
    waiting = [(Requirement(text), "") for text in requirements]
    while waiting:
        requirement, extra = waiting.pop()
        name = canonicalize_name(requirement.name)
        if requirement.marker and not requirement.marker.evaluate({"extra": extra}):
            continue
        if name in found and not requirement.extras:
            continue
        library = found[name] = next(iter(metadata.distributions(name=name)), None)
        for text in (library and library.requires) or ():
            waiting += [(Requirement(text), extra) for extra in ("", *requirement.extras)]
    return dict(sorted(found.items()))


def installed(requirements: Iterable[str]) -> dict[str, metadata.Distribution]:
    return {name: library for name, library in needed(requirements).items() if library}


def absent() -> list[str]:
    return [name for name, library in needed(RUNTIME + BUILDING).items() if not library]


def pins() -> dict[str, str]:
    lines = CONSTRAINTS.read_text(encoding="utf-8").splitlines()
    return dict(line.split("==") for line in lines if line and not line.startswith("#"))


def _versions() -> dict[str, str]:
    """Python brings its own setuptools, and none of it is shipped."""
    return {name: library.version for name, library in installed(RUNTIME + BUILDING).items() if name != "setuptools"}


def unpinned() -> list[str]:
    pinned = pins()
    return [f"{name} {version}" for name, version in _versions().items() if pinned.get(name) != version]


def move_pins() -> None:
    """Pins for other systems' libraries stay as they are."""
    versions = pins() | _versions()
    lines = ["# The versions in a release, for Python 3.11. `python packaging/libraries.py` rewrites this file."]
    lines += [f"{name}=={version}" for name, version in sorted(versions.items())]
    CONSTRAINTS.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    move_pins()
