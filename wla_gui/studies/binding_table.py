"""The places where a standard holds a solution back, with their shadow prices."""

from collections.abc import Sequence

from wla_gui.live import LiveResults
from wla_gui.results.figures import FigureTable, Row, bars_for
from wla_gui.studies.prices import rate_shown, rate_unit
from wla_model.allocation.solution import Binding, Objective
from wla_model.project.graph import main_stem
from wla_model.project.problems import Ref


class BindingTable(FigureTable):
    """A click or Enter shows the place on the map, and on the profile of its constituent and scenario."""

    def __init__(self, live: LiveResults) -> None:
        super().__init__(live.document, "Binding places")
        self.live = live
        self._bindings: Sequence[Binding] = ()
        self.chosen.connect(self._show_place)

    def show_bindings(self, bindings: Sequence[Binding], objective: Objective) -> None:
        """List places with what the objective would gain if the standard there were looser by one unit."""
        document, self._bindings = self.document, bindings
        variables = [document.project.variable(one.key) for one in bindings]
        units = [rate_unit(document, objective.quantity, variable.quantity) for variable in variables]
        prices = [
            rate_shown(document, one.price, objective.quantity, variable.quantity)
            for one, variable in zip(bindings, variables, strict=True)
        ]
        mixed, scenarios = len(set(units)) > 1, any(one.scenario for one in bindings)
        rows = []
        for one, variable, price, unit, bar in zip(
            bindings, variables, prices, units, bars_for(prices), strict=True
        ):
            place = one.checkpoint or f"{one.reach}, {document.text(one.at_m, 'distance', 3)}"
            standard = (
                f"{'DO' if one.key == 'do' else variable.label} {document.text(one.limit, variable.quantity)}"
            )
            rows.append(
                Row([place, *[one.scenario or ""] * scenarios, standard, price, *[unit] * mixed], bar=bar)
            )
        heading = "Shadow price" if mixed else f"Shadow price ({units[0]})"
        headings = ["Place", *["Scenario"] * scenarios, "Standard", heading, *["Unit"] * mixed]
        self.show_rows(headings, rows, headings.index(heading))

    def _show_place(self, row: int) -> None:
        document, binding = self.document, self._bindings[row]
        project, reach = document.project, Ref("reaches", binding.reach)
        if binding.reach not in project.reaches:
            document.notice.emit(f"{reach} is no longer in the river. Run the study again.")
            return
        if binding.reach not in document.route(project):
            document.set_route(main_stem(project, binding.reach))
        if binding.key in project.constituents():
            self.live.set_variable(binding.key)
        self.live.set_scenario(binding.scenario)
        checkpoint = project.checkpoints.get(binding.checkpoint or "")
        document.select([checkpoint.ref if checkpoint else reach])
        document.reveal_requested.emit((reach,))
        document.cursor_moved.emit((binding.reach, binding.at_m))
