"""Compiled time stepping of yielding oscillators.

Oscillators have unit mass and the damping coefficient c + a·(tangent stiffness). Over a step h of
Newmark's average-acceleration rule the damping impulse is c·Δu + a·Δf, whichever branches the step
crosses, so with the ground accelerations g₀ and g₁ at its ends

    (4/h² + 2c/h)·Δu + (1 + 2a/h)·Δf = 4v/h − g₀ − g₁ − 2f,     v' = 2Δu/h − v.

`_hysteresis.walk` solves this without iteration. It calls 4/h² + 2c/h inertia, and 2a/h viscous.
"""

from typing import Any

import numpy as np

from peakdrift._base import Array
from peakdrift.dynamics import _bilinear
from peakdrift.dynamics._hysteresis import STATE, State, States, flexibility, overshoot, start, walk
from peakdrift.dynamics._jit import aligned_zeros, helper, inlined, kernel
from peakdrift.dynamics._stepping import trace
from peakdrift.dynamics._vectors import WIDTH, Mask, first_lane, named_vectors, where

TOGETHER = 64  # oscillators in one call: one for each bit of a mask
FREE_PERIODS = 400  # for which free vibration is followed, at most
AT_REST = 1e-6  # a swing of this share of the peak has died out

# Eight oscillators: u, 4v/h, 2f, twice the slope, Δu per unit load, and the limits of their lanes.
_eight, _one, _EIGHT_SIZE = named_vectors(
    "u", "four_v", "two_f", "two_k", "give", "lo", "hi", "way"
)
# What else each oscillator needs: the two terms of its equation, and its extremes so far.
_OWN = np.dtype([(name, float) for name in ("inertia", "viscous", "top", "bottom")], align=True)


def peaks(
    acc: Array, dt: float, substeps: int, rules: Array, constants: Array, settle: bool
) -> Array:
    """Oscillators under one record. Returns the rows largest u, smallest u and residual u (m).

    Each oscillator has a row of `rules`, and a row (stiffness, yield force, c, a) of `constants`.
    One that collapsed gives infinities. The residual is computed only if `settle`.
    """
    result, short = np.zeros((3, len(rules))), _bilinear.suits(rules) & (not settle)
    if short.any():
        result[:2, short] = _bilinear.peaks(acc, dt, substeps, rules[short], constants[short])
    if not short.all():
        result[:, ~short] = _walked(acc, dt, substeps, rules[~short], constants[~short], settle)
    return result


