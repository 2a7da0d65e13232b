"""The pages that show a whole seasonal run."""

from wla_gui.plots.seasonal.against_cost import AgainstCost
from wla_gui.plots.seasonal.traces import TracePlot
from wla_gui.seasonal.page import Page, offer
from wla_gui.studies.controller import StudyController
from wla_gui.studies.solutions import Front
from wla_model.allocation.solution import FIGURES

_MEASURES = {
    "Reliability": "reliability",
    "Resilience": "mean_spell_days",
    "Vulnerability": "mean_spell_peak",
}
_OTHERS = ("violated_days", "spells", "largest_violation")


class ReliabilityPage(Page):
    """How often, for how long and by how much the standard is missed: all three, or one measure alone."""

    def __init__(self, studies: StudyController) -> None:
        self.plots = [AgainstCost(studies, title) for title in _MEASURES]
        super().__init__(studies, *self.plots)
        self.measure = self.add_chooser("Measure", 14)
        self.tools += self.plots[0].buttons()

    def show_front(self, front: Front) -> None:
        """Draw a run, once it has been simulated in full."""
        if front.run is None:
            self.say("These come from the full simulation, once the study has ended or is stopped.")
            return
        choices = {"": "All three"} | {key: name for name, key in _MEASURES.items()}
        chosen = offer(self.measure, choices | {key: FIGURES[key].label for key in _OTHERS})
        keys = [key for key in ([chosen] if chosen else _MEASURES.values()) if key in front.columns]
        if not keys:
            self.say("This run does not have that measure.")
            return
        for plot, key in zip(self.plots, keys, strict=False):
            plot.show_measure(front, key)
        self.lay_out(
            len(keys),
            "Reliability, resilience (short spells of violation) and vulnerability (high peaks).",
        )


class ConvergencePage(Page):
    """The search within each budget, as it goes on."""

    def __init__(self, studies: StudyController) -> None:
        self.plot = TracePlot(studies.document)
        super().__init__(studies, self.plot)
        self.budget = self.add_chooser("Budget", 14)
        self.tools += self.plot.buttons()

    def show_front(self, front: Front) -> None:
        """Draw the traces of a run, or of one of its budgets."""
        traces = {self.plot.name_of(trace): trace for trace in front.traces if trace.rows}
        if not traces:
            self.say("The search has not begun." if front.run is None else "This run searched no budget.")
            return
        chosen = offer(self.budget, {"": "All budgets"} | {name: name for name in traces})
        self.plot.show_traces(list(traces.values()), list(traces).index(chosen) if chosen else None)
        growing = front.study.method == "sdga" and getattr(front.study, "policy", "") == "free"
        jumps = "The loss jumps as SDGA adds months: it counts only those so far."
        self.lay_out(1, jumps if growing else "")
