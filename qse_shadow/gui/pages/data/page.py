"""The import controls over tabs of what the workspace holds."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from qse_shadow.api import Shadow
from qse_shadow.api.data import ImportReport, Outcome
from qse_shadow.gui import dialogs
from qse_shadow.gui.extent import Extent
from qse_shadow.gui.pages.base import Page
from qse_shadow.gui.pages.data.history import HistoryTab, OverridesTab
from qse_shadow.gui.pages.data.importing import ImportPanel
from qse_shadow.gui.pages.data.inputs import InputsTab
from qse_shadow.gui.pages.data.mapping import MappingDialog
from qse_shadow.gui.pages.data.needs import NeedsTab
from qse_shadow.gui.pages.data.register import RegisterTab
from qse_shadow.gui.pages.data.report import Imported, ReportTab
from qse_shadow.gui.pages.tabbed import TabbedPage
from qse_shadow.gui.session import Session
from qse_shadow.market.clock import to_date
from qse_shadow.records import Canceled, Progress, ShadowError

_MIXING = (
    "The sample is open. Its prices and totals are made up and would be used with your data, "
    "and it is discarded when it closes.\n\nImport into a new workspace instead?"
)
_NEW_WORKSPACE, _ADD_TO_SAMPLE = "New workspace", "Add to the sample"


class DataPage(TabbedPage):
    follows_scope = False  # its tabs do
    follows_signs = False

    def __init__(self, session: Session) -> None:
        tabs: dict[str, tuple[str, Page]] = {
            "needs": ("What to get", NeedsTab(session)),
            "inputs": ("Inputs", InputsTab(session)),
            "resources": ("Resources", RegisterTab(session)),
            "overrides": ("Overrides", OverridesTab(session)),
            "history": ("History", HistoryTab(session)),
            "report": ("Import report", report := ReportTab(session)),
        }
        super().__init__(session, tabs)
        self.panel, self.report = ImportPanel(session), report
        self.tabs.setTabVisible(self.tabs.indexOf(report), False)  # until there is one
        self.body.setContentsMargins(12, 12, 12, 12)
        self.body.insertWidget(1, self.panel)
        self.panel.setProperty("screen_only", True)
        self.panel.paths_chosen.connect(self.import_files)
        self.panel.rescan_requested.connect(self.rescan)
        self.panel.mapping_requested.connect(self.map_columns)
        self.report.mapping_requested.connect(self.map_columns)

    def refresh(self) -> None:
        data = self.session.shadow.data
        self.load(lambda _: (data.qses(), data.watched_folder), lambda facts: self.panel.show_facts(*facts), "")

    def reveal(self, tab: str = "", paths: Sequence[Path] | None = None, back_to: str = "", **arguments: Any) -> None:
        """With `back_to`, the user stays on that page unless the import needs a look."""
        if paths is None:
            super().reveal(tab or ("inputs" if "code" in arguments else ""), **arguments)
            return
        if back_to:
            self.session.navigate(back_to)
        self.import_files(paths or dialogs.ask_files(self, "Import files"), **arguments)

    def import_files(self, paths: Sequence[Path], **given: Any) -> None:
        """`given` are options of `Data.import_files`, in place of those on the page."""
        options = {"qse": self.panel.qse, "own_only": self.panel.own_only.isChecked(), **given}
        if paths and self._belong_here(paths, options):
            data = self.session.shadow.data
            self._import(lambda progress: data.import_files(list(paths), progress=progress, **options))

    def _belong_here(self, paths: Sequence[Path], options: dict[str, Any]) -> bool:
        """Real awards at the sample's made-up prices would give amounts that look right and are not."""
        home = self.session.shadow.path
        if not self.session.is_sample or (home and all(path.is_relative_to(home.parent) for path in paths)):
            return True
        answer = dialogs.choose(self, _MIXING, _NEW_WORKSPACE, _ADD_TO_SAMPLE)
        if answer == _NEW_WORKSPACE:
            self.session.new_workspace_requested.emit({"paths": paths, **options})
        return answer == _ADD_TO_SAMPLE

    def rescan(self) -> None:
        self._import(self.session.shadow.data.rescan)

    def map_columns(self, path: Path | None = None) -> None:
        for chosen in [path] if path else dialogs.ask_files(self, "Choose a file to map", several=False):
            dialog = MappingDialog(self, self.session, chosen)
            dialog.mapped.connect(lambda mapping, chosen=chosen: self.import_files([chosen], mapping=mapping))
            dialog.open()

    def _import(self, work: Callable[[Progress], ImportReport]) -> None:
        session, is_elsewhere = self.session, not self.isVisible()

        def done(result: tuple[Imported, Extent | None]) -> None:
            imported, first_extent = result
            self.report.add(imported)
            self.tabs.setTabVisible(self.tabs.indexOf(self.report), True)
            if not is_elsewhere or imported.needs_a_look:
                self.tabs.setCurrentWidget(self.report)
            if is_elsewhere and imported.needs_a_look:
                session.navigate("data")
            session.notify(imported.summary)
            if first_extent:
                session.set_scope(first_extent.opening_scope(session.scope.qse))

        def failed(error: Exception) -> None:
            if isinstance(error, Canceled):
                text = "The import was canceled. No file is stored in part; History lists any that were finished."
                self.banner.say(text, "warn")
            elif isinstance(error, ShadowError):
                self.banner.say(str(error), "bad")
            if is_elsewhere:
                session.navigate("data")

        self.banner.hide()
        self.panel.follow(session.change(partial(_imported, session.shadow, work), done, failed, "Importing"))


def _imported(
    shadow: Shadow, work: Callable[[Progress], ImportReport], progress: Progress
) -> tuple[Imported, Extent | None]:
    """With the workspace's extent, if these are its first days."""
    was_empty, known = not shadow.data.days(), {each.name for each in shadow.data.learned_resources()}
    report, extent = work(progress), Extent.of(shadow)
    days = extent.telling({to_date(day) for file in report.having(Outcome.STORED) for day in file.days})
    resources = frozenset(each.name for each in shadow.data.learned_resources()) - known
    return Imported(report, days, resources), extent if was_empty and extent.days else None
