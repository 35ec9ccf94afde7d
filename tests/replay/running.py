"""Runs a procedure on tables written as text."""

import io

import pandas as pd

from qse_shadow.replay.examples import EXAMPLES
from qse_shadow.replay.procedures import PROCEDURES

ZONAL_DAY, NODAL_DAY = "2005-07-12", "2018-03-06"


def frame(text, day=ZONAL_DAY, hour=15):
    """Rows end with ';' or a line break. The day and hour are added where the table has none."""
    lines = "\n".join(line.strip() for line in text.replace(";", "\n").strip().splitlines())
    table = pd.read_csv(io.StringIO(lines), dtype=str)
    time = {} if {"start", "factor"} & set(table) else {"operating_day": day, "hour_ending": hour}
    return table.assign(**{name: value for name, value in time.items() if name not in table})


def run(name, day=ZONAL_DAY, **given):
    procedure = PROCEDURES[name]
    tables = {table.name: given.pop(table.name) for table in procedure.inputs if table.name in given}
    origins = {key: frame(table, day) if isinstance(table, str) else table for key, table in tables.items()}
    return procedure.run(procedure.read(origins), given)


def run_example(name, **changes):
    example = EXAMPLES[name]
    return run(example.procedure, **{**example.files, **example.options, **changes})


def main_table(found):
    return next(iter(found.tables.values()))


def by(table, key, column):
    return dict(zip(table[key], table[column], strict=True))


def per_bid(found, column):
    return by(main_table(found), "bid", column)


def facts(found, code):
    return [(fact.qse or fact.point or fact.sink, float(fact.value)) for fact in found.facts if fact.code == code]
