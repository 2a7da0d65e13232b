"""The line by which a dialog says which allocation it is about, and lets the user pick another."""

from wla_gui.inputs.dialog import Remark
from wla_gui.shell.dialogs import shortened
from wla_gui.studies.controller import StudyController
from wla_gui.studies.pick_bar import PickBar
from wla_model.analysis.choice import STALE

NOT_FEASIBLE = "The study found no feasible allocation. This is the one that comes closest."


class OnShow(Remark):
    """Its pick is the main window's. Its owner calls `refresh`."""

    def __init__(self, studies: StudyController) -> None:
        super().__init__()
        self._studies, self.picks = studies, PickBar(studies, summed_up=False)
        self.picks.pin.hide()
        self.picks.apply.hide()
        self.picks.setFixedWidth(36 * self.fontMetrics().averageCharWidth())
        self.line.insertWidget(0, self.picks)

    def refresh(self) -> None:
        """Say where the allocation comes from, and what is doubtful about that."""
        studies = self._studies
        run, study = studies.choice.run, studies.shown_study
        if studies.running:
            self.say("A study is running.", "warning")
        elif study is None:
            self.say("Pick a solution here." if studies.front else "Run a study for an allocation.", "muted")
        else:
            doubts = [NOT_FEASIBLE] * studies.shows_closest + [STALE] * studies.is_stale(run)
            doubts += ["The run was stopped early."] * (run is not None and not run.complete)
            origin = "Set by hand." if studies.trying.shown else f"Of the study '{shortened(study.id, 60)}'."
            self.say(" ".join([origin, *doubts]), "warning" if doubts else "muted")
