# PyInstaller runs this file. It gives one folder, shared by a windowed program and a console one.
import sys
from pathlib import Path

sys.path.insert(0, str(Path(SPECPATH).parent))

import contents
import make_dmg
import make_setup
import notices
from product import COMMAND, NAME, NOTICES, ROOT, VERSION, WINDOWED
from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

notices_file = Path(workpath, NOTICES)
notices.write(notices_file)

analysis = Analysis(
    [str(Path(SPECPATH, script)) for script in ("windowed.py", "console.py")],
    pathex=[str(ROOT)],
    hookspath=[SPECPATH],
    runtime_hooks=[str(Path(SPECPATH, "restore_library_path.py"))] if sys.platform == "linux" else [],
    hiddenimports=[
        *contents.own_modules(),
        *collect_submodules("python_calamine"),
        "PySide6.QtOpenGL",  # pyqtgraph imports these two by name
        "PySide6.QtOpenGLWidgets",
        "tzdata",  # Windows has no time zone database
    ],
    datas=[
        *contents.own_files(),
        *collect_data_files("reportlab", includes=["fonts/Vera*.ttf"]),
        *copy_metadata("gmpy2"),
        (str(notices_file), "."),
    ],
    excludes=contents.UNUSED_MODULES,
)
if sys.platform == "linux":
    analysis.exclude_system_libraries()  # the .deb depends on them instead, so they get the system's security fixes

modules = PYZ(analysis.pure)
icon = {"win32": str(ROOT / "resources" / "icon.ico"), "darwin": str(ROOT / "resources" / "icon.png")}.get(sys.platform)


def program(name, console):
    other_script = "windowed" if console else "console"
    return EXE(
        modules,
        [script for script in analysis.scripts if script[0] != other_script],
        [("X utf8", None, "OPTION")],
        exclude_binaries=True,
        name=name,
        console=console,
        icon=icon,
        version=make_setup.version_resource(name) if sys.platform == "win32" else None,
        upx=False,
    )


# On macOS the first program is the one that the .app starts.
folder = COLLECT(
    program(WINDOWED, console=False),
    program(COMMAND, console=True),
    [entry for entry in analysis.binaries + analysis.datas if contents.is_wanted_file(entry[0])],
    name=COMMAND,
    upx=False,
)
if sys.platform == "darwin":
    BUNDLE(
        folder,
        name=f"{NAME}.app",
        icon=icon,
        version=VERSION,
        bundle_identifier=COMMAND,
        info_plist=make_dmg.INFO_PLIST,
    )
