"""Tables that are known and hold nothing to settle with. Without these they would pass for damaged inputs."""

from qse_shadow.readers.tables.layout import TIME, Layout, Spellings, names


def _known(title: str, columns: Spellings, needs: str, skip: str, never: str = "") -> Layout:
    return Layout(title, {**TIME, **columns}, needs, lambda rows: (), never=never, telling=None, skip=skip)


_RESULT = "It is a result of QSE Shadow, not an input."
_LINES = {**names("qse"), "charge": "charge", "statement": "statement", "version": "version"}

LAYOUTS = (
    _known(
        "Ancillary service plan (NP4-33-CD)",
        {**names("service"), "quantity": "Quantity"},
        "day hour service quantity",
        "No charge is worked out from it.",
        never="QSE.*|RESOURCE.*|DIRECTION|BUY.*|SIDE|COUNTERPARTY|OPERATING.*|DATE",
    ),
    _known(
        "Current operating plan",
        {**names("qse", "resource"), "limit": "High Emergency Limit", "status": "Status"},
        "day hour resource limit",
        "It is a plan; settlement uses telemetry.",
    ),
    _known(
        "Expected charges",
        {**_LINES, "amount": "amount", "missing": "missing", "note": "note"},
        "day charge amount missing",
        _RESULT,
    ),
    _known("Reconciliation", {**_LINES, "ours": "expected", "theirs": "stated"}, "day charge ours theirs", _RESULT),
    _known(
        "Bids to replay",
        {**names("qse", "service"), "bid": "bid", "mw": "mw", "price": "price", "block": "block", "link": "link"},
        "day hour bid service mw price",
        "Open it on the Replay page.",
        never="DIRECTION|BUY.*|SIDE",
    ),
)
