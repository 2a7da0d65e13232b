"""What is said of a seasonal solution."""

from collections.abc import Collection, Iterator

from wla_gui.document import Document
from wla_gui.results.parts import Note
from wla_model.allocation.solution import DIVERTED, Solution
from wla_model.analysis.seasonal import Saving, saving
from wla_model.optimizers.run import Run

Source = tuple[str, str]
"""An outfall, and the constituent that it removes or `DIVERTED`."""

MEAN_ONLY = (
    "The canvas, profile, time run and balance use its mean removal. The Seasons panel has the months."
)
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


def removal_label(document: Document, keys: Collection[str]) -> str:
    """What to call the removals of these constituents together."""
    first, *others = set(keys)
    if others:
        return "Removal"
    return "Diverted" if first == DIVERTED else f"{document.project.variable(first).label} removal"


def _saving_notes(document: Document, found: Saving) -> Iterator[Note]:
    rival = found.same_budget.objectives["loss"]
    share = found.loss_avoided / rival if rival else 0.0
    saves = found.constant is not None and found.money is not None and found.money > 0
    if found.constant and found.money and saves:
        cost = found.constant.objectives["cost"]
        yield Note(
            "good",
            f"Seasonality saves {document.text(found.money, 'cost', 3)} "
            f"({document.text(found.money / cost, 'fraction', 3)}): the cheapest constant removal found "
            f"that does as well costs {document.text(cost, 'cost', 3)}.",
        )
    elif found.constant is None:
        yield Note("good", "No constant removal found has so little loss.")
    if share > 1e-4:
        less = document.text(share, "fraction", 3)
        yield Note("good", f"The loss is {less} less than with the best constant removal that costs no more.")
    elif found.constant is not None and not saves:
        yield Note("muted", "Seasonality saves nothing here: a constant removal does as well for the money.")


def seasonal_remarks(document: Document, run: Run | None, solution: Solution) -> Iterator[Note]:
    """What a schedule saves against constant removal, and what the steady views make of it."""
    if solution.schedule is None:
        return
    if run and any(solution is one for one in run.solutions) and (found := saving(run, solution)):
        yield from _saving_notes(document, found)
    yield Note("muted", MEAN_ONLY)
