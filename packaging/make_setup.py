"""Windows: an NSIS installer for one user. The script is windows/installer.nsi."""

import os
import re
import shutil
from pathlib import Path, PureWindowsPath

from product import COMMAND, HERE, NAME, NOTICES, ROOT, VERSION, empty_folder, find_tool, run, size_of


def _makensis() -> str:
    usual = tuple(
        Path(os.environ[name], "NSIS") for name in ("PROGRAMFILES(X86)", "PROGRAMFILES") if name in os.environ
    )
    return find_tool("makensis", "Install NSIS 3: winget install NSIS.NSIS, or on Debian apt-get install nsis.", usual)


def check_tools() -> None:
    _makensis()


def version_numbers(version: str) -> tuple[int, ...]:
    """The four numbers that Windows wants. It has no place for a suffix such as rc1."""
    release = re.split(r"[^\d.]", version)[0].strip(".")
    return (*map(int, release.split(".")), 0, 0, 0)[:4]


def version_resource(program: str) -> object:
    """What Explorer and Task Manager show about a program."""
    from PyInstaller.utils.win32 import versioninfo as info

    texts = {"ProductName": NAME, "FileDescription": NAME, "OriginalFilename": f"{program}.exe"}
    texts |= {"ProductVersion": VERSION, "FileVersion": VERSION}
    table = info.StringTable("040904B0", [info.StringStruct(*pair) for pair in texts.items()])
    return info.VSVersionInfo(
        info.FixedFileInfo(filevers=version_numbers(VERSION), prodvers=version_numbers(VERSION)),
        [info.StringFileInfo([table]), info.VarFileInfo([info.VarStruct("Translation", [0x0409, 0x04B0])])],
    )


def removals(payload: Path) -> str:
    """NSIS commands that name each installed file, and remove a folder only once it is empty."""
    commands = []
    for path in sorted(payload.rglob("*"), reverse=True):  # contents come before their folder
        name = str(PureWindowsPath(path.relative_to(payload))).replace("$", "$$")
        commands.append(f'{"RMDir" if path.is_dir() else "!insertmacro DeleteFile"} "$INSTDIR\\{name}"\n')
    return "".join(commands)


def compile_installer(payload: Path, work: Path, installer: Path, version: str = VERSION, cpu: str = "x86") -> Path:
    """`cpu` is that of the installer itself. NSIS for Windows has only x86, which runs on 64-bit Windows too."""
    removals_file = work / "removals.nsh"
    removals_file.write_text(removals(payload), encoding="utf-8-sig")
    defines = {
        "VERSION": version,
        "VERSION_NUMBERS": ".".join(map(str, version_numbers(version))),
        "CPU": cpu,
        "PAYLOAD": payload / "*",
        "KILOBYTES": size_of(payload) // 1024,
        "REMOVALS": removals_file,
        "ICON": ROOT / "resources" / "icon.ico",
        "OUTPUT": installer,
    }
    options = [f"-D{name}={value}" for name, value in defines.items()]
    run(_makensis(), "-V2", "-WX", *options, HERE / "windows" / "installer.nsi")
    return installer


def make(frozen: Path, work: Path, dist: Path) -> Path:
    shutil.copyfile(frozen / "_internal" / NOTICES, frozen / NOTICES)
    prompt = (HERE / "windows" / "prompt.cmd").read_text(encoding="ascii")
    (frozen / "prompt.cmd").write_text(prompt, encoding="ascii", newline="\r\n")
    return compile_installer(frozen, empty_folder(work / "nsis"), dist / f"{COMMAND}-{VERSION}-windows-setup.exe")
