"""What holds for every rule."""

from qse_shadow.engine import Kind, Policy, sced

POLICY = Policy(
    zero_excuses=lambda factor: bool({"qse", "site"} & set(factor.keys)),
    tests_readings=lambda term, day: any("qse" in each.keys for each in term.beneath(day)),
    # Such a zero is a sum over kinds of resource that the QSE does not have.
    certain_at_zero=lambda term: term.kind is Kind.WORKING and term.keys == ("qse",),
    advisory="{} is an advisory figure, not the final one.",
)

IN_EVERY_RULE = (
    "A loaded value wins over its formula. An advisory one is used until the final one comes, as an estimate.",
    "A charge is rounded to cents, halves away from zero, inside its outermost Σ.",
    "What only multiplies a zero quantity of the QSE or its site is not needed. A zero price excuses nothing.",
    "A zero divisor leaves the result missing, unless the formula says otherwise.",
    "A price, total, share or factor that our inputs cannot give, or only estimate, is borrowed from ERCOT's side.",
    f"A SCED run holds until the next, for at most {sced.LONGEST_RUN // 60} minutes. An interval needs a run at most "
    f"{sced.LEEWAY} seconds after its start, and one in its last {sced.CLOSING_SECONDS // 60} minutes or later.",
)
