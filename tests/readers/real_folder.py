"""A morning's downloads, made of ERCOT's own files."""

from tests.readers.reading import saved, zipped

ONE_FILE = "ercot-data/60d_DAM_ESR_Data/60d_DAM_ESR_Data-04-FEB-26.csv"


def downloads(shared, folder):
    """Both 60-day zips, and the offered MW of the day on which QSU100 has awards."""
    data = shared / "ercot-data"
    members = {path.name: path.read_bytes() for path in sorted(data.glob("60d_*/*.csv"))}
    dam = {name: content for name, content in members.items() if "dam" in name.lower()}
    saved(folder, zipped(dam), "60_Day_DAM_Disclosure.zip")
    saved(folder, zipped({name: members[name] for name in members if name not in dam}), "60_Day_SCED_Disclosure.zip")
    (offers,) = data.glob("NP4-179-CD/*.csv")
    assert b"12/05/2025" in offers.read_bytes()
    saved(folder, offers.read_bytes().replace(b"12/05/2025", b"12/06/2025"), "total_as_offers.csv")
    return folder
