"""The damped band's coefficients, and the cases that they were fitted to.

`peakdrift run 06` repeats the fit, and saves it as 06_damped_coefficients.csv.
"""

from typing import NamedTuple

from peakdrift.dynamics.springs import KINDS as KINDS  # notebook 06 takes it from here
from peakdrift.dynamics.springs import Spring, Takeda
from peakdrift.dynamics.springs import kind_of as kind_of
from peakdrift.methods.common import within


class Coefficients(NamedTuple):
    """The numbers of the estimate. The defaults give the plain secant period and no more."""

    stretch: float = 1.0
    hardening: float = 0.0
    lag: float = 0.0
    yield_lag: float = 0.0
    loop_lag: float = 0.0
    dashpot: float = 0.0
    yield_damping: float = 0.0
    loop_damping: float = 0.0
    width: float = 0.0
    yield_offset: float = 0.0
    loop_offset: float = 0.0
    ringing: float = 0.0
    blur: float = 0.05


class Width(NamedTuple):
    """The numbers of the interval. Its ends lie `below` and `above` dispersions from the estimate.

    `design` multiplies the dispersion when only a design spectrum is known.
    """

    level: float
    onset: float
    period: float
    damping: float
    hardening: float
    below: float
    above: float
    design: float


# fmt: off
COEFFICIENTS = {
    "takeda": Coefficients(
        1.081, 0.129, 0.200, 0.159, 0.232, 1.005, 0.036,
        0.722, 0.427, 0.099, 0.216, 0.718, 0.147
    ),
    "bilinear": Coefficients(
        1.079, 0.035, -0.008, -0.158, 1.273, 1.116, 0.484,
        0.000, 0.080, 0.123, 0.669, 0.332, 0.316
    ),
    "slip": Coefficients(
        1.162, -0.019, -0.114, 0.013, 0.973, 0.896, 0.000,
        0.053, 0.292, -0.438, -0.210, 1.379, 0.219
    ),
    "trilinear": Coefficients(
        1.041, 0.030, 0.092, -0.498, 1.348, 0.986, 0.468,
        0.000, 0.106, -0.243, 1.030, 0.233, 0.233
    ),
}
WIDTHS = {
    "takeda": Width(0.124, 0.178, 0.088, 0.199, 0.526, 1.570, 1.883, 1.347),
    "bilinear": Width(0.278, 0.227, 0.007, 0.138, 1.156, 1.562, 2.766, 1.364),
    "slip": Width(0.139, 0.188, 0.105, 0.261, 0.410, 1.619, 2.036, 1.205),
    "trilinear": Width(0.208, 0.266, 0.062, 0.071, 0.000, 1.491, 2.010, 1.604),
}
# fmt: on

TYPICAL_RINGING = 0.603
"""The mean ringing of the built-in records, which stands in for that of a design spectrum."""

YIELD_PERIODS = 0.1, 3.0
DAMPINGS = 0.02, 0.1
LARGEST_STRENGTH_RATIO = 8.0
LARGEST_RINGING = 2.0
SHAPES = {
    "takeda": {
        "crack": (0.2, 0.6),
        "yield_stiffness": (0.15, 0.7),
        "post_yield": (0.0, 0.15),
        "unloading": (0.0, 0.6),
    },
    "bilinear": {"post_yield": (0.0, 0.4)},
    "slip": {"post_yield": (0.0, 0.4)},
    "trilinear": {"post_yield": (0.1, 0.7), "second_yield": (1.1, 2.5), "third_slope": (0.0, 0.5)},
}
"""The ranges of the springs in the fit, which also holds Takeda springs with no crack point."""


def covers(spring: Spring) -> bool:
    """Whether springs of this shape were in the fit."""
    ranges = SHAPES[kind_of(spring)]
    if isinstance(spring, Takeda):
        if not spring.inner_loops:
            return False
        if spring.linear_limit == 1:
            ranges = {name: ranges[name] for name in ("post_yield", "unloading")}
    return all(within(getattr(spring, name), *ends) for name, ends in ranges.items())
