"""The commands and their options."""

import argparse
import csv
import importlib
from collections.abc import Sequence

from wla_model.version import __version__

_EXITS = "Exit status: 0 done, 2 bad input, 3 no feasible allocation. `wla-gui [FILE]` opens the window."

_WITH_OWN_OPTIONS = {
    "import": ("importing", "bring in GIS layers, tables, gauge records or a QUAL2Kw model"),
    "export": ("export", "write the network and its results for GIS, or the input tables as a workbook"),
    "lowflow": ("lowflow", "give design low flows, such as 7Q10, from a gauge's record"),
    "calibrate": ("calibrate", "fit rates to the observations"),
    "uncertainty": ("uncertainty", "give the chance of meeting each standard, and what matters most"),
    "permit": ("permit", "give each outfall's permit limits"),
    "report": ("report", "write a report as PDF, HTML or a workbook"),
}
"""The module and the help of each command whose module has `options`. Only the command in use is imported."""


def _removals(text: str) -> list[str]:
    """They stay text, since a plant's name may look like a number. One with a comma stands in double quotes."""
    return [part.strip() for part in next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True))]


def parser(argv: Sequence[str] = ()) -> argparse.ArgumentParser:
    """The parser for some arguments. Its result's `module` names the module of this package that does the work."""
    top = argparse.ArgumentParser(
        prog="wla", description="River waste load allocation.", epilog=_EXITS, allow_abbrev=False
    )
    top.add_argument("--version", action="version", version=f"River WLA {__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, text: str, *, reads: bool = True) -> argparse.ArgumentParser:
        one = commands.add_parser(name, help=text, description=text, epilog=_EXITS, allow_abbrev=False)
        one.set_defaults(module=name)
        if reads:
            one.add_argument("file", metavar="FILE", help="a project file (.wla)")
        one.add_argument("--json", action="store_true", help="print one JSON object, in SI units")
        return one

    example = command("example", "write an example project, or list the examples", reads=False)
    example.add_argument("name", nargs="?", metavar="NAME")
    example.add_argument("-o", "--output", metavar="FILE", help="where to write it (default: NAME.wla)")
    command("check", "count a project's elements, and list its problems")
    simulate = command("simulate", "give flow and quality at the checkpoints, with the current treatment")
    when = simulate.add_mutually_exclusive_group()
    when.add_argument("--after-days", type=float, metavar="N", help="the state on day N of the time run")
    when.add_argument("--in-time", action="store_true", help="every step of the project's time run")
    simulate.add_argument("--scenario", metavar="ID", help="the river as this scenario has it")
    simulate.add_argument("--balance", action="store_true", help="add each constituent's mass balance")
    simulate.add_argument("--causes", metavar="CHECKPOINT", help="add the oxygen deficit there, by cause")
    evaluate = command("evaluate", "give a study's objectives for one allocation")
    optimize = command("optimize", "run a study")
    for one in (evaluate, optimize):
        one.add_argument("--study", metavar="ID", help="may be left out if the project has only one")
    text = "a fraction for each cost curve, outfall after outfall, or the name of a plant option"
    evaluate.add_argument("--removal", type=_removals, required=True, metavar="X,X,...", help=text)
    optimize.add_argument(
        "--method", metavar="M", help="nsga2, amosa, exact, sdga or ga, in place of the study's own"
    )
    optimize.add_argument("--seed", type=int, metavar="N", help="in place of the study's own")
    optimize.add_argument(
        "--save", action="store_true", help="keep the run in the file, for the window to show"
    )
    for name, (module, text) in _WITH_OWN_OPTIONS.items():
        one = command(name, text, reads=False)
        one.set_defaults(module=module)
        if name in argv[:1]:
            importlib.import_module(f"wla_model.cli.{module}").options(one)
    return top
