"""The error that notebook 06 finds for each method, to print beside an estimate."""

from typing import NamedTuple

from peakdrift._base import InputError, choice
from peakdrift.dynamics.springs import KINDS, Spring, one_spring

NAMES = {
    "random_vibration": "random-vibration method",
    "average_sv": "average-velocity formula",
    "si_mu": "SI_μ regression",
    "base_shear": "base-shear curves",
    "capacity_spectrum": "capacity spectrum method",
    "equal_displacement": "equal-displacement rule",
    "equal_energy": "equal-energy rule",
    "newmark_hall": "Newmark and Hall",
    "nassar_krawinkler": "Nassar and Krawinkler",
    "miranda_bertero": "Miranda and Bertero",
    "watanabe_kawashima": "Watanabe and Kawashima",
    "n2": "N2 method",
    "asce41": "ASCE 41",
    "fema440": "FEMA 440",
    "lin_miranda": "Lin and Miranda",
    "adaptive_band": "adaptive band",
    "damped_band": "damped band",
}
"""What to call each of METHODS in a table or on an axis."""

TESTBED = (
    "the 100 FEMA P695 components, yield periods of 0.3 to 1.5 s and strengths that reach a "
    "ductility of 1.5 to 6, for Takeda(), Bilinear(), Slip(0.1) and Trilinear() with 5 % damping "
    "on the tangent stiffness; each published method with its default options, and our two on "
    "held-out earthquakes"
)
"""The cases behind the table. Outside them, and above all below yield, errors can be larger."""

