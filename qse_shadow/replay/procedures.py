"""The procedures that can be replayed, with their inputs and options, and the running of one."""

import gc
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from qse_shadow.market import clock
from qse_shadow.readers.parsing import CellError, parse_instant, parse_number
from qse_shadow.records import SILENT, Problem, Progress, Refusal, ShadowError
from qse_shadow.replay.capacity.day_ahead import SUBSTITUTIONS, replay_capacity
from qse_shadow.replay.capacity.obligations import replay_obligations
from qse_shadow.replay.energy.balancing_market import replay_balancing
from qse_shadow.replay.energy.deployment import replay_deployment
from qse_shadow.replay.energy.replacement_market import replay_replacement
from qse_shadow.replay.exact import number
from qse_shadow.replay.inputs import layouts
from qse_shadow.replay.inputs.layouts import Input
from qse_shadow.replay.inputs.reading import InputRows, InputSource, read_input
from qse_shadow.replay.results import Results
from qse_shadow.replay.supplemental.infeasibility import replay_infeasibility
from qse_shadow.replay.supplemental.rsasm import replay_rsasm
from qse_shadow.replay.supplemental.sasm import replay_sasm
from qse_shadow.words import line_numbers


class Option(NamedTuple):
    name: str
    label: str
    parse: Callable[[Any], Any]
    choices: tuple[str, ...] = ()
    hint: str = ""  # what holds when it is not given


def _amount(value: Any) -> Any:
    amount = parse_number(str(value).removesuffix("%"))
    if amount < 0:
        raise CellError(f"{value} is negative.", "Write 0 or more.")
    return number(amount)


def _matching(pattern: str, cure: str, spell: Callable[[str], str] = str.upper) -> Callable[[Any], str]:
    def parse(value: Any) -> str:
        if not re.fullmatch(pattern, text := spell(str(value).strip())):
            raise CellError(f"'{value}' is not known.", cure)
        return text

    return parse


def _market(pattern: str, examples: str) -> Option:
    return Option("market", "Market", _matching(pattern, f"Write one such as {examples}."), hint=examples.split(",")[0])


