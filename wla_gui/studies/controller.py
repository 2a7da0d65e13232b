"""Runs studies, and holds what their panels share: the chosen study, the front on show and the pick."""

from collections.abc import Callable, Iterator
from functools import partial
from operator import methodcaller

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QAction, QKeySequence

from wla_gui.document import Document
from wla_gui.live import Companions, LiveResults
from wla_gui.results.parts import Note, notes_of
from wla_gui.seasonal.words import NO_APPLY
from wla_gui.studies.allocation import in_scenario
from wla_gui.studies.operations import adopt, free_study_name, new_study
from wla_gui.studies.pinning import Pinning
from wla_gui.studies.prices import price_text
from wla_gui.studies.solutions import Front, same_run
from wla_gui.studies.trying import Trying
from wla_gui.theme import icon
from wla_gui.worker import Worker
from wla_model.allocation.solution import InfeasibleError, Solution
from wla_model.analysis.choice import CURRENT, STALE, Choice
from wla_model.analysis.pins import alike
from wla_model.optimizers.run import Run, Snapshot
from wla_model.project.edits import Edit
from wla_model.project.model import Project
from wla_model.project.problems import InputError
from wla_model.project.studies import STUDY_KINDS, Seasonal, Study
from wla_model.project.wording import counted

_APPLY = "Make this solution the outfalls' current treatment"


class NoAllocationError(InputError):
    """An infeasible study, as the refusal that a `Worker` hands on."""

    def __init__(self, failure: InfeasibleError) -> None:
        super().__init__(failure.problem)
        self.closest = failure.closest


def search(project: Project, study: Study) -> Iterator[Snapshot]:
    """Start a study. Call it in the background."""
    from wla_model.optimizers.registry import start  # here, so that the window never waits for pymoo to load

    try:
        yield from start(project, study)
    except InfeasibleError as failure:
        raise NoAllocationError(failure) from failure


