"""Writes docs/rules.md from the rulebook: python -m tests.rules.manual"""

import re
from pathlib import Path

import pandas as pd

from qse_shadow.market.services import SERVICES
from qse_shadow.rules import rulebook
from qse_shadow.rules.eras import ZONAL
from qse_shadow.rules.policy import IN_EVERY_RULE
from qse_shadow.rules.reference import rule_table, term_table

PAGE = Path(__file__).resolve().parents[2] / "docs" / "rules.md"
INTRODUCTION = """# Rule reference

This page is generated from the rulebook by `python -m tests.rules.manual`. The Rules page of the app shows the same.
[How amounts are worked out](settlement.md) explains what holds for every rule.

`xx` stands for a service: {services}. A service has no rule before its first day.
`Σ` sums over the keys that follow it: q QSE, r resource, p point, k sink, m market, s site, b bus, i the
intervals of the hour, d the hours or intervals of the day, block those of a run of hours,
y the SCED runs of the interval.
`TLMP` is a run's seconds in the interval, and `RNWF` its share of them.
Under each formula stand its checks on the data and its stand-ins, in the order in which they apply. In square
brackets is what a stand-in puts in the place of the missing value (=), or adds to it (+).

Evidence is *protocol* (read in the Protocols), *training* (from an ERCOT course or notice) or *provisional* (not
checked against any text; amounts that rest on it say so).
Sections before RTC+B are numbered as they were then.

## In every rule

{general}
"""


def _patterns() -> dict[str, str]:
    """The xx form of each code that the services share."""
    book, patterns = rulebook(), {}
    for code, term in book.terms.items():
        for match in re.finditer(f"(?={SERVICES[0].code})", code) if SERVICES[0].title in term.title else ():
            pattern = code[: match.start()] + "xx" + code[match.start() + len(SERVICES[0].code) :]
            twins = [twin for service in SERVICES if (twin := book.find(pattern.replace("xx", service.code)))]
            if len(twins) > 2:
                patterns |= dict.fromkeys((twin.code for twin in twins), pattern)
    return patterns


def _for_all_services(table: pd.DataFrame) -> pd.DataFrame:
    """One row with xx for those that the services share."""
    patterns = _patterns()
    pattern = table["code"].map(patterns)
    table = table.copy()
    if "section" in table:
        sections = table.groupby([pattern.fillna(table["code"]), table["days"].str.partition("through")[2]])["section"]
        first, last = sections.transform("min"), sections.transform("max")
        table["section"] = first.where(first == last, first + " to " + last)
    for name in {"code", "formula", "when_absent", "checks"} & set(table):
        generic = table[name].str.replace(r"\w+", lambda word: patterns.get(word[0], word[0]), regex=True)
        table[name] = generic.where(pattern.notna(), table[name])
    kept = pattern.isna() | table["title"].str.contains(SERVICES[0].title)
    return table.assign(
        title=table["title"].str.replace(SERVICES[0].title, "xx").where(pattern.notna(), table["title"])
    )[kept]


def _markdown(table: pd.DataFrame, columns: dict[str, str]) -> str:
    rows = [list(columns.values()), ["---"] * len(columns), *table[list(columns)].to_numpy().tolist()]
    return "\n".join(
        "| " + " | ".join(cell.replace("|", "\\|").replace("\n", "<br>") for cell in row) + " |" for row in rows
    )


def page() -> str:
    rules, terms = _for_all_services(rule_table()), _for_all_services(term_table())
    rules["formula"] = ("`" + rules["formula"] + "` " + rules["remark"]).str.strip() + "\n" + rules["checks"]
    rules["formula"] = rules["formula"].str.strip()
    columns = {"code": "Code", "title": "Name", "formula": "Formula", "days": "Days", "section": "Section"}
    zonal, charge = rules["days"].str.endswith(str(ZONAL)), rules["kind"] == "charge"
    services = ", ".join(f"{s.code} ({s.title}, from {s.since})" for s in SERVICES)
    parts = [INTRODUCTION.format(services=services, general="\n".join(f"- {text}" for text in IN_EVERY_RULE))]
    for title, chosen in (
        ("Day-ahead charges", charge & ~zonal & (rules["statement"] == "DAM")),
        ("Real-time charges", charge & ~zonal & (rules["statement"] != "DAM")),
        ("Intermediates", ~charge & ~zonal),
        ("Zonal charges", charge & zonal),
        ("Zonal intermediates", ~charge & zonal),
    ):
        parts.append(f"## {title}\n\n{_markdown(rules[chosen], columns | {'evidence': 'Evidence'})}\n")
    columns = {"code": "Code", "title": "Name", "kind": "Kind", "unit": "Unit", "grain": "Finest grain", "keys": "Keys"}
    inputs = _markdown(
        terms[terms["kind"] != "charge"], columns | {"when_absent": "When not loaded", "checks": "Checks"}
    )
    return "\n".join([*parts, f"## Codes that can be loaded\n\n{inputs}\n"])


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
