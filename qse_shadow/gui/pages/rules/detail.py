"""One term of the rulebook, written out with links to the terms around it."""

from collections.abc import Iterable
from html import escape

from qse_shadow.engine import Kind, Rule, Term
from qse_shadow.gui import theme
from qse_shadow.gui.tables import Badge
from qse_shadow.rules import rulebook
from qse_shadow.rules.reference import direct_inputs, inputs_to_load, when_absent

EVIDENCE = {
    "protocol": Badge("Protocol", "good"),
    "training": Badge("Training", "info"),
    "provisional": Badge("Provisional", "warn"),
}
_EVIDENCE_MEANS = {
    "protocol": "read in the Protocols",
    "training": "from an ERCOT course or market notice",
    "provisional": "not checked against any ERCOT text",
}


def _muted(text: str) -> str:
    return f"<span style='color:{theme.color('muted').name()}'>{escape(text)}</span>"


def _link(target: str, text: str) -> str:
    style = f"text-decoration:none; color:{theme.color('accent').name()}"
    return f"<a href='#{escape(target)}' style='{style}'>{escape(text)}</a>"


def _pairs(rows: Iterable[tuple[str, str]], heading: str = "") -> str:
    cells = "".join(f"<tr><td style='padding-right:12px'>{left}</td><td>{right}</td></tr>" for left, right in rows)
    title = f"<p style='margin:12px 0 2px 0'><b>{heading}</b></p>" if heading else ""
    return f"{title}<table cellpadding='2' cellspacing='0'>{cells}</table>" if cells else ""


def _terms(heading: str, terms: Iterable[Term]) -> str:
    return _pairs(
        ((_link(term.code, term.code), f"{escape(term.title)} {_muted(term.unit)}") for term in terms), heading
    )


def _formula(term: Term, rule: Rule) -> str:
    text = escape(f"{term.code} = {rule.formula}").replace(", else ", ",<br>else ")
    ground = theme.color("sunken").name()
    cell = f"<td style='font-family:Consolas,Menlo,\"DejaVu Sans Mono\"'>{text}</td>"
    box = f"<table style='margin:8px 0' width='100%' cellpadding='9' bgcolor='{ground}'><tr>{cell}</tr></table>"
    return box + (f"<p style='margin:0 0 8px 0'>{escape(rule.remark)}</p>" if rule.remark else "")


def _facts(term: Term, rule: Rule | None) -> Iterable[tuple[str, str]]:
    if rule:
        badge = EVIDENCE[rule.evidence]
        yield "Days", escape(str(rule.days))
        yield "Protocol section", escape(rule.section)
        yield (
            "Evidence",
            f"<b style='color:{theme.color(badge.tone).name()}'>{badge.text}</b>: {_EVIDENCE_MEANS[rule.evidence]}",
        )
        if term.kind is Kind.CHARGE:
            yield "Statement", rule.statement
    else:
        absent = when_absent(term)
        yield "If not loaded", "reported as missing" if absent == "missing" else f"counts as {escape(absent)}"
    yield "Unit", escape(term.unit)
    yield "One value per", escape(", ".join([term.grain.label, *term.keys]).replace("qse", "QSE"))
    yield "Also called", escape(", ".join(term.aliases))
    yield "Values", escape(", ".join(choice.name for choice in term.choices or ()))


def _users(term: Term, rule: Rule | None) -> list[Term]:
    """The terms whose formula names this one, on any of the rule's days."""
    found = (
        user
        for user, other in rulebook().rules()
        if (rule is None or (other.days.first <= rule.days.last and rule.days.first <= other.days.last))
        and any(used is term for used in direct_inputs(other))
    )
    return list(dict.fromkeys(found))


def describe(term: Term, rule: Rule | None) -> str:
    """HTML. Links point to `#CODE`, or to `#CODE/n` for a term's nth rule."""
    parts = [f"<h3 style='margin:0'>{escape(term.code)}</h3><p style='margin:2px 0 10px 0'>{escape(term.title)}</p>"]
    if rule:
        parts.append(_formula(term, rule))
    parts.append(_pairs((_muted(name), fact) for name, fact in _facts(term, rule) if fact))
    if rule:
        inputs = direct_inputs(rule)
        others = [(n, other) for n, other in enumerate(term.rules) if other is not rule]
        parts.append(_terms("Inputs", inputs))
        parts.append(
            _terms(
                "Which rest on",
                (each for each in inputs_to_load(term, rule) if each.code not in {i.code for i in inputs}),
            )
        )
        parts.append(_pairs(((_link(f"{term.code}/{n}", str(other.days)), "") for n, other in others), "On other days"))
    parts.append(_terms("Used by", _users(term, rule)))
    return "".join(parts)