_N = "[1-9][0-9]?"
_SIMULTANEOUS = Option("simultaneous", "Simultaneous", bool)
_OFFER_CAP = Option("price_cap", "Price cap, $/MW", _amount, hint="none")
_SUBSTITUTE = _matching("|".join(SUBSTITUTIONS), f"Write one of {', '.join(SUBSTITUTIONS)}.", str.lower)
_CAPACITY_OPTIONS = (
    _SIMULTANEOUS,
    Option("substitute", "Price substitution", _SUBSTITUTE, tuple(SUBSTITUTIONS)),
    _market(f"DAM|AP{_N}|DEFAULT{_N}", "DAM, AP1 or DEFAULT1"),
    Option("run_time", "Time of the run", lambda value: parse_instant(str(value)), hint="13:00 the day before"),
    _OFFER_CAP._replace(hint="1000"),
    Option("rrs_limit", "RRS over linked Reg-Up, %", _amount, hint="no limit"),
    Option("nspin_limit", "Non-Spin over linked RRS, %", _amount, hint="no limit"),
)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A replay makes a few small objects for each bid and no cycles. Searching them for cycles doubles its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@dataclass(frozen=True)
class Procedure:
    name: str
    title: str
    clear: Callable[..., Results]
    inputs: tuple[Input, ...]
    options: tuple[Option, ...] = ()
    by_need: bool = False  # it lists bids only in the hours that its second table has

    def input(self, name: str) -> Input:
        if found := next((table for table in self.inputs if table.name == name), None):
            return found
        raise ShadowError(f"{self.title} has no input named {name}.")

    def read(self, origins: Mapping[str, InputSource]) -> dict[str, InputRows]:
        """Refuses with the problems of all the tables at once."""
        if lacking := [table.name for table in self.inputs if not table.optional and table.name not in origins]:
            raise ShadowError(f"No file was given for the {' and '.join(lacking)}. Give one, or start from a template.")
        loaded = {}
        problems: list[Problem] = []
        for table in (table for table in self.inputs if table.name in origins):
            try:
                with _collector_paused():
                    loaded[table.name] = read_input(table, origins[table.name])
            except Refusal as refusal:
                problems += refusal.problems
        if problems:
            raise Refusal(dict.fromkeys(problems))
        return loaded

    def run(self, loaded: Mapping[str, InputRows], options: Mapping[str, Any], progress: Progress = SILENT) -> Results:
        tables, settings = {name: table.rows for name, table in loaded.items()}, self._settings(options)
        try:
            with _collector_paused():
                found = self.clear(**tables, **settings, progress=progress)
        except Refusal as refusal:  # a procedure knows an input table only by its name
            raise Refusal(replace(problem, file=loaded[problem.file].file) for problem in refusal.problems) from None
        found.rejections = sorted({entry._replace(input=loaded[entry.input].file) for entry in found.rejections})
        rejected = [f"{file}, line {line}: Rejected. {rule}" for file, line, rule in found.rejections]
        found.notes = [*(note for table in loaded.values() for note in table.notes), *rejected, *found.notes]
        found.notes += self._idle_lines(loaded) if self.by_need else []
        return found

    def _idle_lines(self, loaded: Mapping[str, InputRows]) -> list[str]:
        """A mistyped day would otherwise drop its bids in silence."""
        bids, needs = (loaded[table.name] for table in self.inputs[:2])
        hours = {row.start - row.start % clock.HOUR for row in needs.rows}
        idle = {row.line for row in bids.rows} - {row.line for row in bids.rows if row.start in hours}
        text = f"{bids.file}: {needs.file} has nothing for the hour of {line_numbers(idle)}."
        return [text] if idle else []

    def _settings(self, options: Mapping[str, Any]) -> dict[str, Any]:
        known, settings = {option.name: option for option in self.options}, {}
        for name, value in options.items():
            if name not in known:
                takes = ", ".join([*(table.name for table in self.inputs), *known])
                raise ShadowError(f"{self.title} has no input or option named {name}. It takes {takes}.")
            try:
                if value is not None and value != "":
                    settings[name] = known[name].parse(value)
            except CellError as error:
                raise ShadowError(f"{known[name].label}: {error}") from None
        return settings


PROCEDURES = {
    procedure.name: procedure
    for procedure in (
        Procedure("capacity", "Capacity auction", replay_capacity, (layouts.BIDS, layouts.PLAN), _CAPACITY_OPTIONS),
        Procedure("obligations", "Obligations", replay_obligations, (layouts.SCHEDULES,)),
        Procedure(
            "rprs", "Replacement Reserve", replay_replacement,
            (layouts.RESERVE_BIDS, layouts.RESERVE_NEEDS, layouts.FACTORS),
            (_market(f"DAM|AP{_N}", "AP1, AP2 or DAM"),), by_need=True,
        ),
        Procedure(
            "balancing", "Balancing Energy", replay_balancing,
            (layouts.CURVES, layouts.ENERGY_NEEDS, layouts.LIMITS, layouts.RESERVES),
            (Option("by_zone", "Each zone alone", bool),), by_need=True,
        ),
        Procedure("deployment", "Deployment", replay_deployment, (layouts.AWARDS, layouts.CALLS)),
        Procedure(
            "sasm", "SASM", replay_sasm, (layouts.BIDS, layouts.SASM_NEEDS, layouts.SHARES),
            (_SIMULTANEOUS, _market(f"SASM{_N}", "SASM1, SASM2 or SASM3"), _OFFER_CAP), by_need=True,
        ),
        Procedure(
            "rsasm", "RSASM", replay_rsasm, (layouts.BIDS, layouts.POSITIONS), (_SIMULTANEOUS, _OFFER_CAP),
            by_need=True,
        ),
        Procedure("infeasibility", "Infeasibility notices", replay_infeasibility, (layouts.NOTICES,)),
    )
}  # fmt: skip


def procedure_named(name: str) -> Procedure:
    if name not in PROCEDURES:
        raise ShadowError(f"There is no procedure named {name}. Choose one of {', '.join(PROCEDURES)}.")
    return PROCEDURES[name]
