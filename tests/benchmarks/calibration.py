"""Prints how well calibration recovers known rates, and how often its 95% intervals cover them."""

import sys

import numpy as np

from tests.support.surveys import CREEK_TRUTH, PLAIN_TRUTH, creek, plain
from wla_model.analysis.calibration.fitting import calibrate

CASES = {
    "One reach, 12 places": (plain, PLAIN_TRUTH),
    "One reach, 5 places": (lambda seed: plain(seed, count=5), PLAIN_TRUTH),
    "One reach, half of BOD not detected": (lambda seed: plain(seed, limits={"bod": 7.0}), PLAIN_TRUTH),
    "Mill Creek": (creek, CREEK_TRUTH),
}


def main(draws):
    for name, (draw, truth) in CASES.items():
        print(f"{name}, {draws} draws")
        fits = [calibrate(draw(seed)).calibration.fit.rates for seed in range(draws)]
        for found in zip(*fits, strict=True):
            true = truth[found[0].rate]
            errors = np.array([one.value / true - 1 for one in found])
            covered = np.mean([one.low <= true <= one.high for one in found])
            print(
                f"  {found[0].label:20} bias {errors.mean():+.1%}  scatter {errors.std():.1%}  covered {covered:.1%}"
            )


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 300)
