"""The generated files are what ERCOT's schemas allow, and the CSV columns are in the schemas' order."""

import pytest
from lxml import etree

from qse_shadow.readers.ercot.extract_layouts import LAYOUTS, OTHER_TABLES
from tests.readers.ercot.samples import XML_FILES, extract_files, reference_files

pytestmark = pytest.mark.ercot_files

XS = "{http://www.w3.org/2001/XMLSchema}"
EVERY_FILE = XML_FILES | {
    "snb/Settlements.xsd": list(extract_files("xml").values()),
    "snb/PRDE_Extract.xsd": list(reference_files("xml").values()),
}


def schema_tree(shared, name):
    return etree.parse(shared / "ercot-schemas" / name, etree.XMLParser(no_network=True))


@pytest.mark.parametrize("name", EVERY_FILE)
def test_generated_files_are_valid(shared, name):
    schema = etree.XMLSchema(schema_tree(shared, name))
    for text in EVERY_FILE[name]:
        assert schema.validate(etree.fromstring(text)), schema.error_log


def columns_of_tables(shared, name):
    return {
        table.get("name"): tuple(column.get("name") for column in table.iterdescendants(f"{XS}element"))
        for table in schema_tree(shared, name).iterfind(f"{XS}element")
        if not table.get("name").endswith("_DATA")
    }


def test_columns_are_in_the_order_of_the_schemas(shared):
    settlement = columns_of_tables(shared, "snb/Settlements.xsd")
    assert [table for table in settlement if table not in LAYOUTS and not OTHER_TABLES.fullmatch(table)] == []
    for table, columns in (settlement | columns_of_tables(shared, "snb/PRDE_Extract.xsd")).items():
        if table in LAYOUTS:
            assert LAYOUTS[table].columns == columns[: len(LAYOUTS[table].columns)], table