_BY_DUCTILITY = {
    "random_vibration": ((1.00, 0.34, 0), (1.01, 0.38, 0), (0.77, 0.34, 0), (1.23, 0.41, 0)),
    "average_sv": ((0.86, 0.41, 0), (0.85, 0.38, 0), (0.69, 0.42, 0), (0.97, 0.35, 0)),
    "si_mu": ((1.22, 0.27, 0), (1.28, 0.34, 0), (1.27, 0.26, 0), (1.32, 0.31, 0)),
    "base_shear": ((1.00, 0.35, 0), (1.06, 0.40, 0), (0.79, 0.32, 0), (1.29, 0.31, 0)),
    "capacity_spectrum": ((0.95, 0.35, 0), (0.98, 0.44, 0), (0.68, 0.33, 0), (0.94, 0.33, 0)),
    "equal_displacement": ((0.85, 0.35, 0), (0.84, 0.32, 0), (0.68, 0.37, 0), (0.97, 0.28, 0)),
    "equal_energy": ((1.30, 0.51, 0), (1.35, 0.54, 0), (0.87, 0.46, 0), (1.39, 0.47, 0)),
    "newmark_hall": ((0.93, 0.35, 0), (0.92, 0.33, 0), (0.73, 0.36, 0), (1.07, 0.30, 0)),
    "nassar_krawinkler": ((0.86, 0.34, 0), (0.87, 0.33, 0), (0.66, 0.35, 0), (0.92, 0.27, 0)),
    "miranda_bertero": ((0.83, 0.36, 0), (0.82, 0.34, 0), (0.66, 0.35, 0), (0.95, 0.31, 0)),
    "watanabe_kawashima": ((0.83, 0.36, 0), (0.82, 0.34, 0), (0.65, 0.36, 0), (0.96, 0.31, 0)),
    "n2": ((0.85, 0.38, 0), (0.96, 0.31, 0), (0.76, 0.34, 0), (1.22, 0.27, 0)),
    "asce41": ((0.81, 0.46, 0), (0.93, 0.36, 0), (0.73, 0.37, 0), (1.03, 0.31, 0)),
    "fema440": ((0.97, 0.26, 0), (0.97, 0.33, 0), (0.72, 0.33, 0), (1.22, 0.38, 0)),
    "lin_miranda": ((0.80, 0.27, 0), (0.87, 0.29, 0), (0.62, 0.32, 0), (0.90, 0.19, 0)),
    "adaptive_band": ((1.00, 0.19, 0), (1.01, 0.25, 0), (1.01, 0.25, 0), (1.00, 0.19, 0)),
    "damped_band": ((0.99, 0.19, 0), (0.96, 0.25, 0), (1.04, 0.23, 0), (1.01, 0.16, 0)),
}  # fmt: skip
_BY_STRENGTH = {
    "random_vibration": ((1.39, 0.54, 0), (1.00, 0.41, 0), (0.76, 0.42, 0), (1.19, 0.36, 0)),
    "average_sv": ((1.15, 0.69, 0), (0.77, 0.62, 0), (0.59, 0.71, 0), (0.92, 0.49, 0)),
    "si_mu": ((1.53, 0.52, 0), (1.18, 0.37, 0), (1.13, 0.35, 0), (1.22, 0.30, 0)),
    "base_shear": ((1.13, 0.35, 0), (1.04, 0.38, 0), (0.76, 0.42, 0), (1.26, 0.28, 0)),
    "capacity_spectrum": ((1.17, 0.46, 0), (0.95, 0.40, 0), (0.63, 0.43, 0), (0.94, 0.29, 0)),
    "equal_displacement": ((1.14, 0.68, 0), (0.77, 0.56, 0), (0.58, 0.65, 0), (0.91, 0.43, 0)),
    "equal_energy": ((1.42, 0.54, 0), (1.17, 0.53, 0), (0.79, 0.58, 0), (1.17, 0.41, 0)),
    "newmark_hall": ((1.20, 0.63, 0), (0.84, 0.52, 0), (0.63, 0.58, 0), (0.99, 0.40, 0)),
    "nassar_krawinkler": ((1.15, 0.66, 0), (0.80, 0.52, 0), (0.56, 0.64, 0), (0.88, 0.42, 0)),
    "miranda_bertero": ((1.13, 0.67, 0), (0.75, 0.53, 0), (0.57, 0.60, 0), (0.89, 0.40, 0)),
    "watanabe_kawashima": ((1.13, 0.66, 0), (0.76, 0.52, 0), (0.57, 0.60, 0), (0.90, 0.39, 0)),
    "n2": ((1.05, 0.56, 0), (0.88, 0.46, 0), (0.67, 0.53, 0), (1.13, 0.35, 0)),
    "asce41": ((1.04, 0.60, 0), (0.85, 0.50, 0), (0.65, 0.58, 0), (0.96, 0.40, 0)),
    "fema440": ((1.30, 0.46, 0), (0.96, 0.31, 0), (0.73, 0.37, 0), (1.13, 0.30, 0)),
    "lin_miranda": ((1.16, 0.59, 0), (0.84, 0.38, 0), (0.58, 0.52, 0), (0.89, 0.28, 0)),
    "adaptive_band": ((1.11, 0.32, 0), (0.97, 0.28, 0), (0.99, 0.24, 0), (0.97, 0.21, 0)),
    "damped_band": ((1.01, 0.17, 0), (0.95, 0.24, 0), (1.02, 0.21, 0), (0.99, 0.15, 0)),
}  # fmt: skip
_TABLES = {"ductility": _BY_DUCTILITY, "strength": _BY_STRENGTH}
"""The fields of Accuracy for each of the KINDS of spring, in their order."""


class Accuracy(NamedTuple):
    """How a method fared on TESTBED.

    Attributes
    ----------
    ratio : geometric mean of estimate over time history; below 1 it is unsafe
    log_sd : standard deviation of ln(estimate / time history)
    no_answer : share of the cases, from 0 to 1, with no finite estimate
    """

    ratio: float
    log_sd: float
    no_answer: float


def accuracy(method: str, spring: Spring, by: str = "ductility") -> Accuracy:
    """The error of one of METHODS for springs of the same kind as `spring`.

    The cases are chosen `by` the "ductility" that they reach, or by their "strength". The second
    is the fair guide for a structure of known strength.
    """
    table = _TABLES[choice("by", by, _TABLES)]
    kinds = [isinstance(one_spring(spring), kind) for kind in KINDS.values()]
    if not any(kinds):
        raise InputError(f"no method was scored for a {type(spring).__name__}")
    return Accuracy(*map(float, table[choice("method", method, table)][kinds.index(True)]))
