"""The inputs that a dispute blames, and the loaded values that bear on them."""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

import pandas as pd

from qse_shadow.disputes.evidence import Evidence
from qse_shadow.disputes.own_codes import CODE, is_own
from qse_shadow.engine import Kind, Term
from qse_shadow.market.clock import Grain
from qse_shadow.rules import rulebook
from qse_shadow.words import parse_keys

_PLACES = ("resource", "point", "sink", "site", "bus")


class Cause(NamedTuple):
    term: Term
    keys: dict[str, str]  # but for the QSE

    @property
    def places(self) -> set[str]:
        return places_in(self.keys)

    @property
    def is_whole_position(self) -> bool:
        """Whether it multiplies, or adds up, all that the QSE has."""
        return not self.places and self.term.kind not in (Kind.POSITION, Kind.READING)


def places_in(keys: dict[str, str]) -> set[str]:
    return {keys[key] for key in _PLACES if key in keys}


def cause_of(code: str, cause_keys: str) -> Cause | None:
    """None where no input is blamed."""
    term = rulebook().find(code) if code else None
    keys = {key: name for key, name in parse_keys(cause_keys).items() if key != "qse"}
    return Cause(term, keys) if term else None


def causes_of(lines: pd.DataFrame) -> list[Cause | None]:
    return [cause_of(*each) for each in lines[["cause", "cause_keys"]].drop_duplicates().itertuples(False)]


def inputs_that_bear(evidence: Evidence) -> pd.DataFrame:
    causes, inputs = causes_of(evidence.lines), evidence.inputs
    blamed = {cause.term.code for cause in causes if cause}
    of_register = inputs["code"].map(is_own).astype(bool) & (inputs["grain"] == Grain.DAY)
    of_register &= inputs["code"].isin(evidence.terms["code"][evidence.terms["unit"] == ""])
    used = inputs["code"].isin(_codes_used(evidence)) | ("estimate" in set(evidence.caveats["kind"]))
    inputs = inputs[(used & ~of_register) | inputs["code"].isin(blamed)]
    return inputs[inputs["keys"].isin(_series_that_bear(causes, inputs["keys"].unique()))]


def places_that_bear(series: pd.DataFrame) -> dict[int, list[str]]:
    """By dispute, from `Casework.series`."""
    found = {}
    for (dispute,), rows in series.groupby(["dispute"]):
        blamed, inputs = rows[rows["blamed"]], rows["keys"][~rows["blamed"]]
        kept = _series_that_bear(list(map(cause_of, blamed["cause"], blamed["keys"])), inputs)
        found[int(str(dispute))] = sorted(
            set().union(*(places_in(parse_keys(text)) for text in [*kept, *blamed["keys"]]))
        )
    return found


def _series_that_bear(causes: Sequence[Cause | None], keys: Iterable[str]) -> list[str]:
    """Where no input is blamed for some line, any resource's may be at fault."""
    series = {text: parse_keys(text) for text in keys}
    if any(cause is None or cause.is_whole_position for cause in causes):
        return list(series)
    related = [_related(cause, series.values()) for cause in causes if cause]
    return [text for text, keys in series.items() if any(places_in(keys) <= names for names in related)]


def _codes_used(evidence: Evidence) -> set[str]:
    """Those that the formulas or the worked line name. Any other is there only for a check or a stand-in."""
    rules, steps = evidence.rules, evidence.steps
    codes = {*rules["code"][rules["depth"] == 0], *CODE.findall(" ".join(steps["label"]))}
    while more := set(CODE.findall(" ".join(rules["formula"][rules["code"].isin(codes)]))) - codes:
        codes |= more
    return codes


def _related(cause: Cause, series: Collection[dict[str, str]]) -> set[str]:
    """A resource with its point, site and buses; or a place with what is settled there."""
    owner = cause.keys.get("resource") or cause.keys.get("site")
    own = {owner} if owner else cause.places
    names = cause.places.union(*(places_in(keys) for keys in series if own and own <= places_in(keys)))
    return names.union(*(places_in(keys) for keys in series if keys.get("site") in names and "resource" not in keys))
