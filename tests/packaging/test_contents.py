import re
from pathlib import Path

import contents
import libraries
import notices
import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from product import ROOT


def test_modules_that_are_imported_by_name_are_frozen():
    modules = contents.own_modules()
    assert {"qse_shadow", "qse_shadow.gui.pages.rules", "qse_shadow.readers.ercot.statements"} <= set(modules)
    assert "qse_shadow.__main__" not in modules


def test_data_files_go_where_the_program_looks_for_them():
    targets = {Path(source).name: target for source, target in contents.own_files()}
    assert {"qse_shadow/workspace/schema", "qse_shadow/workspace/upgrades/from_1", "qse_shadow/readers/catalog"} <= {
        target for _, target in contents.own_files()
    }
    assert targets["resources"] == "qse_shadow/_bundled/resources"
    assert targets["docs"] == "qse_shadow/_bundled/docs"
    assert targets["README.md"] == "qse_shadow/_bundled"


def test_the_program_imports_nothing_that_is_trimmed():
    imported = set()
    for path in (ROOT / "qse_shadow").rglob("*.py"):
        imported.update(re.findall(r"^ *(?:from|import) ([\w.]+)", path.read_text(encoding="utf-8"), re.MULTILINE))
    assert "PySide6.QtWidgets" in imported
    trimmed = tuple(f"{module}." for module in contents.UNUSED_MODULES)
    assert [name for name in imported if f"{name}.".startswith(trimmed)] == []


@pytest.mark.parametrize(
    ("plugin", "wanted"),
    [
        ("PySide6/plugins/platforms/qwindows.dll", True),
        ("PySide6/Qt/plugins/platforms/libqcocoa.dylib", True),
        ("PySide6/Qt/plugins/platforms/libqxcb.so", True),
        ("PySide6/plugins/imageformats/qsvg.dll", True),
        ("PySide6/Qt/plugins/platforms/libqvnc.so", False),
        ("PySide6/plugins/imageformats/qpdf.dll", False),
    ],
)
def test_qt_plugins_are_chosen_alike_on_every_system(plugin, wanted):
    assert contents.is_wanted_plugin(plugin) is wanted


@pytest.mark.parametrize(
    ("file", "wanted"),
    [
        (r"PySide6\translations\qtbase_de.qm", False),
        ("PySide6/Qt/translations/qtbase_de.qm", False),
        (r"qtawesome\fonts\phosphor-1.3.0.ttf", False),
        (r"qtawesome\fonts\materialdesignicons6-webfont-6.9.96.ttf", True),
        (r"tzdata\zoneinfo\America\Chicago", True),
    ],
)
def test_files_are_chosen_alike_on_every_system(file, wanted):
    assert contents.is_wanted_file(file) is wanted


@pytest.mark.parametrize("text", libraries.RUNTIME + libraries.BUILDING)
def test_each_dependency_has_a_pin_that_satisfies_it(text):
    requirement = Requirement(text)
    assert libraries.pins()[canonicalize_name(requirement.name)] in requirement.specifier


def test_pins_are_bare_names_and_versions():
    assert all(re.fullmatch(r"[a-z0-9-]+==[\w.]+", "==".join(pin)) for pin in libraries.pins().items())


def test_requirements_are_followed_and_absent_ones_are_named():
    found = libraries.needed(["PySide6-Essentials", "no-such-library", "not-here; sys_platform == 'none'"])
    assert {name: bool(library) for name, library in found.items()} == {
        "no-such-library": False,
        "pyside6-essentials": True,
        "shiboken6": True,
    }


def test_notices_hold_the_texts_that_their_preface_promises():
    text = notices.notices(libraries.installed(libraries.RUNTIME))
    for wanted in (
        r"GNU LESSER GENERAL PUBLIC LICENSE\s+Version 3",
        r"GNU GENERAL PUBLIC LICENSE\s+Version 3",
        r"Apache License\s+Version 2.0",
        "bitstream-vera-license",
        r"PySide6.Essentials [\d.]+: LGPL",
        "Stichting DuckDB",
    ):
        assert re.search(wanted, text), wanted
