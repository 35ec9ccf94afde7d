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


def named_inputs(missing: str) -> str:
    """From a line's `missing`."""
    return listed(map(with_code, missing.split()), None)


def named_note(note: str, codes: bool = True) -> str:
    """A line's note, with a name for each code in it. The quotes keep a long name apart from the sentence."""
    terms = rulebook().terms
    return _CAPITALS.sub(
        lambda word: f"“{title_of(word[0])}”" + f" ({word[0]})" * codes if word[0] in terms else word[0], note
    )


def with_names(lines: pd.DataFrame) -> pd.DataFrame:
    """With `missing` and `note` as they are shown."""
    return lines.assign(missing=respelled(lines["missing"], named_inputs), note=respelled(lines["note"], named_note))


def remarks(lines: pd.DataFrame) -> Any:
    """What each line lacks and its note, as one text without codes."""
    pair = lines.groupby(["missing", "note"], observed=True, sort=False).ngroup()
    examples = lines.loc[~pair.duplicated(), ["missing", "note"]].to_numpy().tolist()
    return respelled(pair, lambda number: _remark(*examples[number]))


def _remark(missing: str, note: str) -> str:
    to_load = listed((title_of(code) or code for code in missing.split()), None)
    return f"{to_load and f'Load {to_load}.'} {named_note(note, codes=False)}".strip()


def respelled(texts: "pd.Series[Any]", spell: Callable[[Any], str]) -> Any:
    """Each distinct value is spelled once."""
    number, distinct = pd.factorize(texts)
    return pd.Categorical([spell(text) for text in distinct])[number]