def _walked(
    acc: Array, dt: float, substeps: int, rules: Array, constants: Array, settle: bool
) -> Array:
    count, h = len(rules), dt / substeps
    table = aligned_zeros(-(-count // WIDTH), _EIGHT_SIZE)
    springs, own, result = np.zeros(count, STATE), np.zeros(count, _OWN), np.zeros((3, count))
    _shake(table, springs, own, rules, constants, acc, h, substeps, trace(acc), result)
    if settle:
        _settle(springs, own, h, result)
    return result


@kernel
def _shake(
    table: Array,
    springs: States,
    own: States,
    rules: Array,
    constants: Array,
    acc: Array,
    h: float,
    substeps: int,
    offset: float,
    result: Array,
) -> None:
    """Fill `result` with the largest u, the smallest u and the last velocity.

    All oscillators take each step together on the assumption that they stay on their branches.
    The few that do not are then walked one by one.
    """
    for i in range(springs.size):
        start(springs[i], rules[i], constants[i, 0], constants[i, 1])
        own[i].inertia, own[i].viscous = 4 / h**2 + 2 * constants[i, 2] / h, 2 * constants[i, 3] / h
        _to_lane(_lane(table, i), springs[i], own[i])
    gain = 8 / h**2

    for n in range(acc.size - 1):
        rise = (acc[n + 1] - acc[n]) / substeps
        for sub in range(substeps):
            ground = 2 * acc[n] + (2 * sub + 1) * rise + offset
            leaving = 0
            for row in range(len(table)):
                leaving |= _step_together(_eight(table, row), ground, gain) << (WIDTH * row)
            while leaving:
                i = first_lane(leaving)
                leaving &= leaving - 1
                _step_alone(_lane(table, i), springs[i], own[i], ground, gain)

    for i in range(springs.size):
        _from_lane(_lane(table, i), springs[i], own[i])
        result[0, i] = np.inf if springs[i].collapsed else own[i].top
        result[1, i] = -np.inf if springs[i].collapsed else own[i].bottom
        result[2, i] = _lane(table, i).four_v * h / 4


@inlined
def _lane(table: Array, i: int) -> Any:
    """Oscillator i's own floats among the vectors."""
    return _one(table, i // WIDTH, i % WIDTH)


@inlined
def _step_together(eight: Any, ground: float, gain: float) -> Mask:
    """Step the oscillators that stay within their lanes' limits, and return the others.

    Those get a move of zero, which changes only the sign of their velocity.
    """
    du = (eight.four_v - ground - eight.two_f) * eight.give
    leaving = overshoot(eight.u, du, eight.lo, eight.hi, eight.way) > 0.0
    du = where(leaving, 0.0, du)
    eight.u += du
    eight.two_f += eight.two_k * du
    eight.four_v = gain * du - eight.four_v
    return int(leaving)


@inlined
def _step_alone(lane: Any, spring: State, own: Any, ground: float, gain: float) -> None:
    """Take the step that `_step_together` could not."""
    _from_lane(lane, spring, own)
    u, four_v = spring.u, -lane.four_v
    walk(spring, four_v - ground - 2 * spring.f, own.inertia, own.viscous, False)
    _to_lane(lane, spring, own)
    lane.four_v = gain * (spring.u - u) - four_v


@inlined
def _to_lane(lane: Any, spring: State, own: Any) -> None:
    """Put a spring in its lane, with limits that make it leave at every new extreme as well.

    The vector step then has no peaks to track.
    """
    u, lo, hi, way = spring.u, spring.lo, spring.hi, spring.way
    if way == 0:
        if u > own.top or u < own.bottom:
            way = 1.0 if u > 0 else -1.0
        else:
            lo, hi = max(lo, own.bottom), min(hi, own.top)
    lane.u, lane.two_f, lane.two_k = u, 2 * spring.f, 2 * spring.k
    lane.give = flexibility(spring.k, own.inertia, own.viscous)
    lane.lo, lane.hi, lane.way = lo, hi, way


@inlined
def _from_lane(lane: Any, spring: State, own: Any) -> None:
    spring.u, spring.f = lane.u, lane.two_f / 2
    own.top, own.bottom = max(own.top, spring.u), min(own.bottom, spring.u)


@inlined
def _step(
    spring: State, v: float, ground: float, h: float, inertia: float, viscous: float
) -> float:
    """One step of one oscillator, with `ground` = g₀ + g₁. Returns the new velocity."""
    u = spring.u
    walk(spring, 4 / h * v - ground - 2 * spring.f, inertia, viscous, False)
    return float(2 / h * (spring.u - u) - v)


@kernel
def _settle(springs: States, own: States, h: float, result: Array) -> None:
    """Replace the last velocities in `result` by the residual displacements."""
    for i in range(springs.size):
        peak = max(result[0, i], -result[1, i])
        result[2, i] = _resting_place(springs[i], own[i], result[2, i], h, peak)


@helper
def _resting_place(spring: State, own: Any, v: float, h: float, peak: float) -> float:
    """Where free vibration comes to rest; if it never does, the middle of its last swings."""
    steps = int(FREE_PERIODS * 2 * np.pi / np.sqrt(spring.k0) / h) + 2
    top, bottom = -np.inf, np.inf
    for n in range(steps):
        if spring.collapsed:
            return np.inf
        u, f, k = spring.u, spring.f, spring.k
        if spring.way == 0 and k > 0:  # done once it lacks the energy to leave this branch
            centre, swing = u - f / k, np.sqrt((f / k) ** 2 + v**2 / k) * (1 - 1e-6)
            if spring.lo <= centre - swing and centre + swing <= spring.hi:
                return float(centre)
        if abs(f) / spring.k0 + abs(v) / np.sqrt(spring.k0) <= AT_REST * peak:
            return float(u)
        if 4 * n >= 3 * steps:
            top, bottom = max(top, u), min(bottom, u)
        v = _step(spring, v, 0.0, h, own.inertia, own.viscous)
    return (top + bottom) / 2


def history(ground: Array, h: float, rules: Array, constants: Array) -> tuple[Array, bool]:
    """One oscillator. Returns rows u, v, absolute acceleration and force, and whether it fell."""
    springs, rows = np.zeros(1, STATE), np.zeros((4, ground.size))
    last = _history(springs, rules, constants, ground, h, rows)
    return rows[:, : last + 1], bool(springs["collapsed"][0])


@kernel
def _history(
    springs: States, rules: Array, constants: Array, ground: Array, h: float, rows: Array
) -> int:
    spring, c, a, v = springs[0], constants[2], constants[3], 0.0
    start(spring, rules, constants[0], constants[1])
    for n in range(1, ground.size):
        v = _step(spring, v, ground[n - 1] + ground[n], h, 4 / h**2 + 2 * c / h, 2 * a / h)
        rows[0, n], rows[1, n], rows[3, n] = spring.u, v, spring.f
        rows[2, n] = -spring.f - (c + a * max(spring.k, 0.0)) * v
        if spring.collapsed:
            return n
    return ground.size - 1
