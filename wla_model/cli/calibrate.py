"""wla calibrate."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from wla_model.analysis.calibration.agreement import Comparison, compare_observations
from wla_model.analysis.calibration.fitting import fit_steps
from wla_model.analysis.calibration.rows import agreement_sheet, rate_sheet
from wla_model.analysis.calibration.surveys import surveys_of
from wla_model.analysis.calibration.unknowns import offered_rates
from wla_model.cli.output import Report, warned
from wla_model.cli.progress import followed
from wla_model.cli.sheets import sheet_text
from wla_model.files.project_file import read_project, write_project
from wla_model.project.calibration import FreeRate
from wla_model.project.model import Project
from wla_model.project.problems import InputError


def options(parser: ArgumentParser) -> None:
    """Add this command's options."""
    parser.add_argument("file", metavar="FILE", help="a project file (.wla) with observations")
    what = parser.add_mutually_exclusive_group()
    text = "fit this rate or substance's decay, in place of the project's own list; may be repeated"
    what.add_argument("--rate", action="append", metavar="KEY", help=text)
    text = "only compare the observations with the river as it stands"
    what.add_argument("--no-fit", action="store_true", help=text)
    text = "keep this survey out of the fit, in place of the project's own choice; may be repeated"
    parser.add_argument("--hold-out", action="append", metavar="SURVEY", help=text)
    parser.add_argument("-o", "--output", metavar="PROJECT", help="write the project with the fitted rates")


def _free_rate(project: Project, key: str) -> FreeRate:
    offered = {one.substance or one.rate: one for one in offered_rates(project)}
    if key not in offered:
        raise InputError(f"This river has no rate '{key}' to fit. The choices are {', '.join(offered)}.")
    return offered[key]


def _as_asked(project: Project, rates: Sequence[str] | None, held_out: Sequence[str] | None) -> Project:
    calibration, surveys = project.calibration, surveys_of(project)
    if rates:
        calibration = calibration.changed(rates=[_free_rate(project, key) for key in dict.fromkeys(rates)])
    if held_out:
        if unknown := set(held_out) - surveys.keys():
            raise InputError(f"There is no survey '{min(unknown)}'. The surveys are {', '.join(surveys)}.")
        surveys = {name: one.changed(held_out=name in held_out) for name, one in surveys.items()}
        calibration = calibration.changed(surveys=calibration.surveys | surveys)
    return project.model_copy(update={"calibration": calibration})


def run(arguments: Namespace) -> Report:
    """Fit the rates, and say how well the river then matches its observations."""
    project, runs = read_project(arguments.file)
    if not project.observations:
        raise InputError("The project has no observations. Bring some in with `wla import --into`.")
    project = _as_asked(project, arguments.rate, arguments.hold_out)
    if arguments.no_fit:
        if arguments.output:
            raise InputError("With --no-fit there is nothing to write. Leave out -o.")
        now = compare_observations(project)
        data = {"statistics": [row.model_dump() for row in now.statistics], "warnings": now.warnings}
        return Report(
            data | _pairs(now),
            [sheet_text(agreement_sheet(project, {"": now.statistics}), 2), *warned(now.warnings)],
        )
    last = followed(fit_steps(project))[0]
    assert last.fit is not None
    fit = last.fit
    text = [
        sheet_text(rate_sheet(fit)),
        sheet_text(agreement_sheet(project, {"before": fit.before, "after": fit.after}), 2),
        *warned(fit.warnings),
    ]
    if arguments.output:
        write_project(arguments.output, last.project, runs)
    text.append(
        f"Wrote {arguments.output}."
        if arguments.output
        else "Nothing was saved. -o writes the fitted project."
    )
    return Report(fit.model_dump(mode="json") | _pairs(last.after), text)


def _pairs(comparison: Comparison) -> dict[str, object]:
    return {"pairs": [one._asdict() for one in comparison.pairs]}
