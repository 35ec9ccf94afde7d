"""`qse-shadow replay`: one subcommand for each procedure."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from qse_shadow.cli.options import Output, check_not_a_source
from qse_shadow.cli.output import on_terminal, progress_bar, say, show_notes, write_table

if TYPE_CHECKING:
    from qse_shadow.api.replay import Replay


def _argument(name: str, text: str) -> Any:
    return typer.Argument(metavar=name, help=text, readable=False)


def _option(metavar: str, text: str, *flags: str) -> Any:
    return typer.Option(*flags, metavar=metavar, help=text, readable=False)


Bids = Annotated[Path, _argument("BIDS", "The bids, as CSV or Excel.")]
Needs = Annotated[Path, _argument("NEEDS", "The MW needed.")]
Simultaneous = Annotated[bool, typer.Option("--simultaneous", help="Reg-Up, RRS and Non-Spin at least total cost.")]
PriceCap = Annotated[str | None, _option("DOLLARS", "Reject bids above this price.")]
Table = Annotated[str | None, _option("NAME", "Another of the result's tables, or 'rejected' or 'determinants'.")]
Store = Annotated[Path | None, _option("WORKSPACE", "Store the determinants there, marked as replayed.")]
Compare = Annotated[list[Path] | None, _option("SOURCE", "Show the determinants beside ERCOT's; may repeat.")]
Qse = Annotated[str | None, _option("NAME", "Show, store or compare only this QSE's awards.")]


def capacity(
    bids: Bids,
    plan: Annotated[Path, _argument("PLAN", "The MW to buy.")],
    simultaneous: Simultaneous = False,
    substitute: Annotated[str | None, _option("WHICH", "all, nspin-for-regup, nspin-for-rrs or rrs-for-regup.")] = None,
    market: Annotated[str | None, _option("NAME", "DAM (the default), AP1, AP2 or DEFAULT1 and so on.")] = None,
    run_time: Annotated[str | None, _option("TIME", "For expiry; by default 13:00 on the day before.")] = None,
    price_cap: PriceCap = None,
    rrs_limit: Annotated[str | None, _option("PERCENT", "How far an RRS bid may exceed its Reg-Up link.")] = None,
    nspin_limit: Annotated[str | None, _option("PERCENT", "How far a Non-Spin bid may exceed its RRS link.")] = None,
    table: Table = None, store: Store = None, compare: Compare = None, qse: Qse = None, output: Output = None,
) -> None:  # fmt: skip
    """The auctions of Reg-Down, Reg-Up, RRS and Non-Spin."""
    _replay("capacity", **locals())


def obligations(
    schedules: Annotated[Path, _argument("SCHEDULES", "Each QSE's obligation, trades and self-arranged MW.")],
    table: Table = None, store: Store = None, compare: Compare = None, qse: Qse = None, output: Output = None,
) -> None:  # fmt: skip
    """What ERCOT must buy, given the QSEs' schedules."""
    _replay("obligations", **locals())


def rprs(
    bids: Bids,
    needs: Needs,
    factors: Annotated[Path | None, _option("FILE", "Each zone's or bid's relief of a constraint.")] = None,
    market: Annotated[str | None, _option("NAME", "AP1 (the default), AP2 and so on, or DAM.")] = None,
    table: Table = None, store: Store = None, compare: Compare = None, qse: Qse = None, output: Output = None,
) -> None:  # fmt: skip
    """Replacement Reserve, under capacity, zonal and local limits."""
    _replay("rprs", **locals())


def balancing(
    bids: Bids,
    needs: Needs,
    limits: Annotated[Path | None, _option("FILE", "CSC limits and shift factors.")] = None,
    reserves: Annotated[Path | None, _option("FILE", "Replacement Reserve awards, whose curves join in.")] = None,
    by_zone: Annotated[bool, typer.Option("--by-zone", help="Clear each zone on its own stack.")] = False,
    table: Table = None, store: Store = None, compare: Compare = None, qse: Qse = None, output: Output = None,
) -> None:  # fmt: skip
    """Balancing Energy, with ramp limits, congestion and load blocks."""
    _replay("balancing", **locals())


def deployment(
    awards: Annotated[Path, _argument("AWARDS", "The whole market's RRS and Non-Spin awards.")],
    calls: Annotated[Path, _argument("CALLS", "The MW that ERCOT called.")],
    table: Table = None, store: Store = None, compare: Compare = None, qse: Qse = None, output: Output = None,
) -> None:  # fmt: skip
    """The deployment of RRS and Non-Spin."""
    _replay("deployment", **locals())


