"""Linux: a .deb that puts the frozen folder in /opt and its entries in /usr."""

import hashlib
import shutil
from pathlib import Path

from product import COMMAND, HERE, NOTICES, ROOT, SUMMARY, VERSION, WINDOWED, empty_folder, find_tool, run, size_of

# No library names these as a dependency, but the window cannot do without them.
_ALSO_NEEDED = ("fonts-dejavu-core | fonts-liberation | fonts-noto-core", "xkb-data")
_SHARED_FILES = {
    f"applications/{COMMAND}.desktop": HERE / "linux" / f"{COMMAND}.desktop",
    f"mime/packages/{COMMAND}.xml": HERE / "linux" / f"{COMMAND}.xml",
    f"icons/hicolor/256x256/apps/{COMMAND}.png": ROOT / "resources" / "icon.png",
    f"icons/hicolor/scalable/apps/{COMMAND}.svg": ROOT / "resources" / "icon.svg",
}


def check_tools() -> None:
    find_tool("dpkg-deb", "Build on Debian or Ubuntu.")
    find_tool("dpkg-shlibdeps", "Run: sudo apt-get install dpkg-dev")
    for tool in ("objdump", "strip"):
        find_tool(tool, "Run: sudo apt-get install binutils")


def make(frozen: Path, work: Path, dist: Path) -> Path:
    tree = empty_folder(work / "debian" / COMMAND)
    _lay_out(frozen, tree)
    _strip_python(tree / "opt" / COMMAND / "_internal")
    architecture = run("dpkg", "--print-architecture").strip()
    _write_control(tree, architecture)
    for path in (tree, *tree.rglob("*")):  # readable by everyone, whatever the builder's umask
        if not path.is_symlink():
            path.chmod(0o755 if path.is_dir() or path.parent == tree / "opt" / COMMAND else 0o644)
    package = dist / f"{COMMAND}_{VERSION}_{architecture}.deb"
    run("dpkg-deb", "--root-owner-group", "-Zxz", "-z3", "--build", tree, package)
    return package


def _lay_out(frozen: Path, tree: Path) -> None:
    shutil.copytree(frozen, tree / "opt" / COMMAND, symlinks=True)
    for target, source in (_SHARED_FILES | {f"doc/{COMMAND}/copyright": frozen / "_internal" / NOTICES}).items():
        path = tree / "usr" / "share" / target
        path.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, path)
    commands = empty_folder(tree / "usr" / "bin")
    for program in (COMMAND, WINDOWED):
        (commands / program).symlink_to(f"/opt/{COMMAND}/{program}")


def _strip_python(internal: Path) -> None:
    """Python alone: strip damages some of the libraries that come in wheels."""
    if binaries := [*internal.glob("libpython*"), *internal.glob("python*/lib-dynload/*.so")]:
        run("strip", "--strip-debug", *binaries)


def _files(tree: Path) -> list[Path]:
    return sorted(path for path in tree.rglob("*") if path.is_file() and not path.is_symlink())


def _is_binary(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) == b"\x7fELF"


def _system_libraries(tree: Path) -> str:
    """The packages, with their lowest versions, of every library that is linked to and not in the folder."""
    binaries = [path for path in _files(tree) if _is_binary(path)]
    (tree.parent / "control").write_text(f"Source: {COMMAND}\n\nPackage: {COMMAND}\nArchitecture: any\n", "utf-8")
    own = [f"-l{folder}" for folder in sorted({path.parent for path in binaries})]
    found = run("dpkg-shlibdeps", "-O", "--ignore-missing-info", *own, *binaries, cwd=tree.parents[1])
    return found.strip().removeprefix("shlibs:Depends=")


def _write_control(tree: Path, architecture: str) -> None:
    sums = "".join(
        f"{hashlib.md5(path.read_bytes(), usedforsecurity=False).hexdigest()}  {path.relative_to(tree)}\n"
        for path in _files(tree)
    )
    control = empty_folder(tree / "DEBIAN")  # dpkg-shlibdeps knows the package's root by it
    fields = {
        "Package": COMMAND,
        "Version": VERSION,
        "Architecture": architecture,
        "Maintainer": "QSE Shadow maintainers",
        "Section": "misc",
        "Priority": "optional",
        "Installed-Size": size_of(tree) // 1024,
        "Depends": ", ".join([_system_libraries(tree), *_ALSO_NEEDED]),
        "Recommends": "desktop-file-utils, hicolor-icon-theme, shared-mime-info, xdg-utils",
        "Description": f"{SUMMARY}\n A desktop application and a command line. It works offline and needs no Python.",
    }
    (control / "control").write_text("".join(f"{name}: {value}\n" for name, value in fields.items()), "utf-8")
    (control / "md5sums").write_text(sums, "utf-8")
