"""The import controls over tabs of what the workspace holds."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from qse_shadow.api.data import ImportReport, Outcome
from qse_shadow.gui import dialogs
from qse_shadow.gui.extent import Extent
from qse_shadow.gui.pages.base import Page
from qse_shadow.gui.pages.data.coverage import CoverageTab
from qse_shadow.gui.pages.data.history import HistoryTab, OverridesTab
from qse_shadow.gui.pages.data.importing import ImportPanel
from qse_shadow.gui.pages.data.inputs import InputsTab, StatementsTab
from qse_shadow.gui.pages.data.mapping import MappingDialog
from qse_shadow.gui.pages.data.register import RegisterTab
from qse_shadow.gui.pages.data.report import ReportTab
from qse_shadow.gui.pages.tabbed import TabbedPage
from qse_shadow.gui.session import Session
from qse_shadow.market.clock import to_date
from qse_shadow.records import Canceled, Progress, ShadowError
from qse_shadow.words import listed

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
            "coverage": ("Loaded and missing", CoverageTab(session)),
            "inputs": ("Inputs", InputsTab(session)),
            "statements": ("Statements", StatementsTab(session)),
            "resources": ("Resources", RegisterTab(session)),
            "overrides": ("Overrides", OverridesTab(session)),
            "history": ("History", HistoryTab(session)),
            "report": ("Import report", report := ReportTab(session)),
        }
        super().__init__(session, tabs)
        self.panel, self.report = ImportPanel(session), report
        self.body.setContentsMargins(12, 12, 12, 12)
        self.body.insertWidget(1, self.panel)
        self.panel.paths_chosen.connect(self.import_files)
        self.panel.rescan_requested.connect(self.rescan)
        self.panel.mapping_requested.connect(self.map_columns)
        self.report.mapping_requested.connect(self.map_columns)

    def refresh(self) -> None:
        data = self.session.shadow.data
        self.load(lambda _: (data.qses(), data.watched_folder), lambda facts: self.panel.show_facts(*facts), "")

    def reveal(self, tab: str = "", paths: Sequence[Path] | None = None, **arguments: Any) -> None:
        if paths is None:
            super().reveal(tab or ("inputs" if "code" in arguments else ""), **arguments)
        else:
            self.import_files(paths or dialogs.ask_files(self, "Import files"), **arguments)

    def import_files(self, paths: Sequence[Path], **given: Any) -> None:
        """`given` are options of `Data.import_files`, in place of those on the page."""
        options = {"qse": self.panel.qse, "own_only": self.panel.own_only.isChecked(), **given}
        if paths and self._belong_here(paths, options):
            data = self.session.shadow.data
            name = listed((path.name for path in paths), 1)
            self._import(name, lambda progress: data.import_files(list(paths), progress=progress, **options))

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
        self._import("the watched folder", self.session.shadow.data.rescan)

    def map_columns(self, path: Path | None = None) -> None:
        for chosen in [path] if path else dialogs.ask_files(self, "Choose a file to map", several=False):
            dialog = MappingDialog(self, self.session, chosen)
            dialog.mapped.connect(lambda mapping, chosen=chosen: self.import_files([chosen], mapping=mapping))
            dialog.open()

    def _import(self, name: str, work: Callable[[Progress], ImportReport]) -> None:
        shadow = self.session.shadow

        def done(result: tuple[ImportReport, Extent]) -> None:
            report, extent = result
            self.report.add(name, report)
            self.tabs.setCurrentWidget(self.report)
            self.session.notify(f"{report.summary}.")
            days = {to_date(day) for file in report.having(Outcome.STORED) for day in file.days}
            self.session.set_scope(extent.scope_showing(days, self.session.scope))

        def failed(error: Exception) -> None:
            if isinstance(error, Canceled):
                text = "The import was canceled. No file is stored in part; History lists any that were finished."
                self.banner.say(text, "warn")
            elif isinstance(error, ShadowError):
                self.banner.say(str(error), "bad")

        self.banner.hide()
        job = self.session.change(lambda progress: (work(progress), Extent.of(shadow)), done, failed, "Importing")
        self.panel.follow(job)
