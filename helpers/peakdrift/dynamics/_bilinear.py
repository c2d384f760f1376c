"""A shortcut for the commonest oscillator: bilinear, with a slope after yield of zero or more.

Its force is that of a linear spring plus an elastic-plastic one, whose force z is merely clipped to
its strength. So the equation of `_oscillators` has a closed form, and no lane is handled singly.
"""

from typing import Any, TypeAlias

import numpy as np

from peakdrift._base import Array, Flags
from peakdrift.dynamics._hysteresis import MASING
from peakdrift.dynamics._jit import aligned_zeros, fused, kernel
from peakdrift.dynamics._stepping import in_vectors, interpolate, trace
from peakdrift.dynamics._vectors import WIDTH, Vector, named_vectors

TOGETHER = 512  # oscillators in one call
CHUNK = 1024  # steps of ground motion that are interpolated at a time

# Eight oscillators. `peaks` fills the first five vectors and reads the last two, by position.
_eight, _, _EIGHT_SIZE = named_vectors(
    *("two_k_linear", "two_z_yield", "two_z_per_load", "u_per_load", "u_per_two_z"),
    *("u", "four_v", "two_z", "top", "bottom"),
)
Motion: TypeAlias = tuple[Vector, Vector, Vector, Vector, Vector]  # u, 4v/h, 2z and u's extremes


def suits(rules: Array) -> Flags:
    """Which rows of `rules` are springs that the shortcut can take."""
    return (rules[:, 0] == MASING) & (rules[:, 1] == rules[:, 3]) & (rules[:, 3] >= 0)


def peaks(acc: Array, dt: float, substeps: int, rules: Array, constants: Array) -> Array:
    """The largest and the smallest u (m), as two rows, for arguments of `_oscillators.peaks`."""
    h, hardening, (k, fy, c, a) = dt / substeps, rules[:, 3], constants.T
    inertia, weight = 4 / h**2 + 2 * c / h, 1 + 2 * a / h  # on Δu and on Δf
    u_per_load = 1 / (inertia + weight * hardening * k)
    two_z_per_load = 2 * (1 - hardening) * k / (inertia + weight * k)
    fixed = 2 * hardening * k, 2 * (1 - hardening) * fy, two_z_per_load, u_per_load
    columns = in_vectors(np.array([*fixed, weight * u_per_load / 2]), 4).reshape(5, -1, WIDTH)
    table = aligned_zeros(columns.shape[1], _EIGHT_SIZE)
    vectors = table.reshape(len(table), -1, WIDTH).swapaxes(0, 1)
    vectors[:5] = columns
    _shake(table, np.empty(CHUNK + 1), acc, substeps, trace(acc), 8 / h**2)
    return vectors[-2:].reshape(2, -1)[:, : k.size]


@kernel
def _shake(
    table: Array, ground: Array, acc: Array, substeps: int, offset: float, gain: float
) -> None:
    """Each step must wait for the one before, so four vectors take turns to fill the processor."""
    total = (acc.size - 1) * substeps
    for first in range(0, total, CHUNK):
        interpolate(acc, substeps, first, offset, ground)
        for row in range(0, len(table), 4):
            a, b = _eight(table, row), _eight(table, row + 1)
            c, d = _eight(table, row + 2), _eight(table, row + 3)
            in_a, in_b, in_c, in_d = _motion(a), _motion(b), _motion(c), _motion(d)
            for n in range(min(CHUNK, total - first)):
                both_ends = ground[n] + ground[n + 1]
                in_a, in_b = _step(a, in_a, both_ends, gain), _step(b, in_b, both_ends, gain)
                in_c, in_d = _step(c, in_c, both_ends, gain), _step(d, in_d, both_ends, gain)
            for eight, motion in (a, in_a), (b, in_b), (c, in_c), (d, in_d):
                eight.u, eight.four_v, eight.two_z, eight.top, eight.bottom = motion


@fused
def _motion(eight: Any) -> Motion:
    return eight.u, eight.four_v, eight.two_z, eight.top, eight.bottom


@fused
def _step(eight: Any, motion: Motion, ground: float, gain: float) -> Motion:
    u, four_v, two_z, top, bottom = motion
    load = four_v - (eight.two_k_linear * u + (ground + two_z))
    if_elastic = eight.two_z_per_load * load + two_z
    clipped = max(min(if_elastic, eight.two_z_yield), 0.0 - eight.two_z_yield)
    du = eight.u_per_load * load - eight.u_per_two_z * (clipped - two_z)
    return u + du, gain * du - four_v, clipped, max(top, u + du), min(bottom, u + du)
