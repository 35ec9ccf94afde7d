"""What an extract's header rows name: the determinant, and its keys from the lookups."""

import re
from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import accumulate

from qse_shadow.engine import Term
from qse_shadow.market.services import SERVICES, squeeze
from qse_shadow.readers.context import ReadContext
from qse_shadow.readers.ercot import extract_lookups
from qse_shadow.readers.ercot.accounts import ACCOUNT, qse_of_account, remembered
from qse_shadow.readers.ercot.extract_layouts import ExtractLayout
from qse_shadow.readers.ercot.extract_lookups import lookup, parse_uid
from qse_shadow.readers.ercot.extract_siblings import UNREADABLE, header_tables, unread_lookups
from qse_shadow.readers.ercot.fields import NamedRow, each
from qse_shadow.readers.ercot.sniffing import posting_of
from qse_shadow.readers.ercot.table_rows import table_rows
from qse_shadow.readers.parsing import parse_whole
from qse_shadow.readers.source import Source
from qse_shadow.records import KEY, KEYS, Note, Record, Refusal, refusal
from qse_shadow.rules import rulebook, term_without_rule
from qse_shadow.words import listed

_PRDE_CURE = "Import a recent Public Reference Data Extract (PRDE) with it or before it."
_HEADER_CURE = "Import the whole extract: ERCOT's zip, or all its tables together."
# Header columns that are keys of ERCOT's, beside those that a key of ours is declared with.
_ERCOT_KEYS = (
    "RUCID STARTTYPE MKTCONSTRAINTCODE UIDFLOWGATE UIDELEMENT CRRACCTHLDRCODE CRRID CRROFFERID UIDCRRAUCTION "
    "CMZONECODE TDSPCODE LOSSCODE NOIECODE PGCCODE REPCODE PROFILECODE UFEZONECODE METHOD ERSCONTRACTPERIODCODE"
)
_OTHER_KEYS = [name for name in _ERCOT_KEYS.split() if not any(name in key.extract for key in KEY.values())]
_NOT_IDENTITY = ("SAVECHANNEL", "LSTIME", "UIDMARKET")


@dataclass(frozen=True, eq=False)
class ExtractSeries:
    term: Term
    keys: tuple[str, ...]  # one name for each of the term's keys
    identity: str  # tells apart the series that ERCOT keys more finely than the term, but not their runs
    channel: int
    has_rule: bool = True


def header_rows(source: Source, layout: ExtractLayout) -> Iterator[tuple[str, NamedRow]]:
    return each(table_rows(source, layout.columns), lambda row: [(row.need(layout.uid, parse_uid), row)])


def _identity(row: NamedRow, uid_column: str) -> str:
    names = sorted(name for name in row.cells if name != uid_column and name not in _NOT_IDENTITY)
    return "|".join(f"{name}={row.text(name)}" for name in names if row.text(name))


def _supplemental_awards() -> dict[str, str]:
    return {f"PC{service.code}R": f"RTPC{service.code}" for service in SERVICES}


def _lacking(term: Term, names: dict[str, str]) -> list[str]:
    if term.code in _supplemental_awards().values() and names["market"] in ("", "DAM"):
        return ["market"]
    keys = [key for key in term.keys if key != "market"]  # which is the DAM when empty
    if not any(names[key] for key in keys):
        return keys
    from_register = ("qse", "point", "site", "bus") if names.get("resource") else ()
    return [key for key in keys if not names[key] and key not in (*term.optional_keys, *from_register)]


