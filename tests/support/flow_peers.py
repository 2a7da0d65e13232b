"""Our flow beside that of others. Each function gives the largest differences."""

import csv
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp

from tests.support.rivers import build, inflow, placed, reach, single, trapezoid
from wla_model import simulate

PROFILES = Path(__file__).parents[3] / "shared" / "data" / "profiles"
FOOT, GRAVITY = 0.3048, 9.80665


def _depths(project):
    return np.array([values["depth_m"] for values in simulate(project).checkpoints.values()])


def against_runge_kutta(control, slope=4e-4, refinement=1.0):
    """In metres, on a trapezoid, with the equation integrated by scipy."""
    flow, width, side, n, length = 25.0, 12.0, 1.5, 0.035, 12_000

    def gradient(_, depth):
        area, top = (width + side * depth) * depth, width + 2 * side * depth
        radius = area / (width + 2 * depth * np.hypot(1, side))
        return (slope - (n * flow / area) ** 2 / radius ** (4 / 3)) / (
            1 - flow**2 * top / (GRAVITY * area**3)
        )

    places = np.linspace(length, 0, 25)
    exact = solve_ivp(gradient, (length, 0), [control], "DOP853", places, rtol=1e-11, atol=1e-12).y[0]
    checkpoints = [placed(f"C{number}", at_m) for number, at_m in enumerate(places.tolist())]
    more = {"checkpoints": checkpoints, "options": {"refinement": refinement}}
    project = single(length, flow, None, trapezoid(width, side, n), slope * length, control, **more)
    return np.abs(_depths(project) - exact).max()


