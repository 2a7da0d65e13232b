"""Rivers to test on. All are synthetic, except the Willamette case."""

import json
from pathlib import Path

import numpy as np

from wla_model import Project
from wla_model.files.project_file import from_data
from wla_model.project.validation import validated

CASES = Path(__file__).parents[1] / "model" / "cases"
MEASURED = {"kind": "measured", "depth_m": 2.0, "area_m2": 40.0}


def case(name):
    """The project of a reference case."""
    return from_data(json.loads((CASES / f"{name}.json").read_text(encoding="utf-8"))["project"]).project


def build(**data):
    return validated(Project, data)


def trapezoid(width, side=0.0, n=0.03, kind="backwater"):
    return {"kind": kind, "bottom_width_m": width, "side_slope": side, "n": n}


def reach(name, start, end, length, channel, **more):
    return {"id": name, "from": start, "to": end, "length_m": length, "channel": channel} | more


def inflow(flow, **quality):
    return {"flow_m3s": flow, "quality": quality}


def placed(name, at_m, on="R", **more):
    return {"id": name, "reach": on, "at_m": at_m} | more


def single(
    length=100_000, flow=10.0, quality=None, channel=MEASURED, fall=10.0, depth=None, own=None, **more
):
    """One reach, "R". By default the water runs at 0.25 m/s and is 2 m deep, and saturation is 9 mg/L."""
    source = inflow(flow, **({"bod": 20, "do": 8} if quality is None else quality))
    nodes = [
        {"id": "top", "bed_m": fall, "inflow": source},
        {"id": "end", "x": length, "bed_m": 0, "depth_m": depth},
    ]
    reaches = [reach("R", "top", "end", length, channel, **(own or {}))]
    return build(**{"nodes": nodes, "reaches": reaches, "conditions": {"do_saturation_mg_l": 9}} | more)


def treatable(name, at_m, flow, bod, cost, step=None, **more):
    """An outfall whose BOD removal may run along a whole cost curve."""
    removal = {"bod": {"min": cost[0][0], "step": step, "cost": cost}}
    return placed(name, at_m, flow_m3s=flow, quality={"bod": bod, "do": 2}, removal=removal) | more


def stepped_river(seed, outfalls=3, step=0.1, **more):
    """A small problem that can be enumerated, with cost curves that are not convex."""
    random = np.random.default_rng(seed)
    sources = []
    for number in range(outfalls):
        cost = np.column_stack([[0.1, 0.35, 0.6, 0.9], np.cumsum(random.uniform(0.1, 2, 4))]).tolist()
        at_m, flow, bod = random.uniform((0, 0.2, 150), (60_000, 0.5, 450)).tolist()
        sources.append(treatable(f"D{number}", at_m, flow, bod, cost, step))
    data = {
        "quality": {"bod": 2, "do": 8.5},
        "rates": {"reaeration": 0.8},
        "outfalls": sources,
        "checkpoints": [placed(f"C{number}", 12_000 * number) for number in range(1, 9)],
        "standards": {"do": {"min": 7}},
    }
    return single(**data | more)


def _random_channel(random, kinds):
    kind = random.choice(kinds)
    if kind == "measured":
        return {"kind": kind, "depth_m": random.uniform(0.5, 3), "area_m2": random.uniform(10, 80)}
    if kind == "rating":
        keys = "velocity_coefficient", "velocity_exponent", "depth_coefficient", "depth_exponent"
        return {"kind": kind} | dict(
            zip(keys, random.uniform((0.1, 0.2, 0.3, 0.3), (0.3, 0.5, 0.8, 0.5)), strict=True)
        )
    return trapezoid(*random.uniform((3, 0, 0.02), (40, 3, 0.06)), kind=str(kind))


