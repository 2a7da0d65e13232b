"""Opening, simulating and saving 500 reaches with 20 outfalls, and 5,000 with 200; and their load responses.

The rivers are synthetic trees. The response is that of oxygen at every station to every outfall.
"""

import gc
import sys
import tempfile
from pathlib import Path

import numpy as np

from tests.benchmarks.timing import judge, least_seconds, peak_megabytes
from tests.support.rivers import tree
from wla_model import River, read_project, simulate, write_project
from wla_model.quality.response import Lever, Response


def works(project, path):
    """What to measure, by name, and the number of values in the response."""
    river, levers = River(project), [Lever(outfall.id, "bod") for outfall in project.outfalls]
    return {
        "Saving": lambda: write_project(path, project),
        "Opening": lambda: read_project(path),
        "Simulating": lambda: simulate(project),
        "Response": lambda: Response.of(river, levers, {"do": river.readout.every}),
    }, len(levers) * len(river.readout.every)


def main():
    met = []
    with tempfile.TemporaryDirectory() as folder:
        small, few = works(tree(500, 20), Path(folder, "small.wla"))
        large, many = works(tree(5000, 200), Path(folder, "large.wla"))
        print(f"The responses have {few:,} and {many:,} values")
        gc.collect()
        gc.freeze()
        for name in small:
            pair = small[name], large[name]
            seconds = np.min([[least_seconds(work, 1) for work in pair] for _ in range(5)], axis=0)
            megabytes = [peak_megabytes(work) for work in pair]
            print("{}: {:.3f} and {:.3f} s, {:.1f} and {:.1f} MB".format(name, *seconds, *megabytes))
            label, scale, most = (" over its size", many / few, 1) if name == "Response" else ("", 1, 13)
            for what, (low, high) in (("time", seconds), ("memory", megabytes)):
                met.append(judge(f"{name}, growth of {what}{label}", high / low / scale, most=most))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
