"""What is said of a seasonal solution."""

from collections.abc import Collection, Iterator

from wla_gui.document import Document
from wla_gui.results.parts import Note
from wla_model.allocation.solution import DIVERTED, Schedule, Solution
from wla_model.analysis.seasonal import Saving, saving
from wla_model.optimizers.run import Run
from wla_model.project.wording import counted

Source = tuple[str, str]
"""An outfall, and the constituent that it removes or `DIVERTED`."""

MEAN_ONLY = "The canvas, profile, time run and balance take only its mean removal. Its months are in Seasons."
NO_APPLY = "A seasonal solution cannot be applied: the current treatment has no months and no ponds."


def source_names(document: Document, sources: Collection[Source]) -> dict[str, Source]:
    """Sources by their outfalls' names, with what each removes unless that is the same for all."""
    alike = len({key for _, key in sources}) == 1
    return {
        name if alike else f"{name}: {'pond' if key == DIVERTED else document.project.variable(key).label}": (
            name,
            key,
        )
        for name, key in sources
    }


def busiest(schedule: Schedule, sources: dict[str, Source]) -> str:
    """The name of the source that removes the most, and so has the most to show."""
    totals = {name: sum(schedule.removal[outfall][key]) for name, (outfall, key) in sources.items()}
    return max(totals, key=totals.__getitem__)


def removal_label(document: Document, keys: Collection[str]) -> str:
    """What to call the removals of these constituents together."""
    first, *others = set(keys)
    if others:
        return "Removal"
    return "Diverted" if first == DIVERTED else f"{document.project.variable(first).label} removal"


def _saving_notes(document: Document, found: Saving) -> Iterator[Note]:
    """Only the run's own constant removals are known, so each is named by its cost."""

    def money(value: float) -> str:
        return document.text(value, "cost", 3).replace(" ", "\N{NO-BREAK SPACE}")

    def share(part: float, whole: float) -> str:
        return document.text(part / whole, "fraction", 3).replace(" ", "\N{NO-BREAK SPACE}")

    rival = found.same_budget.objectives
    if found.constant and found.money and found.money > 1e-9 * found.constant.objectives["cost"]:
        cost = found.constant.objectives["cost"]
        yield Note(
            "good",
            f"Seasonality saves up to {money(found.money)} ({share(found.money, cost)}): the cheapest constant "
            f"removal of this run with no more loss costs {money(cost)}.",
        )
    elif found.constant is None and found.loss_avoided > 0:
        yield Note(
            "good",
            f"No constant removal of this run has so little loss. This has {share(found.loss_avoided, rival['loss'])} "
            f"less than the best that costs no more ({money(rival['cost'])}).",
        )
    else:
        yield Note("muted", "Seasonality saves nothing here: a constant removal does as well for the money.")


def seasonal_remarks(document: Document, run: Run | None, solution: Solution) -> Iterator[Note]:
    """What a schedule saves against constant removal, and what the steady views make of it."""
    if solution.schedule is None:
        return
    if run and any(solution is one for one in run.solutions) and (found := saving(run, solution)):
        yield from _saving_notes(document, found)
    if days := solution.measures.get("violated_days"):
        yield Note("warning", f"It misses the standard on {counted(round(days), 'day')}.")
    yield Note("muted", MEAN_ONLY)
