"""The head of an explanation: which line it is, its three amounts, and the reason in a sentence."""

from collections.abc import Sequence

import pandas as pd
from PySide6.QtWidgets import QComboBox, QWidget

from qse_shadow.api import Explanation, LineStatus
from qse_shadow.api.reference import BY_INVOICE, format_number, name_cause, rulebook
from qse_shadow.gui.explain.nodes import short_time, with_unit
from qse_shadow.gui.explain.step_card import paragraph, say
from qse_shadow.gui.signs import SIGNS
from qse_shadow.gui.tables import STATUS_BADGES, Badge
from qse_shadow.gui.widgets import combo, hbox, label, restyle, vbox
from qse_shadow.market.clock import Grain, describe
from qse_shadow.words import dollars, number
from qse_shadow.words.signs import Signs

MOST_PARTS = 6


class Summary(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.title, self.status, self.place = paragraph("heading"), label(role="badge"), paragraph("muted")
        self.signs = paragraph(tone="info")
        self.lines = combo([], "Line")
        self.lines.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.expected, self.stated, self.variance = (label(role="title", selectable=True) for _ in range(3))
        self._variance_caption, self.reason = label(role="muted"), paragraph()
        captions = (label("Expected", "muted"), label("Stated", "muted"), self._variance_caption)
        columns = zip(captions, (self.expected, self.stated, self.variance), strict=True)
        figures = hbox(*((vbox(*column, spacing=0), 1) for column in columns), spacing=6)
        head = vbox(self.title, hbox((self.place, 1), vbox(self.status, None), spacing=6), spacing=0)
        self.setLayout(vbox(head, self.lines, figures, self.signs, self.reason, spacing=5))

    def show_line(self, line: Explanation, choices: Sequence[Explanation], resource: str) -> None:
        self.title.setText(f"{line.title} ({line.charge})" if line.title else line.charge)
        whole = f"\nThe QSE's whole line, not only {resource}'s part" * bool(resource)
        self.place.setText("  ·  ".join(filter(None, [line.qse, str(line.time)])) + whole)
        say(self.signs, f"Explain keeps {Signs.ERCOT.label}." * (SIGNS.current is not Signs.ERCOT))
        badge = Badge("By invoice") if _is_invoiced(line) else STATUS_BADGES.get(line.status)
        say(self.status, badge.text if badge else "")
        restyle(self.status, tone=badge.tone if badge else "neutral")
        self.expected.setText("Missing" if line.expected is None and line.steps else dollars(line.expected))
        self.stated.setText(dollars(line.stated))
        self.variance.setText(dollars(line.variance, signed=True))
        differs, short = line.status == LineStatus.VARIANCE, (line.variance or 0) > 0
        self._variance_caption.setText(f"Variance ({'short' if short else 'in our favor'})" if differs else "Variance")
        restyle(self.variance, tone="bad" if differs and short else "info" if differs else "neutral")
        say(self.reason, reason(line))
        self.lines.clear()
        self.lines.addItems([_choice(each) for each in choices])
        self.lines.setCurrentIndex(choices.index(line))
        self.lines.setVisible(len(choices) > 1)


def _is_invoiced(line: Explanation) -> bool:
    return line.stated is None and line.rule is not None and line.rule.statement == BY_INVOICE


def _choice(line: Explanation) -> str:
    differs = f", variance {dollars(line.variance, signed=True)}" if line.status == LineStatus.VARIANCE else ""
    amount = "missing" if line.expected is None else dollars(line.expected)
    return f"{short_time(describe(*line.time, with_day=False))}: {amount}{differs}"


def stated_source(line: Explanation) -> str:
    return f"Stated: {dollars(line.stated)} ({line.statement})" if line.statement else ""


def missing_codes(line: Explanation) -> list[str]:
    return sorted({code for step in line.steps for code in step.missing.split()})


def reason(line: Explanation) -> str:
    if not line.steps:
        unchecked = "There is no rule for this charge on this day, so ERCOT's amount is not checked."
        return f"{unchecked} {line.remark}".strip() + f"\n{stated_source(line)}"
    return f"{_why(line)} {line.remark}".strip()


def _why(line: Explanation) -> str:
    if line.expected is None:
        terms = ((code, rulebook().find(code)) for code in missing_codes(line))
        return f"To work it out, load {'; '.join(f'{t.title} ({code})' if t else code for code, t in terms)}."
    if _is_invoiced(line):
        return "It is billed on its own invoice. To compare it, load that amount as a line of the day's RTM statement."
    if line.status != LineStatus.VARIANCE:
        return ""
    if line.parts.empty:
        return "To see which input differs, import ERCOT's settlement extract for this day."
    parts = by_size(line.parts)
    share = f" That is {dollars(parts['amount'].iloc[0], signed=True)} of the variance." if len(parts) > 1 else ""
    return _cause(parts.iloc[0]) + share


def by_size(parts: pd.DataFrame) -> pd.DataFrame:
    return parts.sort_values("amount", key=abs, ascending=False, kind="stable")


def _cause(part: pd.Series) -> str:
    term = rulebook().find(part["cause"])
    if term is None:
        return f"{part['title'].removesuffix('.')}."
    what = f"{part['title']} ({name_cause(term.code, part['cause_keys'])})"
    if pd.isna(part["own"]) or pd.isna(part["ercot"]) or part["own"] == part["ercot"]:
        return f"{what} differs from ERCOT's."
    ours, theirs = (with_unit(format_number(part[side], term), term.unit) for side in ("own", "ercot"))
    run = ", at the last run that differs" * (term.grain is Grain.SCED)
    return f"{what}{run}: ERCOT used {theirs}; we have {ours}."


def waterfall_steps(line: Explanation) -> list[tuple[str, float]]:
    """From expected to stated: the largest parts by name, and the rest as one."""
    if line.parts.empty:
        return [("Cause not known", line.variance)] if line.variance else []
    parts = by_size(line.parts)
    shown = parts if len(parts) <= MOST_PARTS else parts[: MOST_PARTS - 1]
    steps = [
        (name_cause(cause, keys) if cause else "Cause not known", amount)
        for cause, keys, amount in zip(shown["cause"], shown["cause_keys"], shown["amount"], strict=True)
    ]
    rest = parts["amount"][len(shown) :]
    return steps + [(f"{number(len(rest))} other inputs", round(rest.sum(), 2))] * bool(len(rest))
