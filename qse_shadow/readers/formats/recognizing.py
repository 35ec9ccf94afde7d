"""Which format a header belongs to: by the catalog of ERCOT's reports first, and only then leniently."""

import re
from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches

from qse_shadow.readers import catalog
from qse_shadow.readers.tables.layout import Layout, Match, best_match, header_key, match

_ERCOT_TIMES = ("DELIVERYDATE", "SCEDTIMESTAMP", "RTDTIMESTAMP", "INTERVALSTART", "DSTFLAG")


def _skip(title: str, why: str, header: Sequence[str]) -> Match:
    return Match(Layout(title, {}, "", lambda rows: (), skip=why), {}, unknown=list(range(len(header))))


def _cataloged(layouts: Sequence[Layout], header: Sequence[str]) -> Match | None:
    report = catalog.identify(header)
    if report is None:
        return None
    if not report.format:
        return _skip(str(report), report.why, header)
    found = match(next(layout for layout in layouts if layout.title == report.format), header)
    return replace(found, unknown=[], mistyped={}, telling=[]) if found and not found.missing else None


def _skipped_in_another_layout(header: Sequence[str], found: Match | None) -> Match | None:
    """A report that we skip, with columns added or dropped. `found` is what a lenient reading makes of it."""
    alike = catalog.most_alike(header)
    if alike is None or alike.report.format:
        return None
    names = [catalog.column_name(cell) for cell in header]
    has_all = alike.names.issubset(names)
    has_unexplained = found is None or any(names[at] in alike.names for at in found.unknown)
    if found and found.is_whole and not found.layout.skip:
        is_report = has_all and has_unexplained
    else:
        is_report = has_unexplained or (has_all and not (found and _is_misspelled(header, found)))
    return _skip(f"A table like {alike.report}", alike.report.why, header) if is_report else None


def _is_misspelled(header: Sequence[str], found: Match) -> bool:
    """Whether an unknown column is likely meant to be one that the header lacks."""
    lacking = {name for need in found.missing for name in re.split("[|+]", need)} - set(found.fields)
    wanted = [key for key, name in found.layout.spelled.items() if name in lacking]
    return any(get_close_matches(header_key(header[at])[:60], wanted, cutoff=0.8) for at in found.unknown)


def _as_report_of_ercot(header: Sequence[str], found: Match) -> Match | None:
    """A report that is not in the catalog is no damaged input, and must not refuse the files that came with it."""
    if found.missing == ["qse"]:  # the 2-day disclosures hold the market's totals of what the 60-day ones list by QSE
        return _skip("Market totals", "It names no QSE.", header)
    if found.missing:
        is_other = found.unknown and not _is_misspelled(header, found) and "corrected" not in found.fields
        return None if is_other else found
    if found.telling:
        return _skip("Unknown report", f"{found.describe_telling(header)} To load it, make a column mapping.", header)
    return found


def recognize_skipped(header: Sequence[str]) -> Match | None:
    """For a header that has no column of any format, and so can only be that of a skipped report."""
    report = catalog.identify(header)
    return _skip(str(report), report.why, header) if report and not report.format else None


def recognize(layouts: Sequence[Layout], header: Sequence[str]) -> Match | None:
    if known := _cataloged(layouts, header):
        return known
    found = best_match(layouts, header)
    if (found is None or found.unknown) and (skipped := _skipped_in_another_layout(header, found)):
        return skipped
    if found and any(header_key(cell).startswith(_ERCOT_TIMES) for cell in header):
        return _as_report_of_ercot(header, found)
    return found
