"""The changes that the study panels make to a project."""

from functools import partial
from itertools import count

from wla_gui.document import Document
from wla_model.allocation.solution import Solution
from wla_model.project.elements import Outfall
from wla_model.project.model import Project
from wla_model.project.problems import InputError, Ref
from wla_model.project.sources import Removal
from wla_model.project.studies import STUDY_KINDS, Study


def free_study_name(project: Project, stem: str) -> str:
    """The stem, with a number after it if a study has that name."""
    names = (stem if number == 1 else f"{stem[:190]} {number}" for number in count(1))
    return next(name for name in names if name not in project.studies)


def new_study(project: Project, kind: str) -> Study:
    """A study with its default settings, except that it looks everywhere on a river with no checkpoints."""
    record = STUDY_KINDS[kind]
    study = record.model_validate({"id": free_study_name(project, record.title)})
    return (
        study.changed(where="everywhere")
        if study.where == "checkpoints" and not project.checkpoints
        else study
    )


def _removing(outfall: Outfall, key: str, fraction: float) -> Outfall:
    removal = outfall.removal.get(key, Removal()).changed(current=min(max(fraction, 0.0), 1.0))
    return outfall.changed(removal=outfall.removal | {key: removal})


def _discharging(outfall: Outfall, key: str, concentration: float) -> Outfall:
    """Treatment gives the concentration where it can, so that the raw quality is not lost."""
    raw = outfall.concentration(key)
    if key != "do" and raw and concentration <= raw:
        return _removing(outfall, key, 1 - concentration / raw)
    if key in outfall.removal:
        outfall = _removing(outfall, key, 0.0)
    if key == "bod" and "bod5" in outfall.quality:
        key, concentration = "bod5", concentration / outfall.bod_ratio
    return outfall.changed(quality=outfall.quality | {key: concentration})


def with_solution(project: Project, solution: Solution) -> Project:
    """The project with a solution as its current treatment, for the constituents that it still has."""
    for name in (*solution.removal, *solution.effluent):
        if name not in project.outfalls:
            missing = Ref("outfalls", name)
            raise InputError(f"{missing} of this solution is no longer in the river. Run the study again.")
    used = project.constituents()
    for change, values in ((_removing, solution.removal), (_discharging, solution.effluent)):
        for name, by_key in values.items():
            for key in (key for key in by_key if key in used):
                project = project.put(change(project.outfalls[name], key, by_key[key]))
    return project


def adopt(document: Document, solution: Solution) -> str:
    """Make a solution the current treatment, as one undo step. Gives the notice that says how it went."""
    before = document.project
    if refusal := document.edit("Apply a solution", partial(with_solution, solution=solution)):
        return str(refusal)
    text = f"This solution is {'already' if document.project is before else 'now'} the current treatment."
    document.notice.emit(text)
    return text
