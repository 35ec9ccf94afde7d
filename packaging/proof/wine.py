"""Try the Windows installer's own logic under Wine: install, upgrade and uninstall.

    python packaging/proof/wine.py

The payload is a stand-in, so this says nothing about the application on Windows. Needs nsis, wine and wine64.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from make_setup import compile_installer
from product import BuildError, empty_folder, find_tool, run
from whole_path import check

IN_USE = 32
APP_KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\QSEShadow"
FILE_TYPE_KEY = r"HKCU\Software\Classes\QSEShadow.Workspace"
EXTENSION_KEY = r"HKCU\Software\Classes\.qse"
PROGRAMS = ("QSE Shadow.exe", "qse-shadow.exe")

# Records its command line, then runs until that record is deleted.
STAND_IN = r"""
Target amd64-unicode
RequestExecutionLevel user
SilentInstall silent
OutFile stand-in.exe
Section
  FileOpen $0 C:\running w
  FileWrite $0 $CMDLINE
  FileClose $0
  Sleep 100
  IfFileExists C:\running -1
SectionEnd
"""


def wine(*command: str | Path) -> int:
    return subprocess.run(["wine", *command], timeout=300).returncode


def registry(key: str) -> str:
    return subprocess.run(["wine", "reg", "query", key, "/s"], capture_output=True, text=True, errors="replace").stdout


def wait_until(condition: Callable[[], bool]) -> None:
    give_up = time.monotonic() + 60
    while not condition() and time.monotonic() < give_up:
        time.sleep(0.2)


def files_in(folder: Path) -> set[str]:
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


class Trial:
    def __init__(self, work: Path) -> None:
        self.work, self.drive = work, work / "wine" / "drive_c"
        (work / "stand-in.nsi").write_text(STAND_IN, encoding="utf-8")
        run("makensis", work / "stand-in.nsi")
        wine("wineboot", "--init")
        wine("winecfg", "-v", "win10")
        # A release's installer is a 32-bit program, which Wine runs only with its wine32 package.
        self.cpu = "x86" if (self.drive / "windows/syswow64/kernel32.dll").exists() else "amd64"
        print(f"The installer is compiled for {self.cpu}.", flush=True)
        self.first, self.first_files = self._release("1.0.0", "_internal/old library/costs $5.dll")
        self.second, self.second_files = self._release("1.1.0", "_internal/new.dll")
        (local,) = self.drive.glob("users/*/AppData/Local")
        self.folder, self.settings = local / "Programs" / "QSE Shadow", local / "QSE Shadow" / "settings.ini"

    def _release(self, version: str, own_file: str) -> tuple[Path, set[str]]:
        payload = empty_folder(self.work / version / "payload")
        for name in (own_file, "_internal/qse_shadow/version.txt"):
            (payload / name).parent.mkdir(parents=True, exist_ok=True)
            (payload / name).write_text(version, encoding="utf-8")
        for name in PROGRAMS:
            shutil.copyfile(self.work / "stand-in.exe", payload / name)
        setup = compile_installer(payload, payload.parent, payload.with_name("installer.exe"), version, self.cpu)
        return setup, files_in(payload) | {"uninstall.exe"}

    def shortcuts(self) -> list[str]:
        return sorted(path.stem for path in self.drive.glob("users/*/AppData/Roaming/**/Programs/*.lnk"))

    def install(self) -> None:
        check("silent install", (wine(self.first, "/S"), files_in(self.folder)), (0, self.first_files))
        check("Start menu", self.shortcuts(), ["QSE Shadow", "QSE Shadow command prompt"])
        check("listed among the user's apps", "1.0.0" in registry(APP_KEY), True)
        check("not among the machine's", "QSE" in registry(APP_KEY.replace("HKCU", "HKLM")), False)
        for path in (self.folder / "mine.qse", self.settings):
            path.parent.mkdir(exist_ok=True)
            path.write_text("the user's", encoding="utf-8")

    def while_running(self) -> None:
        record = self.drive / "running"
        program = subprocess.Popen(["wine", self.folder / PROGRAMS[0]])
        wait_until(record.exists)
        check("no upgrade while it runs", wine(self.second, "/S"), IN_USE)
        in_place = "_?=C:\\" + "\\".join(self.folder.relative_to(self.drive).parts)
        check("no uninstall while it runs", self._unquoted(self.folder / "uninstall.exe", f"/S {in_place}"), IN_USE)
        check("and nothing was touched", files_in(self.folder), self.first_files | {"mine.qse"})
        record.unlink()
        program.wait()

    def _unquoted(self, program: Path, arguments: str) -> int:
        """NSIS wants a folder without quotes, which Wine would put around an argument with a space."""
        return wine(program, *arguments.split(" "))

    def upgrade(self) -> None:
        status = wine(self.second, "/S")
        check("upgrade, without stale files", (status, files_in(self.folder)), (0, self.second_files | {"mine.qse"}))
        version = (self.folder / "_internal/qse_shadow/version.txt").read_text(encoding="utf-8")
        check("the new version is in place", (version, "1.1.0" in registry(APP_KEY)), ("1.1.0", True))
        check("the .qse file type", "QSEShadow.Workspace" in registry(EXTENSION_KEY), True)
        check("opens with the window", 'QSE Shadow.exe" "%1"' in registry(FILE_TYPE_KEY), True)

    def uninstall(self) -> None:
        wine(self.folder / "uninstall.exe", "/S")  # starts a copy of itself and returns
        wait_until(lambda: "QSE" not in registry(FILE_TYPE_KEY) + registry(EXTENSION_KEY))
        check("uninstall leaves only the user's file", [path.name for path in self.folder.iterdir()], ["mine.qse"])
        check("and the settings", self.settings.exists(), True)
        check("no shortcuts are left", self.shortcuts(), [])
        check(
            "no registry keys are left", "QSE" in "".join(map(registry, (APP_KEY, FILE_TYPE_KEY, EXTENSION_KEY))), False
        )

    def elsewhere(self) -> None:
        folder = self.drive / "My tools" / "QSE"
        self._unquoted(self.first, r"/S /D=C:\My tools\QSE")
        check("install in a chosen folder", files_in(folder), self.first_files)
        wine(self.second, "/S")
        check("an upgrade finds that folder", files_in(folder), self.second_files)
        self._unquoted(self.second, r"/S /D=C:\Moved")
        check(
            "a move leaves nothing behind",
            (folder.exists(), files_in(self.drive / "Moved")),
            (False, self.second_files),
        )


def main() -> None:
    for tool in ("makensis", "wine", "wineserver"):
        find_tool(tool, "Run: apt-get install nsis wine wine64")
    with tempfile.TemporaryDirectory() as work:
        os.environ.update(
            WINEPREFIX=f"{work}/wine", WINEDEBUG="-all", WINEDLLOVERRIDES="mscoree,mshtml,winemenubuilder.exe="
        )
        try:
            trial = Trial(Path(work))
            for step in (trial.install, trial.while_running, trial.upgrade, trial.uninstall, trial.elsewhere):
                step()
        finally:
            subprocess.run(["wineserver", "--kill"])  # only this prefix's
            subprocess.run(["wineserver", "--wait"])


if __name__ == "__main__":
    try:
        main()
    except BuildError as error:
        sys.exit(str(error))
