"""The runs that the project keeps."""

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from wla_gui.forms.keys import OwnKeys
from wla_gui.forms.widgets import WhenShown, tip
from wla_gui.results.figures import PaleHighlight
from wla_gui.studies.controller import StudyController
from wla_gui.studies.solutions import started_at
from wla_gui.theme import icon
from wla_model.analysis.choice import STALE
from wla_model.optimizers.run import Run
from wla_model.project.methods import METHODS
from wla_model.project.wording import counted

_ROWS_IN_SIGHT = 3


def _details(run: Run) -> str:
    if run.by_hand:
        return f"Set by hand, and judged as by a study of the kind '{run.study.title}'."
    seed = f", seed {run.study.seed}" if hasattr(run.study, "seed") and run.study.method != "exact" else ""
    return (
        f"{run.study.title}, by {METHODS[run.study.method]}{seed}. "
        f"{counted(run.evaluations, 'evaluation')} in {run.seconds:.1f} s, with version {run.version}."
    )


class RunList(QListWidget):
    """Newest first. The current row is the run on show."""

    def __init__(self, studies: StudyController) -> None:
        super().__init__()
        self.studies = studies
        self._listed: list[tuple[int, bool]] = []
        self._runs: list[Run] = []
        self.setAccessibleName("Runs")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setItemDelegate(PaleHighlight(self))
        self.setIconSize(QSize(18, 18))
        self.delete_action = OwnKeys(self).add("Delete the run", "delete-outline", "Del", self._delete)
        self.itemSelectionChanged.connect(self._chosen)
        self._update = WhenShown(self, self._refresh, studies.front_changed, studies.started, studies.ended)

    def _selected(self) -> Run | None:
        return next((self._runs[index.row()] for index in self.selectedIndexes()), None)

    def _chosen(self) -> None:
        if run := self._selected():
            self.studies.show_run(run)

    def _delete(self) -> None:
        if run := self._selected():
            self.studies.delete_run(run)

    def _add(self, run: Run) -> None:
        stale = self.studies.is_stale(run)
        facts = [started_at(run), "set by hand" if run.by_hand else counted(len(run.solutions), "solution")]
        facts += [counted(len(run.pins), "pin")] if run.pins else []
        facts += ["river has changed"] if stale else [] if run.complete else ["stopped early"]
        glyph = ("check-circle-outline", "good") if run.complete else ("stop-circle-outline", "muted")
        item = QListWidgetItem(icon(*(("alert", "warning") if stale else glyph)), "", self)
        item.setText(f"{run.study.id}\n{' · '.join(facts)}")
        item.setSizeHint(QSize(1, self._row_height()))
        early = "" if run.complete else "It was stopped early."
        item.setToolTip(tip(run.study.id, _details(run), early, STALE if stale else ""))

    def _row_height(self) -> int:
        return 2 * self.fontMetrics().lineSpacing() + 6

    def _refresh(self) -> None:
        studies, runs = self.studies, list(reversed(self.studies.document.runs))
        listed = [(id(run), studies.is_stale(run)) for run in runs]
        shown = studies.front.run if studies.front else None
        with QSignalBlocker(self):
            if listed != self._listed:
                self._listed, self._runs = listed, runs
                self.clear()
                for run in runs:
                    self._add(run)
            self.setCurrentRow(next((row for row, run in enumerate(runs) if run is shown), -1))
        self.setFixedHeight(
            min(max(len(runs), 1), _ROWS_IN_SIGHT) * self._row_height() + 2 * self.frameWidth()
        )
        self.setEnabled(not studies.running)
        self.delete_action.setEnabled(shown is not None)
