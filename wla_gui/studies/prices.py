"""Shadow prices and trade-off rates, in the user's units."""

from wla_gui.document import Document
from wla_gui.plots.axes import figure
from wla_gui.studies.solutions import Front
from wla_model.allocation.solution import Binding, Objective, Solution

_GAINS = {"cost": "Cost saved", "load_g_s": "Load gained", "do_standard": "Standard gained"}


def rate_shown(document: Document, rate: float, gain: str, loosened: str) -> float:
    """A stored gain for each stored unit, as the gain for each unit that is shown. Both are quantities."""
    return document.unit(gain).shown(rate) * document.unit(loosened).factor


def rate_unit(document: Document, gain: str, loosened: str) -> str:
    """Such as "M$/yr per mg/L"."""
    each = document.unit(loosened).symbol
    return (
        f"{document.unit(gain).symbol} per {f'1{each}' if each.startswith('/') else each or 'unit'}".strip()
    )


def rate_text(document: Document, rate: float, gain: str, loosened: str) -> str:
    """A rate with its unit."""
    return f"{figure(rate_shown(document, rate, gain, loosened))} {rate_unit(document, gain, loosened)}"


def price_caption(document: Document, front: Front, solution: Solution) -> str:
    """What a solution's shadow prices mean. Whole choices have none, so theirs are those of divisible ones."""
    outfalls = (document.project.outfalls.get(name) for name in solution.removal)
    stepped = any(removal.step for one in outfalls if one for removal in one.removal.values())
    divisible = ", if plants were divisible" if solution.plants else ", if removal had no steps" * stepped
    return f"{_GAINS.get(front.priced.key, 'Objective gained')} by a looser standard{divisible}"


def price_text(document: Document, objective: Objective, binding: Binding) -> str:
    """A shadow price with its unit."""
    return rate_text(
        document, binding.price, objective.quantity, document.project.variable(binding.key).quantity
    )
