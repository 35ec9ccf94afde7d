"""The Replay page: the bid stack, the clearing price, and our awards against ERCOT's."""

from qse_shadow.gui.pages.replay.page import ReplayPage
