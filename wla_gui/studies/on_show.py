"""The line by which a dialog says which allocation it is about."""

from wla_gui.inputs.dialog import Remark, button
from wla_gui.shell.dialogs import shortened
from wla_gui.studies.controller import StudyController
from wla_model.analysis.choice import STALE

NOT_FEASIBLE = "The study found no feasible allocation. This is the one that comes closest."


class OnShow(Remark):
    """With a front but no pick, it offers to pick. Its owner calls `refresh`."""

    def __init__(self, studies: StudyController) -> None:
        super().__init__()
        self._studies = studies
        self.pick_button = button(
            "Take the run's solution", "", self._pick, "Its compromise, or its only solution."
        )
        self.line.addWidget(self.pick_button)

    def _pick(self) -> None:
        if (front := self._studies.front) and front.favourite:
            self._studies.pick(front.landmarks[front.favourite])

    def refresh(self) -> None:
        """Name the allocation, and say what is doubtful about its origin."""
        studies = self._studies
        (name, solution, run), study = studies.choice, studies.shown_study
        self.pick_button.setVisible(bool(studies.front) and solution is None and not studies.running)
        if studies.running:
            self.say("A study is running. Wait for it, or stop it.", "warning")
        elif study is None:
            self.say(
                f"{name}. {'Pick a solution' if studies.front else 'Run a study'} for an allocation.", "muted"
            )
        else:
            doubts = [NOT_FEASIBLE] * studies.shows_closest + [STALE] * studies.is_stale(run)
            doubts += ["The run was stopped early."] * (run is not None and not run.complete)
            origin = "set by hand" if studies.trying.shown else f"of the study '{shortened(study.id, 60)}'"
            self.say(" ".join([f"{name}, {origin}.", *doubts]), "warning" if doubts else "muted")
