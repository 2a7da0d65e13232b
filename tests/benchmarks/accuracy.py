"""Prints the errors that the manual gives, against closed forms and peers."""

import tempfile
from collections import Counter, deque

import numpy as np

from tests.support import flow_peers as flow
from tests.support import quality_peers as quality
from tests.support.rivers import case, random_network
from tests.support.searches import Textbook, cost_at, sphere_points
from wla_model import CostPerformance, InputError, River, optimize
from wla_model.optimizers.amosa import amosa
from wla_model.optimizers.pareto import hypervolume
from wla_model.project.methods import AmosaSettings, Nsga2Settings


def show(label, coarse, fine=None):
    order = "" if fine is None else f"  order {np.log(coarse / fine) / np.log(4):.2f}"
    print(f"{label:44} {coarse:.1e}{order}")


def flows():
    profiles = (5, 4e-4), (0.9, 4e-4), (2, 0), (3, -1e-4)
    show(
        "M1, M2, H2, A2 by Runge-Kutta, m",
        *(max(flow.against_runge_kutta(*p, r) for p in profiles) for r in (1, 4)),
    )
    if flow.PROFILES.is_dir():
        show("rivr M1, m", flow.against_rivr("M1"))
        show("rivr M2, m", flow.against_rivr("M2"))
        show("rivr M2 beyond 200 ft, m", flow.against_rivr("M2", 200))
        show("SWASHES, m", max(flow.against_swashes("long", 0.033), flow.against_swashes("undulating", 0.03)))
    with tempfile.TemporaryDirectory() as folder:
        for label, error in zip(
            ("depth, m", "flow, share"), flow.against_swmm(flow.looped_network(), folder), strict=True
        ):
            show(f"SWMM {label}", error)


def qualities():
    show("Streeter-Phelps, mg/L", quality.sag())
    show("Streeter-Phelps with equal rates, mg/L", quality.sag(0.4, 0.4))
    show("Nitrogen chain, mg/L", quality.nitrogen_chain())
    show("Every process with dispersion, mg/L", quality.with_dispersion())
    show("Behind a dam, mg/L", quality.behind_a_dam(1), quality.behind_a_dam(4))
    show("Diffuse inflow, mg/L", quality.diffuse(6, 1), quality.diffuse(6, 4))
    show("Oxygen-limited, mg/L", quality.oxygen_limited(1), quality.oxygen_limited(4))
    show("Pulse at 0.5 h, share of peak", quality.pulse(0.5))
    show("Pulse at 0.1 h, share of peak", quality.pulse(0.1), quality.pulse(0.025))
    refused, errors = Counter(), []
    for seed in range(1000):
        try:
            balance = River(random_network(seed)).balance()
            errors.append(max(balance["water"].error, balance["tds"].error))
        except InputError as refusal:
            refused[refusal.problems[0].code] += 1
    show(f"Balance on {len(errors)} random networks, share", max(errors))
    print("Refused:", dict(refused))


def optimizers():
    project, levels = case("willamette"), (0.6, 0.8, 0.9)
    proven = optimize(project, method="exact")
    exact = np.array([cost_at(proven, level) for level in levels])
    print("Willamette, exact:", exact.round(3), f"{len(proven.solutions)} points in {proven.seconds:.1f} s")
    paper = Nsga2Settings.presets["Yandamuri et al. (2006)"]
    for label, settings in (
        ("NSGA-II", {}),
        ("the paper's settings", {"nsga2": paper}),
        ("AMOSA", {"method": "amosa"}),
    ):
        runs = [optimize(project, CostPerformance(id="s", seed=seed, **settings)) for seed in range(1, 6)]
        worst = np.max([[cost_at(run, level) for level in levels] for run in runs], axis=0)
        print(f"  worst of five seeds, {label}: {(100 * (worst / exact - 1)).round(2)} % more")
    sphere = sphere_points(13)
    for name, size, whole in (
        ("zdt1", 100, 2 / 3),
        ("dtlz2", 105, hypervolume(sphere, np.zeros(3), np.ones(3))),
    ):
        settings = AmosaSettings(moves=300, hard_limit=size)
        fronts = [deque(amosa(Textbook(name), settings, seed), maxlen=1)[0].objectives for seed in (1, 2, 3)]
        worst = min(hypervolume(front, 0 * front[0], 0 * front[0] + 1) for front in fronts)
        print(f"AMOSA on {name}, worst of three seeds: {worst / whole:.1%}")


if __name__ == "__main__":
    flows()
    qualities()
    optimizers()
