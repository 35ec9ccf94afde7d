"""Small building blocks. None of them shows text as HTML."""

from qse_shadow.gui.widgets.controls import (
    Caption,
    DayEdit,
    ElidedLabel,
    ViewSwitch,
    button,
    combo,
    hbox,
    label,
    menu_button,
    restyle,
    scrolling,
    set_choices,
    splitter,
    tool_button,
    vbox,
)
from qse_shadow.gui.widgets.panels import Banner, Card, EmptyState, StatCard
