"""What needs a person, over every day of a workspace."""

from qse_shadow.reconcile.review import NAMELESS
from qse_shadow.reports.inbox.item import Item, ItemKind
from qse_shadow.reports.inbox.listing import Inbox
