"""The river as a study with a margin of safety or a reserve for growth sees it."""

from typing import Any

from wla_model.project.model import Project
from wla_model.project.permits import Margins
from wla_model.project.studies import Study


class _Guarded(Project):
    """It is never saved, and has the hash of the project that it was made from."""

    margins: Margins

    @property
    def held_back(self) -> Margins:
        return self.margins


def guarded(project: Project, study: Study | None) -> Project:
    """The project in which every load but oxygen counts for more, by the study's margins.

    Removals, effluents and costs keep their meaning: only what the river receives is larger.
    """
    if study is None or study.margins == project.held_back:
        return project
    values: dict[str, Any] = dict(project) | {"margins": study.margins}
    return _Guarded.model_construct(**values)
