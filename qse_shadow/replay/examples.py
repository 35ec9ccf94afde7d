"""The shipped inputs: ERCOT's published examples, and for each procedure a filled-in template."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from qse_shadow.bundled import RESOURCES
from qse_shadow.records import ShadowError


@dataclass(frozen=True)
class Example:
    name: str
    procedure: str
    title: str
    published: str = ""  # ERCOT's result; empty where the example is ours
    options: Mapping[str, object] = field(default_factory=dict)

    @property
    def files(self) -> dict[str, Path]:
        folder = RESOURCES / "replay" / ("published" if self.published else "templates") / self.name
        return {path.stem: path for path in sorted(folder.glob("*.csv"))}

    @property
    def published_values(self) -> Path:
        """A determinant CSV of ERCOT's result, for a published example."""
        return RESOURCES / "replay" / "published" / f"{self.name}.csv"


EXAMPLES = {
    example.name: example
    for example in (
        Example("auction", "capacity", "Four bids for 10 MW", "QSE 4 gets 3 MW and QSE 1 gets 7 MW, at $4.10."),
        Example("four-qses", "obligations", "Four QSEs' schedules", "ERCOT buys 10 MW."),
        Example("rprs-3-hours", "rprs", "90 MW for three hours", "$4.00 against $4.25, so QSE 1's 120 MW at $4.00."),
        Example("rprs-2-hours", "rprs", "90 MW for two hours", "Both cost $5.00, and QSE 2 is closer to the need."),
        Example("one-stack", "balancing", "Four curves, one stack", "$12 to 2 MW, $21 from 11 to 13 MW, $52 at 84 MW."),
        Example(
            "two-zones", "balancing", "A stack for each zone", "$21 from 5.5 to 6.5 MW, $41 at 36.5 MW, $52 at 42 MW.",
            {"by_zone": True},
        ),
        Example("capacity", "capacity", "Links, blocks, ties and a shortfall"),
        Example("obligations", "obligations", "Trades and self-arrangement"),
        Example("rprs", "rprs", "Zonal and local congestion"),
        Example("balancing", "balancing", "A CSC, ramp limits and a load block"),
        Example("deployment", "deployment", "An RRS emergency, then Non-Spin"),
        Example("sasm", "sasm", "More RRS, and infeasible MW replaced"),
        Example("rsasm", "rsasm", "Two nominations"),
        Example("infeasibility", "infeasibility", "Before and after 2017-11-01"),
    )
}  # fmt: skip


def example_named(name: str) -> Example:
    if name not in EXAMPLES:
        raise ShadowError(f"There is no example named {name}. Choose one of {', '.join(EXAMPLES)}.")
    return EXAMPLES[name]