def sasm(
    bids: Bids,
    needs: Needs,
    shares: Annotated[Path | None, _option("FILE", "Day-ahead obligations, and further self-arranged MW.")] = None,
    simultaneous: Simultaneous = False,
    market: Annotated[str | None, _option("NAME", "SASM1 (the default), SASM2 and so on.")] = None,
    price_cap: PriceCap = None,
    table: Table = None, store: Store = None, compare: Compare = None, qse: Qse = None, output: Output = None,
) -> None:  # fmt: skip
    """A Supplemental Ancillary Services Market."""
    _replay("sasm", **locals())


def rsasm(
    bids: Bids,
    positions: Annotated[Path, _argument("POSITIONS", "Supply responsibilities and COP capacity.")],
    simultaneous: Simultaneous = False,
    price_cap: PriceCap = None,
    table: Table = None, store: Store = None, compare: Compare = None, qse: Qse = None, output: Output = None,
) -> None:  # fmt: skip
    """The Reconfiguration SASM."""
    _replay("rsasm", **locals())


def infeasibility(
    notices: Annotated[Path, _argument("NOTICES", "ERCOT's notices, with what was substituted.")],
    table: Table = None, store: Store = None, compare: Compare = None, qse: Qse = None, output: Output = None,
) -> None:  # fmt: skip
    """The infeasible quantities that notices leave."""
    _replay("infeasibility", **locals())


def example(
    name: Annotated[str | None, _argument("[NAME]", "Without a name, the examples are listed.")] = None,
    table: Table = None,
    output: Output = None,
) -> None:
    """Run one of ERCOT's published examples, or a template."""
    import pandas as pd

    from qse_shadow.api.replay import EXAMPLES, replay_example

    if name:
        _show(replay_example(name), table, None, None, output)
    else:
        rows = [(each.name, each.procedure, each.title, each.published) for each in EXAMPLES.values()]
        write_table(pd.DataFrame(rows, columns=["name", "procedure", "title", "published_result"]), output)


def template(
    name: Annotated[str, _argument("PROCEDURE", "A procedure, or a published example.")],
    folder: Annotated[Path, _argument("[FOLDER]", "By default the current one.")] = Path(),
) -> None:
    """Save a procedure's input files, filled in with an example."""
    from qse_shadow.api.replay import save_replay_templates

    for path in save_replay_templates(name, folder):
        say(f"Saved {path}.")


def _replay(
    procedure: str, table: str | None, store: Path | None, compare: list[Path] | None, qse: str | None,
    output: Path | None, **given: Any,
) -> None:  # fmt: skip
    from qse_shadow.api.replay import run_replay

    if table and compare:
        raise typer.BadParameter("Give either --table or --compare.")
    check_not_a_source(output, [*(compare or ()), *(path for path in given.values() if isinstance(path, Path))])
    with progress_bar() as progress:
        result = run_replay(procedure, progress, **given)
    _show(result, table, compare, qse, output)
    if store:
        report = result.store(store, qse)
        show_notes(report.notes)
        say(f"Stored in {store} as import {report.import_id}, marked as replayed: {report.summary}")


def _show(
    result: "Replay", table: str | None, compare: list[Path] | None, qse: str | None, output: Path | None
) -> None:
    from qse_shadow.api.replay import DOLLARS

    frame = result.compare(compare, qse) if compare else result.table(table)
    if qse and "qse" in frame:
        frame = frame[frame["qse"].str.casefold().isin(["", qse.strip().casefold()])]
    show_notes(result.notes)
    if output and output.suffix.lower() == ".xlsx" and not (table or compare or qse):
        result.save(output)
        say(f"Saved every table in {output}.")
        return
    if on_terminal() and not output and "reason" in frame:
        frame = frame.loc[:, :"reason"].assign(repeated=frame["repeated_hour"].replace("N", ""))
    write_table(frame, output, DOLLARS)


def register(app: typer.Typer) -> None:
    group = typer.Typer(no_args_is_help=True, rich_markup_mode=None)
    for command in (capacity, obligations, rprs, balancing, deployment, sasm, rsasm, infeasibility, example, template):
        group.command()(command)
    app.add_typer(group, name="replay", help="Would ERCOT's rules have given this award and price?")
