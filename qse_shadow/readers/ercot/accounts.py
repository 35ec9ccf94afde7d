"""Which QSE an ERCOT account is. Statements, invoices and extracts give a number, not the QSE's short name."""

from collections.abc import Generator

from qse_shadow.readers.context import ReadContext
from qse_shadow.records import Memo, Note, Record

ACCOUNT = "account"


def remembered(context: ReadContext, topic: str) -> dict[str, str]:
    """What the workspace remembers on a topic, to which this import adds as it goes."""
    key = f"remembered {topic}"
    if key not in context.shared:
        context.shared[key] = dict(context.memory.get(topic, {}))
    return context.shared[key]


def qse_of_account(account: str, file: str, context: ReadContext) -> Generator[Record, None, str]:
    """Returns the QSE, or "" where nothing names it; yields what to remember and what to tell the analyst."""
    account = account.lstrip("0")  # file names pad the DUNS number
    accounts = remembered(context, ACCOUNT)
    known, given = accounts.get(account, ""), context.qse
    if known and given != known and given in accounts.values():
        return known  # both QSEs have their accounts, so the name given only filters
    if not given:
        if not known:
            text = f"The QSE of {f'account {account}' if account else 'this account'} is not known yet."
            yield Note(f"{text} The workspace will remember it if you name it once when importing.", file, "qse")
        return known
    if account:
        others = sorted(other for other, qse in accounts.items() if qse == given and other != account)
        if known and known != given:
            yield Note(f"Account {account} was remembered as {known}. It is now {given}.", file)
        elif others and not known:
            yield Note(f"Account {account} is taken for {given}, which also has account {others[0]}.", file)
        accounts[account] = given
        yield Memo(ACCOUNT, account, given)
    return given
