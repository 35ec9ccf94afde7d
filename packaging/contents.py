"""What goes into the frozen folder beyond what PyInstaller finds, and what stays out."""

from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath

from product import PROJECT, ROOT

UNUSED_MODULES = [
    # Parts of Qt that QtPy and pyqtgraph try to import, and do without.
    *(f"PySide6.Qt{name}" for name in ("DBus", "Network", "Qml", "Quick", "Test", "UiTools", "Xml")),
    *("PyQt5", "PyQt6", "PySide2", "OpenGL", "pyqtgraph.examples", "pyqtgraph.jupyter", "pyqtgraph.opengl"),
    # Optional companions of pandas, DuckDB and pyqtgraph, which the building environment may happen to hold.
    *("IPython", "bottleneck", "cupy", "fsspec", "h5py", "jinja2", "matplotlib", "numba", "numexpr", "openpyxl"),
    *("polars", "pyarrow", "scipy", "sqlalchemy", "tensorflow", "torch", "duckdb.experimental"),
    *("_pytest", "hypothesis", "mypy", "pkg_resources", "pytest", "setuptools", "numpy.f2py"),
    *("PIL.AvifImagePlugin", "PIL.ImageQt", "PIL.ImageTk"),
    *("PIL._avif", "PIL._imagingcms", "PIL._imagingft", "PIL._webp"),
    # The program is offline, and GNU Readline is under the GPL.
    *("_ssl", "ssl", "curses", "readline", "sqlite3", "tkinter"),
]

_QT_PLUGINS = (
    *(f"platforms/q{name}" for name in ("windows", "cocoa", "xcb", "offscreen")),
    *("iconengines/qsvgicon", "imageformats/qsvg", "imageformats/qico"),
    "platforminputcontexts/composeplatforminputcontextplugin",  # accented letters on Linux
    "platforminputcontexts/ibusplatforminputcontextplugin",
    "platformthemes/qxdgdesktopportal",  # the Linux desktop's file dialogs and dark mode
)

_UNUSED_FILES = (
    "PySide6/*translations/*",
    "PySide6/opengl32sw.dll",
    "pyqtgraph/icons/peegee/*",
    "qtawesome/fonts/[!m]*",
    "qtawesome/fonts/materialdesignicons5*",
    "lxml/isoschematron/*",
    "*.dist-info/direct_url.json",  # a path on the building machine
    "*/.gitkeep",
)


def is_wanted_plugin(source: str) -> bool:
    path = Path(source)
    return f"{path.parent.name}/{path.stem.removeprefix('lib')}" in _QT_PLUGINS


def is_wanted_file(target: str) -> bool:
    return not any(fnmatchcase(target.replace("\\", "/"), pattern) for pattern in _UNUSED_FILES)


def own_modules() -> list[str]:
    """All of them, because pages and readers are imported by name when first needed."""
    paths = [path.relative_to(ROOT).with_suffix("") for path in (ROOT / "qse_shadow").rglob("*.py")]
    return sorted(".".join(path.parts).removesuffix(".__init__") for path in paths if path.name != "__main__")


def own_files() -> list[tuple[str, str]]:
    """(Source, target folder) for the same files that the wheel holds beside its modules."""
    files = [
        (str(path), path.parent.relative_to(ROOT).as_posix())
        for path in (ROOT / "qse_shadow").rglob("*")
        if path.is_file() and path.suffix not in (".py", ".pyc")
    ]
    for source, target in PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"].items():
        files.append((str(ROOT / source), target if (ROOT / source).is_dir() else str(PurePosixPath(target).parent)))
    return files
