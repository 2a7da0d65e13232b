"""River WLA without the window. The names in `__all__` are its Python API, and are kept in later releases."""

import importlib
from typing import TYPE_CHECKING, Any

from wla_model.version import __version__

if TYPE_CHECKING:
    from wla_model.allocation.solution import InfeasibleError, Solution
    from wla_model.analysis.calibration.agreement import compare_observations
    from wla_model.analysis.calibration.fitting import calibrate
    from wla_model.analysis.choice import Choice, choose
    from wla_model.analysis.permit import PermitTable, permit_table
    from wla_model.analysis.uncertainty.ensemble import Ensemble
    from wla_model.analysis.uncertainty.running import run_ensemble
    from wla_model.files.examples import load_example
    from wla_model.files.imported import Imported
    from wla_model.files.importing import import_files
    from wla_model.files.project_file import read_project, write_project
    from wla_model.files.report.writing import write_report
    from wla_model.optimizers.registry import evaluate, optimize, start
    from wla_model.optimizers.run import Run, Snapshot
    from wla_model.project.channels import Backwater, Measured, Rating, Uniform
    from wla_model.project.checks import check
    from wla_model.project.constituents import Substance
    from wla_model.project.elements import Checkpoint, Node, Outfall, Reach, Weir, Withdrawal
    from wla_model.project.graph import to_graph
    from wla_model.project.model import Project
    from wla_model.project.observations import Observation
    from wla_model.project.problems import InputError, Problem
    from wla_model.project.scenarios import Scenario
    from wla_model.project.studies import (
        CostEquity,
        CostPerformance,
        LeastCost,
        LoadEquityStandard,
        MaxLoad,
        MultiPollutant,
        Robust,
        RobustEpsilon,
        Seasonal,
    )
    from wla_model.quality.history import History, simulate_in_time
    from wla_model.quality.results import Balance, Simulation
    from wla_model.quality.river import River, simulate

__all__ = [
    "Backwater",
    "Balance",
    "Checkpoint",
    "Choice",
    "CostEquity",
    "CostPerformance",
    "Ensemble",
    "History",
    "Imported",
    "InfeasibleError",
    "InputError",
    "LeastCost",
    "LoadEquityStandard",
    "MaxLoad",
    "Measured",
    "MultiPollutant",
    "Node",
    "Observation",
    "Outfall",
    "PermitTable",
    "Problem",
    "Project",
    "Rating",
    "Reach",
    "River",
    "Robust",
    "RobustEpsilon",
    "Run",
    "Scenario",
    "Seasonal",
    "Simulation",
    "Snapshot",
    "Solution",
    "Substance",
    "Uniform",
    "Weir",
    "Withdrawal",
    "__version__",
    "calibrate",
    "check",
    "choose",
    "compare_observations",
    "evaluate",
    "import_files",
    "load_example",
    "optimize",
    "permit_table",
    "read_project",
    "run_ensemble",
    "simulate",
    "simulate_in_time",
    "start",
    "to_graph",
    "write_project",
    "write_report",
]

_HOMES = {
    "allocation.solution": "InfeasibleError Solution",
    "analysis.calibration.agreement": "compare_observations",
    "analysis.calibration.fitting": "calibrate",
    "analysis.choice": "Choice choose",
    "analysis.permit": "PermitTable permit_table",
    "analysis.uncertainty.ensemble": "Ensemble",
    "analysis.uncertainty.running": "run_ensemble",
    "files.examples": "load_example",
    "files.imported": "Imported",
    "files.importing": "import_files",
    "files.project_file": "read_project write_project",
    "files.report.writing": "write_report",
    "optimizers.registry": "evaluate optimize start",
    "optimizers.run": "Run Snapshot",
    "project.channels": "Backwater Measured Rating Uniform",
    "project.checks": "check",
    "project.constituents": "Substance",
    "project.elements": "Checkpoint Node Outfall Reach Weir Withdrawal",
    "project.graph": "to_graph",
    "project.model": "Project",
    "project.observations": "Observation",
    "project.problems": "InputError Problem",
    "project.scenarios": "Scenario",
    "project.studies": (
        "CostEquity CostPerformance LeastCost LoadEquityStandard MaxLoad MultiPollutant Robust RobustEpsilon Seasonal"
    ),
    "quality.history": "History simulate_in_time",
    "quality.results": "Balance Simulation",
    "quality.river": "River simulate",
}


def __getattr__(name: str) -> Any:
    """Import each name when it is first used, so that `wla --help` and the window's first checks stay quick."""
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(importlib.import_module(f"wla_model.{module}"), name)
    raise AttributeError(f"module 'wla_model' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
