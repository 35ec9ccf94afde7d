"""Charges and inputs by name, with their codes beside them."""

import re
from collections.abc import Callable
from typing import Any

import pandas as pd

from qse_shadow.rules import rulebook
from qse_shadow.rules.names import title_of
from qse_shadow.words import listed

_CAPITALS = re.compile(r"(?<![\w(-])[A-Z][A-Z0-9_]+(?![\w-])")


def charge_name(code: str) -> str:
    """The code, where no name is known."""
    return title_of(code) or code


def with_code(code: str) -> str:
    return f"{title} ({code})" if (title := title_of(code)) else code


def missing_codes(missing: "pd.Series[str]") -> list[str]:
    """All that a column of `missing` names."""
    return sorted({code for codes in missing.unique() for code in codes.split()})


def named_inputs(missing: str) -> str:
    """From a line's `missing`."""
    return listed(map(with_code, missing.split()), None)


def named_note(note: str, codes: bool = True) -> str:
    """A line's note, with a name for each code in it. The quotes keep a long name apart from the sentence."""
    terms = rulebook().terms

    def name(word: re.Match[str]) -> str:
        return f"“{title_of(word[0])}”" + f" ({word[0]})" * codes if word[0] in terms else word[0]

    return _CAPITALS.sub(name, note)


def remarks(lines: pd.DataFrame, codes: bool) -> Any:
    """What each line lacks and its note, as one text."""
    pair = lines.groupby(["missing", "note"], observed=True).ngroup()
    first = ~pair.duplicated()
    texts = dict(zip(pair[first], lines.loc[first, ["missing", "note"]].to_numpy().tolist(), strict=True))

    def remark(number: int) -> str:
        missing, note = texts[number]
        to_load = named_inputs(missing) if codes else listed((title_of(code) or code for code in missing.split()), None)
        return f"{to_load and f'Load {to_load}.'} {named_note(note, codes)}".strip()

    return respelled(pair, remark)


def respelled(texts: "pd.Series[Any]", spell: Callable[[Any], str]) -> Any:
    """Each distinct value is spelled once."""
    number, distinct = pd.factorize(texts)
    return pd.Categorical([spell(text) for text in distinct])[number]