class StudyController(QObject):
    """One study runs at a time. Its result goes into `document.runs`."""

    started = Signal()
    ended = Signal()  # by then, what the run found is in the document
    progressed = Signal()  # `progress`, `status` or `notes` is new
    study_changed = Signal()  # another study is chosen, or the studies were edited
    front_changed = Signal()  # `front`, `overlays`, the runs, or which of them are stale
    pick_changed = Signal()

    def __init__(self, document: Document, live: LiveResults) -> None:
        super().__init__(document)
        self.document, self.live = document, live
        self.front: Front | None = None
        self.overlays: list[Front] = []
        self.picked: int | None = None
        self.solution: Solution | None = None  # the picked row's, the `reference`, a pin or the trial
        self.reference: str | None = None  # one of the front's `references`, on show in place of a row
        self._aside: tuple[Solution, Study] | None = None  # a pin or the trial, on show in place of a row
        self.progress, self.status = 0.0, ""
        self.running_name = ""  # of the study that runs, which need not stay the chosen one
        self._outcome: list[Note] = []  # of a run that left nothing to keep
        self._landmark: str | None = None  # that the pick follows as the front moves
        self._wants_pick = False
        self._study_name = ""
        self._stale: list[Run] = []
        self.worker = Worker(self, "The run")
        self._stopping = False
        self._recheck = QTimer(self, singleShot=True, interval=150)
        self._recheck.timeout.connect(self._check_runs)
        self.run_action = self._action("&Run", "play", "F5; Ctrl+R", self.run, "good")
        self.run_action.setToolTip("Run the chosen study (F5)")
        self.pause_action = self._action("&Pause", "pause", "Ctrl+F5", self._toggle_pause)
        self.stop_action = self._action("&Stop", "stop", "Shift+F5", self.stop, "error")
        self.stop_action.setToolTip("Stop, and keep the front so far (Shift+F5)")
        self.apply_action = self._action("Apply", "check", "", self.apply_solution)
        self.trying = Trying(self)
        self.pinning = Pinning(self)
        document.replaced.connect(self._replaced)
        document.edited.connect(self._edited)
        document.runs_changed.connect(self._runs_changed)
        document.units_changed.connect(self._offer_companions)
        self._replaced()

    def _action(
        self, text: str, glyph: str, keys: str, act: Callable[[], object], colour: str = "text"
    ) -> QAction:
        action = QAction(icon(glyph, colour), text, self)
        action.setShortcuts(QKeySequence.listFromString(keys) if keys else [])
        action.triggered.connect(act)
        return action

    # The studies

    @property
    def study(self) -> Study | None:
        """The chosen study."""
        studies = self.document.project.studies
        return studies.get(self._study_name) or next(iter(studies), None)

    def choose(self, name: str) -> None:
        """Choose the study to edit and to run."""
        self._study_name = name
        self.study_changed.emit()

    def add(self, kind: str) -> None:
        """Add a study of one of `STUDY_KINDS`, with its default settings."""
        self._put("Add a study", new_study(self.document.project, kind))

    def duplicate(self) -> None:
        """Add a copy of the chosen study."""
        if study := self.study:
            name = free_study_name(self.document.project, f"{study.id[:190]} copy")
            self._put("Duplicate a study", study.changed(id=name))

    def _put(self, label: str, study: Study) -> None:
        self.document.edit(label, lambda project: project.put(study))

    def delete(self) -> None:
        """Delete the chosen study. Its runs stay."""
        if study := self.study:
            self.document.edit("Delete a study", lambda project: project.put(remove=[study.ref]))

    def _edited(self, edit: Edit) -> None:
        if change := edit.tables.get("studies"):
            self.choose(change.put[-1].id if change.put else self._study_name)
        if self._outcome:
            self._outcome = []
            self.front_changed.emit()
            self.progressed.emit()
        if self.front and not self.front.feasible:
            self.show_run(self.document.runs[-1] if self.document.runs else None, pick=False)
        if self.document.runs:
            self._recheck.start()

    def _replaced(self) -> None:
        was_running = self.running
        self.worker.cancel()
        self._release()
        self.overlays, self._outcome, self._stale, self.solution = [], [], [], None
        last = self.document.runs[-1] if self.document.runs else None
        self.choose(last.study.id if last else "")
        self.show_run(last, pick=False)
        self._check_runs()
        if was_running:
            self.ended.emit()

    # Running

    @property
    def running(self) -> bool:
        """Whether a study is running, paused, or still putting its result together."""
        return self.worker.running

    @property
    def paused(self) -> bool:
        """Whether the run waits to be resumed."""
        return self.worker.job is not None and self.worker.job.paused

    def run(self) -> None:
        """Start the chosen study. A project that has none gets the default one."""
        if self.running:
            return
        if self.study is None:
            self.add(next(iter(STUDY_KINDS)))
        study = self.study
        assert study is not None
        self.worker.start(
            partial(search, self.document.project, study),
            self._finished,
            partial(self._refused, study),
            partial(self._progressed, study),
            methodcaller("result"),
        )
        self.progress, self.status, self._outcome = 0.0, "Preparing…", []
        self.running_name = study.id
        self.show_run(None)
        self.run_action.setEnabled(False)
        self._announce()
        self.started.emit()

    def _toggle_pause(self) -> None:
        if job := self.worker.job:
            (job.resume if job.paused else job.pause)()
            self._announce()

    def stop(self) -> None:
        """End the run, and keep the front so far. `ended` follows."""
        if self.running:
            self.worker.stop()
            self._stopping, self.status = True, "Stopping…"
            self._announce()

    def _announce(self) -> None:
        for action in (self.pause_action, self.stop_action):
            action.setEnabled(self.running and not self._stopping)
        text, glyph = ("Res&ume", "play") if self.paused else ("&Pause", "pause")
        if text != self.pause_action.text():
            self.pause_action.setText(text)
            self.pause_action.setIcon(icon(glyph))
        self.progressed.emit()

    def _progressed(self, study: Study, snapshot: Snapshot) -> None:
        self.progress = snapshot.progress
        if not self._stopping:
            self.status = f"{snapshot.message}, {counted(len(snapshot.front), 'solution')}"
        self._show(Front.of_snapshot(study, snapshot))

    def _release(self) -> None:
        self._stopping, self.status = False, ""
        self.run_action.setEnabled(True)

    def _finished(self, run: Run | None) -> None:
        self._release()
        if run is not None and run.solutions:
            self._show(Front.of_run(run))
            self.document.set_runs(f"Run {run.study.id}", (*self.document.runs, run))
        else:
            self._outcome = [Note("warning", "The run ended before it had found a solution.")]
            self._outcome += [Note("warning", text) for text in (run.warnings if run else ())]
            self._show(None)
        self.ended.emit()

    def _refused(self, study: Study, failure: InputError) -> None:
        self._release()
        front, self._outcome = None, notes_of(failure.problems)
        if isinstance(failure, NoAllocationError):
            shown = "The allocation that comes closest is shown below, on the map and on the profile."
            self._outcome.append(Note("muted", shown))
            front = Front.of_closest(study, failure.closest)
        self._show(front)
        self.ended.emit()

    @property
    def notes(self) -> list[Note]:
        """Why the last run gave nothing, or else what there is to say about the run on show."""
        run = self.front.run if self.front else None
        if self._outcome or run is None:
            return self._outcome
        stale = [Note("warning", f"{STALE} Run the study again.")] if self.is_stale(run) else []
        return stale + [Note("warning", text) for text in run.warnings]

    # The kept runs

    def is_stale(self, run: Run | None) -> bool:
        """Whether the river has changed since a run."""
        return any(same_run(run, other) for other in self._stale)

    def _check_runs(self) -> None:
        shown = self.front.run if self.front else None
        was_stale, before = self.is_stale(shown), list(map(id, self._stale))
        keys = [(run.inputs_hash, run.study.model_dump_json()) for run in self.document.runs]
        distinct = dict(zip(keys, self.document.runs, strict=True))
        current = {key: run.is_current(self.document.project) for key, run in distinct.items()}
        self._stale = [run for key, run in zip(keys, self.document.runs, strict=True) if not current[key]]
        if before != list(map(id, self._stale)):
            if self.is_stale(shown) and not was_stale:
                self.pick(None)  # whoever edits the river wants to see what the edit does
            self._offer_companions()
            self.front_changed.emit()
            self.progressed.emit()

    def _runs_changed(self) -> None:
        runs = self.document.runs
        self._follow_pins()
        kept = set(map(id, runs))
        self.overlays = [front for front in self.overlays if id(front.run) in kept]
        gone = self.front is None or (self.front.run is not None and id(self.front.run) not in kept)
        if gone and not self.running:
            before = self.front.run if self.front else None  # undoing a step leaves the run as it was
            twins = [
                run for run in runs if before and (run.started, run.study) == (before.started, before.study)
            ]
            self.show_run((twins or runs)[-1] if runs else None, pick=False)
        self._check_runs()
        self.front_changed.emit()

    def _follow_pins(self) -> None:
        """A run whose pins have changed stays on show, with its pick."""

        def renewed(front: Front) -> Front:
            run = next((run for run in self.document.runs if same_run(run, front.run)), front.run)
            return front if run is None or run is front.run else Front.of_run(run)

        self.overlays = list(map(renewed, self.overlays))
        before, self.front = self.front, self.front and renewed(self.front)
        if self.front and self.front is not before and self._aside and not self.trying.shown:
            self._pick_alike(self.front, self._aside[0])

    def _pick_alike(self, front: Front, solution: Solution) -> None:
        """Show a pin that may have been renamed since, or taken off."""
        if pins := [pin for pin in front.pins if alike(pin, solution)]:
            self.pick_aside(min(pins, key=lambda pin: pin is not solution), front.study)
        else:
            self.pick(next((row for row in range(len(front)) if alike(front.solution(row), solution)), None))

    def show_run(self, run: Run | None, *, pick: bool = True) -> None:
        """Put a run's front on show, with its compromise picked or with no pick."""
        self.picked, self._landmark, self._wants_pick, self._outcome = None, None, pick, []
        self._show(None if run is None else Front.of_run(run))

    def delete_run(self, run: Run) -> None:
        """Take a run out of the project, as a step that can be undone."""
        self.document.set_runs("Delete a run", (other for other in self.document.runs if other is not run))

    def extend_run(self, run: Run, longer: Run, row: int) -> None:
        """Put a run with one more solution in a kept run's place, as one undo step, and pick that row."""
        if not self.running:
            self.show_run(longer, pick=False)
            self.pick(row)
        runs = (longer if other is run else other for other in self.document.runs)
        self.document.set_runs("Step to a solution", runs)

    def is_overlaid(self, run: Run) -> bool:
        """Whether a run is laid over the front on show."""
        return any(front.run is run for front in self.overlays)

    def set_overlaid(self, run: Run, overlaid: bool) -> None:
        """Lay a run over the front on show, or take it off."""
        self.overlays = [front for front in self.overlays if front.run is not run]
        if overlaid:
            self.overlays.append(Front.of_run(run))
        self.front_changed.emit()

    # The pick

    def _show(self, front: Front | None) -> None:
        """Go on to another front, and keep the pick at its landmark or as near as it can be."""
        before, row = self.front, None
        if front and self._wants_pick:
            if self.picked is None or not before or before.axes != front.axes:
                self._landmark = front.favourite
            row = front.landmarks.get(self._landmark or "")
            if row is None and self._landmark:
                row = front.landmarks[front.favourite or ""]
            elif row is None and before and self.picked is not None:
                row = front.nearest(before.values[self.picked])
        self.front, self.picked, self.reference, self._aside = front, row, None, None
        self._show_pick()
        self.front_changed.emit()
        self._announce()

    def pick(self, row: int | None) -> None:
        """Show one of the front's solutions everywhere, or the current treatment again."""
        marks = self.front.landmarks if self.front else {}
        self._landmark = next((name for name, marked in marks.items() if marked == row), None)
        self.picked, self._wants_pick, self.reference, self._aside = row, row is not None, None, None
        self._show_pick()

    def pick_reference(self, name: str) -> None:
        """Show one of the front's `references` everywhere."""
        self.picked, self._landmark, self._wants_pick, self.reference = None, None, False, name
        self._aside = None
        self._show_pick()

    def pick_aside(self, solution: Solution, study: Study) -> None:
        """Show a pin or the trial everywhere, under its label."""
        self.picked, self._landmark, self._wants_pick, self.reference = None, None, False, None
        self._aside = solution, study
        self._show_pick()

    def way_back(self) -> Callable[[], None]:
        """What brings the solution that is on show now back, for as long as this front stays."""
        if aside := self._aside:
            return lambda: self._pick_alike(self.front, aside[0]) if self.front else self.pick(None)
        return (
            partial(self.pick_reference, self.reference)
            if self.reference
            else partial(self.pick, self.picked)
        )

    @property
    def name(self) -> str:
        """What the solution on show is called."""
        if self.front and self.picked is not None:
            return self.front.label(self.picked)
        return self.reference or (self._aside[0].label if self._aside else None) or CURRENT

    def _show_pick(self) -> None:
        front, before = self.front, self.solution
        if front and self.picked is not None:
            self.solution = front.solution(self.picked)
        elif front and self.reference:
            self.solution = front.references[self.reference]
        else:
            self.solution = self._aside[0] if self._aside else None
        mean = " (mean removal)" if isinstance(self.shown_study, Seasonal) else ""
        if self.solution is not None:
            days = getattr(self.shown_study, "after_days", None)
            when = "" if days is None else f", day {self.document.number(days, 'days')}"
            self.live.show_solution(self.solution, self.name + when + mean, days)
        elif before is not None:
            self.live.show_solution(None)
        self.apply_action.setEnabled(self.solution is not None and not mean)
        self.apply_action.setToolTip(NO_APPLY if mean else _APPLY)
        self._offer_companions()
        self.pick_changed.emit()

    def _offer_companions(self) -> None:
        front, solution = self.front, self.solution
        if front is None:
            self.live.set_companions(Companions())
            return
        bindings = solution.bindings if solution and not self.is_stale(front.run) else ()
        prices = {one: price_text(self.document, front.priced, one) for one in bindings}
        references = front.policies if solution else {}
        extremes = (
            {} if isinstance(front.study, Seasonal) else front.extremes
        )  # they would pass for steady ones
        self.live.set_companions(Companions(extremes, references, prices))

    @property
    def shown_study(self) -> Study | None:
        """The study that `solution` belongs to, as it was run. None with the current treatment on show."""
        if self._aside:
            return self._aside[1]
        return self.front.study if self.front and self.solution else None

    @property
    def choice(self) -> Choice:
        """The solution on show, with its name and its run. A trial belongs only to a run on today's river."""
        run = self.front.run if self.front and self.solution else None
        return Choice(self.name, self.solution, None if self.trying.shown and self.is_stale(run) else run)

    @property
    def shows_closest(self) -> bool:
        """Whether the solution on show is the one that comes closest in a study that is not feasible."""
        return self.picked is not None and self.front is not None and not self.front.feasible

    @property
    def allocation(self) -> Solution | None:
        """The picked solution as the map shows it: in a scenario, with that scenario's effluents alone."""
        solution, scenario = self.solution, self.live.scenario
        return in_scenario(solution, scenario) if solution and scenario else solution

    def apply_solution(self) -> None:
        """Make the picked solution the current treatment, as one undo step."""
        if (solution := self.allocation) is not None:
            adopt(self.document, solution)