def against_rivr(name, beyond_ft=0):
    """In metres, for a profile of the R package rivr, from some way above its control."""
    with (PROFILES / "gvf_rivr_profiles.computed.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["case"] == name]
    x, depth = (np.array([float(row[key]) for row in rows]) * FOOT for key in ("x_ft", "y_ft"))
    length = -x[-1]
    checkpoints = [placed(f"C{number}", length + at) for number, at in enumerate(x.tolist())]
    channel = trapezoid(100 * FOOT, n=0.045)
    project = single(length, 250 * FOOT**3, None, channel, 0.001 * length, depth[0], checkpoints=checkpoints)
    return np.abs(_depths(project) - depth)[-x >= beyond_ft * FOOT].max()


def against_swashes(name, n):
    """In metres, for MacDonald's analytical profiles. A very wide channel stands for unit width."""
    x, depth, _, bed = np.loadtxt(PROFILES / f"swashes_macdonald_{name}_subcritical.computed.txt")[:, :4].T
    # The file's bed is a first-order sum of the exact slope, which leaves it half a cell out of step.
    bed = np.interp(x - (x[1] - x[0]) / 2, np.append(2 * x[0] - x[1], x), np.append(2 * bed[0] - bed[1], bed))
    width = 1e5
    nodes = [
        {"id": f"N{row}", "x": at, "bed_m": level} for row, (at, level) in enumerate(zip(x, bed, strict=True))
    ]
    nodes[0]["inflow"], nodes[-1]["depth_m"] = inflow(2 * width), depth[-1]
    reaches = [
        reach(f"R{row}", f"N{row}", f"N{row + 1}", x[1] - x[0], trapezoid(width, n=n))
        for row in range(len(x) - 1)
    ]
    result = simulate(build(nodes=nodes, reaches=reaches))
    return np.abs(result.values["depth_m"][result.stations.first[:-1]] - depth[:-1]).max()


def _swmm_input(project, pieces):
    """Each reach as a chain of conduits, and each outlet as a fixed stage."""
    junctions, outfalls, conduits, sections, inflows = [], [], [], [], []
    for node in project.nodes:
        if node.depth_m:
            outfalls.append(f"{node.id} {node.bed_m} FIXED {node.bed_m + node.depth_m} NO")
        else:
            junctions.append(f"{node.id} {node.bed_m} 20 2")
        if node.inflow:
            inflows.append(f'{node.id} FLOW "" FLOW 1 1 {node.inflow.flow_m3s}')
    for item in project.reaches:
        beds = np.linspace(project.nodes[item.from_node].bed_m, project.nodes[item.to_node].bed_m, pieces + 1)
        names = [item.from_node, *(f"{item.id}_{step}" for step in range(1, pieces)), item.to_node]
        junctions += [f"{name} {bed} 20 2" for name, bed in zip(names[1:-1], beds[1:-1], strict=True)]
        channel = item.channel
        for step in range(pieces):
            conduits.append(
                f"{item.id}{step} {names[step]} {names[step + 1]} {item.length_m / pieces} {channel.n} 0 0"
            )
            sections.append(
                f"{item.id}{step} TRAPEZOIDAL 20 {channel.bottom_width_m} {channel.side_slope} {channel.side_slope}"
            )
    parts = {"JUNCTIONS": junctions, "OUTFALLS": outfalls, "CONDUITS": conduits, "XSECTIONS": sections}
    return swmm_text(
        parts | {"INFLOWS": inflows}, "ROUTING_STEP 10", "HEAD_TOLERANCE 0.00001", "MAX_TRIALS 20"
    )


def swmm_text(parts, *options):
    """An input file for the full dynamic wave, with these lines under their titles."""
    common = (
        "FLOW_UNITS CMS,FLOW_ROUTING DYNWAVE,START_DATE 01/01/2020,END_DATE 01/03/2020,"
        "REPORT_STEP 12:00:00,INERTIAL_DAMPING NONE,NORMAL_FLOW_LIMITED FROUDE"
    )
    parts = {"OPTIONS": [*common.split(","), *options]} | parts
    return "\n".join(f"[{title}]\n" + "\n".join(lines) for title, lines in parts.items()) + "\n"


@contextmanager
def swmm_running(path):
    """SWMM's solver, ready for its first step on an input file."""
    from swmm.toolkit import solver

    solver.swmm_open(*(str(path.with_suffix(suffix)) for suffix in (".inp", ".rpt", ".out")))
    try:
        solver.swmm_start(False)
        yield solver
        solver.swmm_end()
    finally:
        solver.swmm_close()


def looped_network():
    """Two islands, a cross channel that runs against its drawn direction, and two outlets."""
    beds = {"top": 3.0, "a": 2.4, "west": 1.9, "east": 1.85, "b": 1.2, "c": 0.7, "north": 0.0, "south": 0.1}
    nodes = {name: {"id": name, "bed_m": bed} for name, bed in beds.items()}
    nodes["top"]["inflow"], nodes["east"]["inflow"] = inflow(50), inflow(8)
    nodes["north"]["depth_m"], nodes["south"]["depth_m"] = 2.6, 2.3
    ways = (
        ("In", "top", "a", 4000, 35),
        ("UpperWest", "a", "west", 5000, 12),
        ("UpperEast", "a", "east", 4000, 25),
        ("Cross", "west", "east", 1500, 8),
        ("LowerWest", "west", "b", 5000, 25),
        ("LowerEast", "east", "b", 6000, 12),
        ("Mid", "b", "c", 4000, 40),
        ("North", "c", "north", 6000, 22),
        ("South", "c", "south", 5000, 14),
    )
    reaches = [
        reach(name, start, end, length, trapezoid(width, 1.5)) for name, start, end, length, width in ways
    ]
    return build(nodes=list(nodes.values()), reaches=reaches)


def against_swmm(project, folder, pieces=10):
    """The nodes' depths in metres, and the reaches' flows as a share, after SWMM's dynamic wave has settled."""
    from swmm.toolkit.shared_enum import LinkResult, NodeResult, ObjectType

    path = Path(folder, "river.inp")
    path.write_text(_swmm_input(project, pieces), encoding="ascii")
    with swmm_running(path) as solver:
        while solver.swmm_step() > 0:
            pass
        heads = (solver.project_get_index(ObjectType.NODE, item.from_node) for item in project.reaches)
        links = (solver.project_get_index(ObjectType.LINK, f"{item.id}0") for item in project.reaches)
        depths = np.array([solver.node_get_result(node, NodeResult.DEPTH) for node in heads])
        flows = np.array([solver.link_get_result(link, LinkResult.FLOW) for link in links])
    ours = simulate(project)
    first = ours.stations.first[:-1]
    return np.abs(ours.values["depth_m"][first] - depths).max(), np.abs(
        ours.values["flow_m3s"][first] / flows - 1
    ).max()
