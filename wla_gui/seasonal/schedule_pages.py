"""The pages that show a solution's schedule."""

import numpy as np

from wla_gui.plots.seasonal.by_month import ByMonthPlot
from wla_gui.plots.seasonal.calendar import Calendar, CalendarPlot
from wla_gui.plots.seasonal.storage import StoragePlot
from wla_gui.results.figures import FigureTable, Row, bars_for
from wla_gui.seasonal.page import Page, offer
from wla_gui.seasonal.words import Source, busiest, removal_label, source_names
from wla_gui.studies.controller import StudyController
from wla_gui.studies.solutions import Front
from wla_model.allocation.solution import Schedule, Solution
from wla_model.analysis.seasonal import by_month
from wla_model.project.months import NAMES
from wla_model.project.problems import Ref

_ALL, _MEAN = "all", "mean"


class _SchedulePage(Page):
    def show_pick(self, front: Front, solution: Solution) -> None:
        schedule = solution.schedule
        if schedule and (sources := [(name, key) for name, keys in schedule.removal.items() for key in keys]):
            self.show_schedule(front, solution, schedule, source_names(self.document, sources))
        else:
            self.say("This solution sets nothing at any outfall.")

    def show_schedule(
        self, front: Front, solution: Solution, schedule: Schedule, sources: dict[str, Source]
    ) -> None:
        raise NotImplementedError


class CalendarPage(_SchedulePage):
    """Every month, one year, or the mean of the years. A policy that repeats has only its twelve months."""

    def __init__(self, studies: StudyController) -> None:
        self.plot = CalendarPlot(studies.document)
        super().__init__(studies, self.plot)
        self.span = self.add_chooser("Months", 11)
        self.tools += self.plot.buttons()

    def show_schedule(
        self, front: Front, solution: Solution, schedule: Schedule, sources: dict[str, Source]
    ) -> None:
        months, years = schedule.months, {str(year): str(year) for year in schedule.months.years}
        choices = {_ALL: "All months"} | ({_MEAN: "Mean of the years"} | years if len(years) > 1 else {})
        repeats = getattr(front.study, "policy", "free") != "free"
        span = offer(self.span, {_MEAN: "Each year"} if repeats else choices)
        if span == _MEAN:
            columns = np.unique(months.in_year)
            shares = np.array([by_month(schedule, *source)[0] for source in sources.values()])
            names = [NAMES[month] for month in columns]
        else:
            columns = np.arange(len(months)) if span == _ALL else np.flatnonzero(months.years == int(span))
            shares = np.array([schedule.removal[name][key] for name, key in sources.values()])
            names = [f"{NAMES[months.in_year[month]]} {months.years[month]}" for month in columns]
        dated = len(columns) > len(NAMES)
        self.plot.show_calendar(
            Calendar(
                removal_label(self.document, [key for _, key in sources.values()]),
                {name: outfall for name, (outfall, _) in sources.items()},
                names,
                np.cumsum([0.0, *months.lengths]) if dated else np.arange(len(columns) + 1.0),
                shares[:, columns],
                schedule.start if dated else "",
            )
        )
        self.lay_out(1)


class ByMonthPage(_SchedulePage):
    """One source's mean and deviation in each month of the year."""

    def __init__(self, studies: StudyController) -> None:
        self.plot = ByMonthPlot(studies.document)
        super().__init__(studies, self.plot)
        self.source = self.add_chooser("Source", 11)
        self.follow_selection(self.source)
        self.tools += self.plot.buttons()

    def show_schedule(
        self, front: Front, solution: Solution, schedule: Schedule, sources: dict[str, Source]
    ) -> None:
        self.outfalls = {name: outfall for name, (outfall, _) in sources.items()}
        chosen = offer(self.source, {name: name for name in sources}, busiest(schedule, sources))
        figures = {name: by_month(schedule, *source) for name, source in sources.items()}
        self.plot.show_months(figures, chosen, removal_label(self.document, [sources[chosen][1]]))
        outfall, key = sources[chosen]
        self.lay_out(
            1, "" if any(schedule.removal[outfall][key]) else f"{chosen} removes nothing in any month."
        )


class PondPage(_SchedulePage):
    """The area and cost of each pond, beside the water that it holds."""

    def __init__(self, studies: StudyController) -> None:
        self.table, self.plot = FigureTable(studies.document, "Ponds"), StoragePlot(studies.document)
        super().__init__(studies, self.table, self.plot)
        self.pond = self.add_chooser("Pond", 9)
        self.follow_selection(self.pond)
        self.tools += [*self.table.buttons(), *self.plot.buttons()]

    def show_schedule(
        self, front: Front, solution: Solution, schedule: Schedule, sources: dict[str, Source]
    ) -> None:
        document, areas = self.document, schedule.pond_m2
        if not areas:
            self.say("No outfall of this run has an evaporation pond. Add one under More in the Inspector.")
            return
        land, volume = document.unit("land"), document.unit("volume")
        figures = [
            (land.shown(area), volume.shown(max(schedule.storage_m3[name])), solution.costs.get(name, 0.0))
            for name, area in areas.items()
        ]
        rows = [
            Row([name, *own], Ref("outfalls", name), bar)
            for name, own, bar in zip(areas, figures, bars_for([*areas.values()]), strict=True)
        ]
        total = Row(["Total", sum(own[0] for own in figures), "", sum(own[2] for own in figures)], bold=True)
        columns = ("Area", "land"), ("Peak", "volume"), ("Cost", "cost")
        self.table.show_rows(["Outfall", *(document.heading(*one) for one in columns)], [total, *rows], 1)
        self.outfalls = {name: name for name in areas}
        chosen = offer(self.pond, {"": "All ponds"} | self.outfalls)
        built = [name for name, area in areas.items() if area > 0]
        if chosen or built:
            self.plot.show_storage(schedule, [chosen] if chosen else built)
        else:
            self.plot.say("This solution diverts no water, and so builds no pond.")
        self.lay_out(2)