class Headers:
    """The header table of one interval or scalar table."""

    def __init__(
        self, source: Source, layout: ExtractLayout, header_layout: ExtractLayout, context: ReadContext
    ) -> None:
        self._source, self._layout, self._context = source, layout, context
        self.posting = posting_of(source)
        self._rows: dict[str, NamedRow] = {}
        self._series: dict[str, ExtractSeries | None] = {}
        self._qses: dict[str, str] = {}
        self._unknown: set[str] = set()
        self._unkeyed: set[str] = set()
        self._other_keys: set[str] = set()
        for table in unread_lookups(source, context):
            with suppress(*UNREADABLE):
                extract_lookups.read(table, context)
        tables = header_tables(source, layout, context)
        if not tables:
            raise refusal(source.name, f"Its header table, {layout.header_table}, did not come with it.", _HEADER_CURE)
        for uid, row in (entry for table in tables for entry in header_rows(table, header_layout)):
            first = self._rows.setdefault(uid, row)
            if first is not row and _identity(first, layout.uid) != _identity(row, layout.uid):
                raise row.refusal(f"Header {uid} names another series on line {first.line} of {first.file}.")
        self._qse_codes = {row.optional("QSECODE", parse_uid) for row in self._rows.values()} - {None}

    def series_of(self, row: NamedRow) -> Generator[Record, None, ExtractSeries | None]:
        """Returns None for a series that is left out, which `notes` reports."""
        uid = row.need(self._layout.uid, parse_uid)
        if uid not in self._rows:
            raise row.refusal(f"Header {uid} is not in {self._layout.header_table}.", _HEADER_CURE, self._layout.uid)
        if uid not in self._series:
            self._series[uid] = yield from self._resolve(self._rows[uid])
        return self._series[uid]

    def notes(self) -> Iterator[Note]:
        if self._unknown:
            text = f"No rule uses these determinants, so they change no amount: {listed(sorted(self._unknown), 200)}."
            yield Note(text, self._source.name)
        if self._other_keys:
            codes = listed(sorted(self._other_keys), 200)
            text = f"Not stored, as they need a key that QSE Shadow does not have yet: {codes}."
            yield Note(f"{text} Keep the file, and import it again after an update.", self._source.name)
        if self._unkeyed:
            yield Note(
                f"Left out for want of a key in their header: {listed(sorted(self._unkeyed), 40)}.", self._source.name
            )

    def _resolve(self, header: NamedRow) -> Generator[Record, None, ExtractSeries | None]:
        term = self._term(header)
        if isinstance(term, str):
            return (yield from self._without_rule(term, header))
        supplemental = _supplemental_awards()
        if term.code in supplemental and self._market(header) not in ("", "DAM"):
            term = rulebook().terms[supplemental[term.code]]  # ERCOT has one code for awards in any market
        keys = {key: self._key(header, key) for key in term.keys if key != "qse"}
        code = header.optional("QSECODE", parse_uid) or ""
        if lacking := _lacking(term, keys | {"qse": code}):
            self._unkeyed.add(f"{term.code} ({' and '.join(lacking)})")
            return None
        if "qse" in term.keys:
            keys["qse"] = yield from self._known_qse(header, code)
        channel = header.optional("SAVECHANNEL", parse_whole) or 1
        return ExtractSeries(term, tuple(keys[key] for key in term.keys), _identity(header, self._layout.uid), channel)

    def _without_rule(self, code: str, header: NamedRow) -> Generator[Record, None, ExtractSeries | None]:
        """It has the keys that its header fills. No amount rests on it, so a name that is lacking refuses nothing."""
        if others := [column for column in _OTHER_KEYS if header.text(column)]:
            self._other_keys.add(f"{code} ({', '.join(others)})")
            return None
        try:
            keys = {key: self._key(header, key) for key in KEYS}
            if qse := header.optional("QSECODE", parse_uid):
                keys["qse"] = yield from self._known_qse(header, qse)
            channel = header.optional("SAVECHANNEL", parse_whole) or 1
        except Refusal:
            self._unkeyed.add(f"{code} (no lookup names it)")
            return None
        self._unknown.add(code)
        keys = {key: name for key, name in keys.items() if name or (key == "qse" and qse)}
        term = term_without_rule(code, tuple(keys))
        return ExtractSeries(term, tuple(keys.values()), _identity(header, self._layout.uid), channel, has_rule=False)

    def _known_qse(self, header: NamedRow, code: str) -> Generator[Record, None, str]:
        if code not in self._qses:
            self._qses[code] = yield from self._qse(header, code)
        return self._qses[code]

    def _term(self, header: NamedRow) -> Term | str:
        """Its term, or else its code.

        The recorder is the code followed by its keys, joined by underscores. A few codes have underscores too.
        """
        words = header.text("SAVERECORDER").upper().split("_")
        uid = header.optional("UIDBILLDETERMINANT", parse_uid) or ""
        from_lookup = [lookup(self._context, column).get(uid, "") for column in ("BILLDETERMCODE", "IDENTIFIER")]
        codes = [code for code in (*accumulate(words[:4], "{}_{}".format), *from_lookup) if code]
        if not codes:
            raise header.refusal("The header names no determinant.", _PRDE_CURE, "SAVERECORDER")
        spelled_out = (code.upper() for code in from_lookup if code and "_".join(words).startswith(code.upper()))
        return next(filter(None, map(rulebook().find, codes)), None) or next(spelled_out, codes[0])

    def _key(self, header: NamedRow, key: str) -> str:
        if key == "market":
            return self._market(header)
        for column, table in KEY[key].extract.items():
            if header.text(column):
                return self._name(header, column, table) if table else header.text(column)
        return ""

    def _name(self, header: NamedRow, column: str, table: str) -> str:
        """A name cannot be cut out of the recorder, because names hold underscores and their order is not known."""
        uid, names = header.need(column, parse_uid), extract_lookups.KEPT[table][0]
        if uid not in lookup(self._context, names):
            raise header.refusal(f"No {table} lookup names the number {uid}.", _PRDE_CURE, column)
        return lookup(self._context, names)[uid]

    def _market(self, header: NamedRow) -> str:
        uid = header.optional("UIDASMARKET", parse_uid)
        if uid is None:
            # Else a supplemental market's price would pass for the DAM's.
            found = re.search(r"_(RSASM|SASM[0-9]+)$", header.text("SAVERECORDER").upper())
            return found[1] if found else ""
        if uid not in lookup(self._context, "ASMARKETCODE") and self.posting.market == "DAM":
            return "DAM"
        return squeeze(self._name(header, "UIDASMARKET", "ASMARKET"))

    def _qse(self, header: NamedRow, code: str) -> Generator[Record, None, str]:
        """The code is a number, and the lookup may give the company's name rather than the QSE's short one."""
        if not code.isdigit():
            return code
        context, is_only = self._context, len(self._qse_codes) == 1
        name = lookup(context, "QSENAME").get(code, "")
        account = lookup(context, "DUNSNUMBER").get(code) or (self.posting.account if is_only else "")
        known = remembered(context, ACCOUNT).get(account.lstrip("0"), "")
        is_short = len(name.split()) == 1 and (name.upper().startswith("Q") or not context.qse)
        if is_only and (known or not is_short):
            return (yield from qse_of_account(account, self._source.name, context))
        if known or name:
            return known or name
        raise header.refusal(f"No QSE lookup names the number {code}.", _PRDE_CURE, "QSECODE")
