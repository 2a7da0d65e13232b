"""All that is needed to make the same result again."""

from collections.abc import Iterator

from wla_model.analysis.uncertainty.ensemble import Ensemble
from wla_model.files.report.document import Block, Head, Paragraph, Table
from wla_model.files.report.facts import Facts
from wla_model.optimizers.run import Run
from wla_model.project.methods import METHODS
from wla_model.version import __version__


def _of_run(facts: Facts, run: Run) -> Iterator[tuple[str, str]]:
    seed = None if run.study.method == "exact" else getattr(run.study, "seed", None)
    yield "Inputs' hash at the run", run.inputs_hash + (", which differs" if facts.stale else ", the same")
    if run.by_hand:
        return
    yield "Random seed", "None: the method is exact" if seed is None else str(seed)
    yield "Run by", f"River WLA {run.version}"
    yield "Run started", run.started.replace("T", " ").replace("+00:00", " UTC")
    yield "Run ended", f"{'Complete' if run.complete else 'Stopped early'}, after {run.seconds:.1f} s"
    yield "Evaluations", f"{run.evaluations:,}"


def blocks(facts: Facts) -> Iterator[Block]:
    """The hashes, the versions, the seed and the study's settings."""
    project, study, run = facts.project, facts.study, facts.run
    yield Paragraph(
        "The inputs' hash is a digest of every value that the allocation depends on. Notes, the drawing, observations "
        "and the settings of uncertainty and permits do not count. "
        "The same inputs, settings, seed and version give the same result."
    )
    rows = [("Project", project.name), ("Allocation", facts.name)]
    if facts.by_hand:
        rows.append(("Origin", "Set by hand. The study below only judged it."))
    elif run and facts.row is not None:
        rows.append(("Number on the front", f"{facts.row + 1} of {len(run.solutions)}"))
    rows += [("Report by", f"River WLA {__version__}"), ("Inputs' hash", project.inputs_hash(study))]
    rows += _of_run(facts, run) if run else ()
    if isinstance(facts.ensemble, Ensemble):
        rows.append(
            ("Uncertainty", f"{facts.ensemble.samples:,} samples, with the seed {project.uncertainty.seed}")
        )
    yield Table("The result", [Head("Item"), Head("Value")], rows)
    if study:
        unused = {"id", "kind", "seed", *METHODS} - {study.method}
        rows = [("Name", study.id), ("Kind", study.title)]
        rows += [(label, text) for label, text, _ in facts.words.settings(study, unused)]
        yield Table("The study's settings", [Head("Setting"), Head("Value")], rows)