def random_network(
    seed, kinds=("backwater", "backwater", "backwater", "uniform", "rating", "measured"), **more
):
    """Loops, several headwaters and outlets, mixed channels, weirs, intakes and diffuse flow."""
    random = np.random.default_rng(seed)
    count = int(random.integers(3, 14))
    pairs = [(node, int(random.integers(node + 1, min(node + 4, count)))) for node in range(count - 1)]
    pairs += [
        tuple(sorted(random.choice(count, 2, replace=False).tolist())) for _ in range(random.integers(0, 5))
    ]
    pairs += [(int(random.integers(1, count - 1)), count + extra) for extra in range(random.integers(0, 3))]

    def quality(most):
        values = random.uniform(0, (most, 9, most / 5, 500, 50))
        return dict(zip(("bod", "do", "nh4", "tds", "tss"), values.tolist(), strict=True))

    beds = -np.cumsum(random.uniform(0.1, 2, count + 2))
    beds[count:] = beds[count - 1]
    ends = {end for _, end in pairs}
    nodes = [
        {"id": f"N{node}", "x": 1000.0 * node, "bed_m": float(beds[node])}
        for node in sorted({*ends, *range(count)})
    ]
    for node in range(count):
        if node not in ends or random.random() < 0.2:
            nodes[node]["inflow"] = {"flow_m3s": random.uniform(2, 30), "quality": quality(5)}
    reaches, things = [], {"outfalls": [], "weirs": [], "withdrawals": [], "checkpoints": []}
    for number, (start, end) in enumerate(pairs):
        name, length = f"R{number}", float(random.uniform(500, 15_000))
        divides = sum(other == start for other, _ in pairs) > 1
        channel = _random_channel(random, [kind for kind in kinds if not (divides and kind == "measured")])
        own = {"rates": {"dispersion": [0, 0, 30.0, "seo_cheong"][random.integers(4)]}}
        if random.random() < 0.25:
            own["diffuse"] = {"flow_m3s": random.uniform(-0.01 * (not divides), 1), "quality": quality(10)}
        reaches.append(reach(name, f"N{start}", f"N{end}", length, channel, **own))
        places = random.choice([0.0, length, *random.uniform(0, length, 4)], 4).tolist()
        things["checkpoints"].append(placed(f"C{number}", places[0], name))
        if random.random() < 0.6:
            things["outfalls"].append(
                placed(f"D{number}", places[1], name, **inflow(random.uniform(0, 1), **quality(200)))
            )
        if random.random() < 0.15:
            things["weirs"].append(placed(f"W{number}", places[2], name, height_m=random.uniform(0.3, 3)))
        if random.random() < 0.15 and not divides:
            things["withdrawals"].append(
                placed(f"T{number}", places[3], name, flow_m3s=random.uniform(0, 0.01))
            )
    return build(**{"nodes": nodes, "reaches": reaches, "rates": {"sod_g_m2_day": 0.5}} | things | more)


def braided(reaches, seed=0):
    """Backwater channels: tributaries join a long stem, and every other reach is one side of an island."""
    random = np.random.default_rng(seed)
    units = reaches // 4
    nodes, links, outfalls = [], [], []
    for unit in range(units):
        top, flow = 0.6 * (units - unit), 20 + 0.02 * unit
        first, fork, last, side = f"A{unit}", f"B{unit}", f"A{unit + 1}", f"S{unit}"
        nodes += [
            {"id": first, "x": 2000.0 * unit, "bed_m": top}
            | ({} if unit else {"inflow": inflow(20, bod=2, do=8)}),
            {"id": fork, "x": 2000.0 * unit + 1000, "bed_m": top - 0.3},
            {"id": side, "x": 2000.0 * unit, "y": 1000, "bed_m": top, "inflow": inflow(0.01, bod=2, do=8)},
        ]
        ways = (first, fork, flow), (fork, last, flow / 2), (fork, last, flow / 3), (side, fork, 2)
        for number, (start, end, width) in enumerate(ways):
            channel = trapezoid(width * random.uniform(0.8, 1.2), 1.5)
            links.append(reach(f"R{unit}.{number}", start, end, random.uniform(900, 1300), channel))
        outfalls.append(placed(f"D{unit}", 500, f"R{unit}.1", **inflow(0.01, bod=100, do=2)))
    nodes.append({"id": f"A{units}", "x": 2000.0 * units, "bed_m": 0, "depth_m": 2})
    return build(nodes=nodes, reaches=links, outfalls=outfalls, rates={"dispersion": 10})


def tree(reaches, outfalls, seed=0):
    """Uniform channels that fork upstream at random, with treatable outfalls on the larger ones."""
    random = np.random.default_rng(seed)
    below, tips = [0, 0], [1]  # reach n runs from node n to the node `below[n]`
    while len(below) <= reaches:
        node = tips.pop(random.integers(len(tips)))
        for _ in range(min(2, reaches + 1 - len(below))):
            tips.append(len(below))
            below.append(node)
    flow = np.bincount(tips) * 0.1
    for number in range(reaches, 0, -1):
        flow[below[number]] += flow[number]
    nodes, links = [{"id": "N0", "bed_m": 0.0}], []
    for number, size in enumerate(flow[1:].tolist(), 1):
        length, end = random.uniform(1500, 7000), nodes[below[number]]
        bed = end["bed_m"] + length * 1e-3 / size**0.3
        nodes.append({"id": f"N{number}", "x": 100.0 * number, "y": 100 * bed, "bed_m": bed})
        channel = trapezoid(5 * size**0.5, 1.5, 0.035, "uniform")
        links.append(reach(f"R{number}", f"N{number}", end["id"], length, channel))
    for number in tips:
        nodes[number]["inflow"] = inflow(0.1, bod=2, do=8.5)
    sites = random.choice(1 + np.argsort(-flow[1:])[: 3 * outfalls], outfalls, replace=False).tolist()
    cost = [[0.3, 1], [0.85, 2], [0.98, 5]]
    works = [treatable(f"D{at}", 500, 0.04 * flow[at] ** 0.8, 300, cost, reach=f"R{at}") for at in sites]
    return build(nodes=nodes, reaches=links, outfalls=works, standards={"do": {"min": 6.5}})
