"""The Ebro from HydroRIVERS, with synthetic outfalls."""

import functools
import random
from pathlib import Path

from wla_model.files.importing import import_files
from wla_model.project.operations.defaults import new_outfall, rough_flows, rounded
from wla_model.project.sources import Bounds
from wla_model.project.studies import LeastCost

GIS = Path(__file__).parents[3] / "shared" / "data" / "gis"
EBRO = GIS / "Ebro_rivers.shp"


@functools.cache
def ebro(outfalls=200, seed=1):
    """5,021 reaches at a fifth of their mean flow, with a `least_cost` study called "cheapest"."""
    project = import_files([EBRO], answers={"flow_share": "0.2"}).project
    flows, chance = rough_flows(project), random.Random(seed)
    sites = chance.sample([reach for reach in project.reaches if flows[reach.id] > 0.3], outfalls)
    works = []
    for number, reach in enumerate(sites):
        flow = rounded(min(chance.uniform(0.02, 0.1) * flows[reach.id], 1.5))
        at_m = round(chance.random() * reach.length_m)
        works.append(new_outfall(f"Works {number + 1}", reach.id, at_m, flow, number % 3))
    project = project.changed(standards={"do": Bounds(min=6.0)})
    return project.put(*works, LeastCost(id="cheapest", where="everywhere"))
