"""The kinds of element that the panels list, and what they do to any of them."""

from collections.abc import Sequence
from typing import NamedTuple

from wla_gui.document import Document
from wla_model.project.constituents import Substance
from wla_model.project.elements import Checkpoint, Node, Outfall, Reach, Weir, Withdrawal
from wla_model.project.model import NETWORK_KINDS
from wla_model.project.observations import Observation
from wla_model.project.operations.removal import delete
from wla_model.project.problems import NOUNS, Ref
from wla_model.project.table import Element
from wla_model.project.wording import counted


class Kind(NamedTuple):
    """The class of a table's elements, and their icon."""

    record: type[Element]
    glyph: str


KINDS = {
    "reaches": Kind(Reach, "waves"),
    "outfalls": Kind(Outfall, "factory"),
    "checkpoints": Kind(Checkpoint, "flag-variant-outline"),
    "withdrawals": Kind(Withdrawal, "water-pump"),
    "weirs": Kind(Weir, "waterfall"),
    "observations": Kind(Observation, "test-tube"),
    "nodes": Kind(Node, "circle-outline"),
    "substances": Kind(Substance, "flask-outline"),
}
RIVER_GLYPH = "tune-variant"
MARKS = {"error": "alert-circle", "warning": "alert"}
"""The icon of each severity, which is also the name of its colour."""


def reveal(document: Document, refs: Sequence[Ref]) -> None:
    """Have the canvas zoom to those of the elements that it draws."""
    if drawn := tuple(ref for ref in refs if ref.kind in NETWORK_KINDS and document.project.get(ref)):
        document.reveal_requested.emit(drawn)


def remove(document: Document, refs: Sequence[Ref]) -> None:
    """Delete elements as one undo step."""
    kinds = {ref.kind for ref in refs}
    if refs:
        what = counted(len(refs), NOUNS[kinds.pop()] if len(kinds) == 1 else "element")
        document.edit(
            f"Delete {refs[0].id if len(refs) == 1 else what}", lambda project: delete(project, refs)
        )


def add_substance(document: Document) -> Ref:
    """Define a conservative substance under a free name."""
    substance = Substance(id=document.project.free_name("Substance "))
    document.edit("Add a substance", lambda project: project.put(substance))
    return substance.ref
