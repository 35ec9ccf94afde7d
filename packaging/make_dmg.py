"""macOS: a disk image with the application beside a link to Applications."""

import platform
import shutil
from pathlib import Path

from product import COMMAND, NAME, NOTICES, VERSION, WINDOWED, empty_folder, find_tool, run

INFO_PLIST = {
    "CFBundleExecutable": WINDOWED,
    "CFBundleVersion": VERSION,
    "LSApplicationCategoryType": "public.app-category.finance",
    "LSBackgroundOnly": False,  # PyInstaller sets it for a folder that also holds a console program
    "LSMinimumSystemVersion": "14.0",  # that of Qt's and NumPy's wheels
    "NSHighResolutionCapable": True,
}


def check_tools() -> None:
    for tool in ("hdiutil", "ditto"):
        find_tool(tool, "It is part of macOS.")
    for tool in ("codesign", "install_name_tool", "lipo"):
        find_tool(tool, "Run: xcode-select --install")


def make(frozen: Path, work: Path, dist: Path) -> Path:
    volume = empty_folder(work / "volume")
    run("ditto", frozen, volume / frozen.name)  # keeps the links and signatures
    shutil.copyfile(frozen / "Contents" / "Resources" / NOTICES, volume / NOTICES)
    (volume / "Applications").symlink_to("/Applications")
    image = dist / f"{COMMAND}-{VERSION}-macos-{platform.machine()}.dmg"
    run("hdiutil", "create", "-ov", "-fs", "HFS+", "-format", "UDZO", "-volname", NAME, "-srcfolder", volume, image)
    return image
