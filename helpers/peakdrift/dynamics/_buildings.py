"""Compiled time stepping of a shear building, under up to eight records at once, one to a lane.

Each step meets equilibrium at τ = θ·h after its start: θ = 1 with β = 1/4 is Newmark's rule, and
θ > 1 with β = 1/6 is Wilson's. The unknowns are the floors' moves over τ, and Newton's method finds
them. Its matrix is tridiagonal, and is factorised only when a spring or a dashpot has changed.

While a spring stays on its branch, its force is a straight line, and all lanes share the work.
Only a spring that leaves its branch is handled singly. No lane's result depends on the others.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from peakdrift._base import Array
from peakdrift.dynamics._hysteresis import (
    STATE,
    State,
    States,
    copy_state,
    move,
    overshoot,
    rising_part,
    start,
)
from peakdrift.dynamics._jit import aligned_zeros, fused, helper, inlined, kernel
from peakdrift.dynamics._stepping import interpolate, require_storable, trace
from peakdrift.dynamics._vectors import (
    WIDTH,
    Mask,
    Vector,
    first_lane,
    keep_apart,
    load,
    named_vectors,
    spread,
    where,
)
from peakdrift.motions.record import Record

NEWTON_ITERATIONS = 10  # should Newton's method cycle, the initial stiffness then takes over
MOST_ITERATIONS = 200
TOLERANCE = 1e-10  # of a storey's yield shear
CHUNK = 256  # steps of ground motion that are interpolated at a time

# A floor with the storey below it. Displacements and rates are relative to the ground.
_floor, _one, _FLOOR_SIZE = named_vectors(
    *("mass", "k0", "strength", "dashpot"),
    *("u", "v", "acc"),  # at the start of the step
    *("drift", "force", "k", "lo", "hi", "way"),  # the spring then, and its branch
    *("du", "change"),  # the floor's move over τ, and Newton's correction of it
    *("trial_force", "trial_k"),  # the spring after that move
    *("assumed_force", "assumed_k"),  # and what the matrix made of it
    *("pivot", "carry", "follow"),  # the factors of the matrix
    "left_over",  # the stretch of a step that its spring's branch could not take
    *("peak_u", "peak_drift", "peak_acc", "absolute_acc"),
)


class Model(NamedTuple):
    """A building and its integrator. Arrays run over the storeys, lowest first, in SI units.

    The damping matrix is `mass_damping` (1/s) times the mass matrix, plus `stiffness_damping` (s)
    times the initial stiffness matrix or, if `tangent`, the tangent one.
    """

    rules: Array
    mass: Array
    stiffness: Array
    strength: Array
    mass_damping: float
    stiffness_damping: float
    tangent: bool
    theta: float
    beta: float


class _Scheme(NamedTuple):
    """The constants of a step. A move du over τ ends with the acceleration
    acc_du·du + acc_v·v + acc_acc·acc, and with the velocity vel_du·du + vel_v·v + vel_acc·acc.
    """

    h: Vector
    acc_du: Vector
    acc_v: Vector
    acc_acc: float
    vel_du: Vector
    vel_v: float
    vel_acc: Vector
    theta: float
    beta: float
    mass_damping: float
    stiffness_damping: float
    tangent: bool


class _Motions(NamedTuple):
    """The records end to end. For each lane: where its record starts, and how it is stepped."""

    acc: Array
    first: NDArray[np.int64]
    substeps: NDArray[np.int64]
    h: Array
    offset: Array


def peaks(model: Model, records: Sequence[Record], substeps: Sequence[int]) -> Array:
    """Peak floor displacement, storey displacement (m) and absolute acceleration (m/s²).

    They come as (3, record, storey), and are infinite where the building collapsed.
    """
    return _run(model, records, substeps, np.zeros((4, 0, model.mass.size)))[0]


def history(model: Model, record: Record, substeps: int) -> tuple[Array, bool]:
    """Displacement, velocity, absolute acceleration and storey force, as (4, step, storey).

    The second result is whether the building collapsed. If so, the history ends there.
    """
    require_storable(record, substeps)
    rows = np.zeros((4, (record.acc.size - 1) * substeps + 1, model.mass.size))
    top, last = _run(model, [record], [substeps], rows)
    return rows[:, : last + 1], bool(np.isinf(top[0, 0, 0]))


def _run(
    model: Model, records: Sequence[Record], substeps: Sequence[int], rows: Array
) -> tuple[Array, int]:
    """The peaks, and the last step of the first record."""
    floors, sizes = model.mass.size, np.array([record.acc.size for record in records])
    motions = _Motions(
        np.concatenate([record.acc for record in records]),
        np.append(0, np.cumsum(sizes)),
        np.array(substeps, dtype=np.int64),
        np.resize([r.dt / count for r, count in zip(records, substeps, strict=True)], WIDTH),
        np.array([trace(record.acc) for record in records]),
    )
    table, ground = aligned_zeros(floors, _FLOOR_SIZE), aligned_zeros(CHUNK + 1, WIDTH)
    springs = np.zeros((floors + 1, WIDTH), STATE)  # the last row is for trial moves
    top, last = np.zeros((3, len(records), floors)), np.zeros(WIDTH)
    last[: len(records)] = (sizes - 1) * motions.substeps
    _shake(model, motions, table, springs, ground, top, last, rows)
    top[:, springs["collapsed"][:-1, : len(records)].any(axis=0)] = np.inf
    return top, int(last[0])


@kernel
def _shake(
    model: Model,
    motions: _Motions,
    table: Array,
    springs: States,
    ground: Array,
    top: Array,
    last: Array,
    rows: Array,
) -> None:
    """Run each lane to its `last` step, which a collapse brings forward, and fill in its peaks.

    Where `rows` has room, it gets the history of the first lane.
    """
    scheme = _scheme(model, load(motions.h, 0))
    _fill_ground(ground, motions, 0)
    _start_at_rest(table, springs, model, load(ground, 0))
    _factorise(table, scheme, False)
    running, step = load(last, 0) > 0, 0
    while running:
        before = load(ground, WIDTH * (step % CHUNK))
        after = load(ground, WIDTH * (step % CHUNK + 1))
        at_tau = before + scheme.theta * (after - before)
        step += 1
        leaving = _solve_as_linear(table, scheme, at_tau) & running
        if leaving:
            _iterate(table, springs, scheme, leaving)
        leaving |= _advance(table, scheme, after) & running
        if leaving:
            fallen = _turn_corners(table, springs, scheme, running)
            while fallen:
                last[first_lane(fallen)] = step
                fallen &= fallen - 1
        if step < rows.shape[1]:
            _keep_first_lane(table, rows, step)
        finished = running & ~(load(last, 0) > step)
        if finished:
            _keep_peaks(table, top, finished)
            running &= ~finished
        if step % CHUNK == 0:
            _fill_ground(ground, motions, step)


@fused
def _scheme(model: Model, h: Vector) -> _Scheme:
    tau, beta = model.theta * h, model.beta
    return _Scheme(
        h=h,
        acc_du=1 / (beta * tau * tau),
        acc_v=-1 / (beta * tau),
        acc_acc=1 - 1 / (2 * beta),
        vel_du=1 / (2 * beta * tau),
        vel_v=1 - 1 / (2 * beta),
        vel_acc=tau * (1 - 1 / (4 * beta)),
        theta=model.theta,
        beta=beta,
        mass_damping=model.mass_damping,
        stiffness_damping=model.stiffness_damping,
        tangent=model.tangent,
    )


@helper
def _fill_ground(ground: Array, motions: _Motions, step: int) -> None:
    """Each lane's ground acceleration at `step` and the CHUNK steps after it."""
    for lane in range(motions.substeps.size):
        acc = motions.acc[motions.first[lane] : motions.first[lane + 1]]
        interpolate(acc, motions.substeps[lane], step, motions.offset[lane], ground[:, lane])


@helper
def _start_at_rest(table: Array, springs: States, model: Model, ground: Vector) -> None:
    for i in range(len(table)):
        floor = _floor(table, i)
        floor.mass, floor.strength = spread(model.mass[i]), spread(model.strength[i])
        floor.k0 = floor.trial_k = spread(model.stiffness[i])
        floor.dashpot, floor.acc = model.stiffness_damping * floor.k0, 0.0 - ground
        for lane in range(WIDTH):
            start(springs[i, lane], model.rules, model.stiffness[i], model.strength[i])
            _copy_spring(_one(table, i, lane), springs[i, lane])


@fused
def _copy_spring(storey: Any, spring: State) -> None:
    storey.drift, storey.force, storey.k = spring.u, spring.f, spring.k
    storey.lo, storey.hi, storey.way = spring.lo, spring.hi, spring.way


@fused
def _overshoot(floor: Any, stretch: Vector) -> Vector:
    """Above zero in the lanes whose spring cannot move by `stretch` on its present branch."""
    return overshoot(floor.drift, stretch, floor.lo, floor.hi, floor.way)


@helper
def _factorise(table: Array, scheme: _Scheme, cautious: bool) -> None:
    """Eliminate the matrix from the roof down; if `cautious`, that of the initial stiffness."""
    keep_apart()
    inertia = scheme.acc_du + scheme.mass_damping * scheme.vel_du
    link_above = follow_above = spread(0.0)
    for i in range(len(table) - 1, -1, -1):
        floor = _floor(table, i)
        floor.assumed_k = floor.k0 if cautious else floor.trial_k
        link = floor.assumed_k + scheme.vel_du * floor.dashpot
        floor.carry = follow_above
        floor.pivot = 1 / (floor.mass * inertia + link + link_above * (1 - floor.carry))
        floor.follow = link * floor.pivot
        link_above, follow_above = link, floor.follow


@fused
def _solve_as_linear(table: Array, scheme: _Scheme, ground: Vector) -> Mask:
    """Find the moves as if no spring left its branch. Returns the lanes in which one does."""
    shear_above = passed = spread(0.0)
    roof = _floor(table, len(table) - 1)
    velocity = scheme.vel_v * roof.v + scheme.vel_acc * roof.acc
    for i in range(len(table) - 1, -1, -1):  # pass the unbalanced forces down
        floor, below = _floor(table, i), _floor(table, i - 1)
        velocity_below = scheme.vel_v * below.v + scheme.vel_acc * below.acc if i else spread(0.0)
        shear = floor.force + floor.dashpot * (velocity - velocity_below)
        acceleration = ground + scheme.acc_v * floor.v + scheme.acc_acc * floor.acc
        inertial = floor.mass * (acceleration + scheme.mass_damping * velocity)
        passed = shear_above - shear - inertial + floor.carry * passed
        floor.du, shear_above, velocity = passed * floor.pivot, shear, velocity_below
    worst = du_below = spread(0.0)
    for i in range(len(table)):  # and the moves up
        floor = _floor(table, i)
        floor.du += floor.follow * du_below
        worst, du_below = max(worst, _overshoot(floor, floor.du - du_below)), floor.du
    return int(worst > 0.0)


@helper
def _iterate(table: Array, springs: States, scheme: _Scheme, pending: Mask) -> None:
    """Newton's method, for the `pending` lanes, in which the linear solution left a branch."""
    keep_apart()
    du_below = spread(0.0)
    for i in range(len(table)):
        floor = _floor(table, i)
        floor.assumed_force, du_below = floor.force + floor.k * (floor.du - du_below), floor.du
    for iteration in range(MOST_ITERATIONS):
        pending = _try_moves(table, springs, pending)
        if not pending:
            break
        _factorise(table, scheme, iteration >= NEWTON_ITERATIONS)
        _correct(table, pending)


@inlined
def _try_moves(table: Array, springs: States, lanes: Mask) -> Mask:
    """Find each spring's true force after the moves. Returns the lanes that are out of balance."""
    error = du_below = spread(0.0)
    for i in range(len(table)):
        floor = _floor(table, i)
        stretch, du_below = floor.du - du_below, floor.du
        floor.trial_force = floor.force + floor.k * stretch
        floor.trial_k = where(lanes, floor.k, floor.assumed_k)
        leaving = (_overshoot(floor, stretch) > 0.0) & lanes
        while leaving:
            lane = first_lane(leaving)
            leaving &= leaving - 1
            copy, storey = springs[-1, 0], _one(table, i, lane)
            copy_state(copy, springs[i, lane])  # a trial moves a copy, and so leaves no memory
            copy.u, copy.f = storey.drift, storey.force
            move(copy, stretch[lane])
            storey.trial_force, storey.trial_k = copy.f, copy.k
        imbalance = abs(floor.trial_force - floor.assumed_force)
        error = max(error, imbalance - TOLERANCE * floor.strength)
    return int(error > 0.0) & lanes


@inlined
def _correct(table: Array, lanes: Mask) -> None:
    """Correct the moves in these lanes, for the force that each spring has beyond that assumed."""
    excess_above = passed = spread(0.0)
    for i in range(len(table) - 1, -1, -1):
        floor = _floor(table, i)
        excess = floor.trial_force - floor.assumed_force
        passed = excess_above - excess + floor.carry * passed
        floor.change, excess_above = passed * floor.pivot, excess
    change_below = spread(0.0)
    for i in range(len(table)):
        floor = _floor(table, i)
        change = floor.change + floor.follow * change_below
        floor.du += where(lanes, change, 0.0)
        floor.assumed_force = floor.trial_force + floor.assumed_k * (change - change_below)
        change_below = change


@fused
def _advance(table: Array, scheme: _Scheme, ground: Vector) -> Mask:
    """Move the floors to the end of the step, with each spring that stays on its branch.

    Returns the lanes in which a spring does not.
    """
    worst = u_below = spread(0.0)
    h, beta = scheme.h, scheme.beta
    for i in range(len(table)):
        floor = _floor(table, i)
        # The acceleration runs straight, from the start of the step to τ.
        at_tau = scheme.acc_du * floor.du + scheme.acc_v * floor.v + scheme.acc_acc * floor.acc
        old, new = floor.acc, floor.acc + (at_tau - floor.acc) * (1 / scheme.theta)
        floor.u += h * floor.v + h * h * ((0.5 - beta) * old + beta * new)
        floor.v += 0.5 * h * (old + new)
        floor.acc, floor.absolute_acc = new, new + ground
        drift, u_below = floor.u - u_below, floor.u
        stretch = drift - floor.drift
        beyond = _overshoot(floor, stretch)
        taken = where(beyond > 0.0, 0.0, stretch)
        floor.drift += taken
        floor.force += floor.k * taken
        floor.left_over, worst = stretch - taken, max(worst, beyond)
        floor.peak_u = max(floor.peak_u, abs(floor.u))
        floor.peak_drift = max(floor.peak_drift, abs(drift))
        floor.peak_acc = max(floor.peak_acc, abs(floor.absolute_acc))
    return int(worst > 0.0)


@helper
def _turn_corners(table: Array, springs: States, scheme: _Scheme, running: Mask) -> Mask:
    """Move the springs that `_advance` left behind. Returns the lanes in which one collapsed."""
    keep_apart()
    fallen, stale = 0, 0
    for i in range(len(table)):
        floor = _floor(table, i)
        leaving = (floor.left_over != 0.0) & running
        while leaving:
            lane = first_lane(leaving)
            leaving &= leaving - 1
            spring, storey = springs[i, lane], _one(table, i, lane)
            spring.u, spring.f = storey.drift, storey.force
            move(spring, storey.left_over)
            fallen |= (spring.collapsed > 0) << lane
            if scheme.tangent:
                _change_dashpot(table, i, lane, scheme, spring)
                stale = 1
            _copy_spring(storey, spring)
        stale |= floor.k != floor.assumed_k
        floor.trial_k = floor.k
    if stale:
        _factorise(table, scheme, False)
    return fallen


@fused
def _change_dashpot(table: Array, i: int, lane: int, scheme: _Scheme, moved: State) -> None:
    """Give a storey, whose spring has just `moved` to a new branch, the dashpot of its new slope.

    The next step starts from the new dashpot's force, and makes good the impulse that the old one
    gave in excess. The right impulse is proportional to the rise in force over the move.
    """
    storey, below = _one(table, i, lane), _one(table, max(i - 1, 0), lane)
    old, new = storey.dashpot, scheme.stiffness_damping * max(moved.k, 0.0)
    rise = rising_part(moved, storey.left_over, moved.f - storey.force)
    excess = old * storey.left_over - scheme.stiffness_damping * rise
    rate = storey.v - below.v if i else storey.v
    push = (old - new) * rate + excess / ((scheme.theta - 0.5) * scheme.h[lane])
    storey.dashpot = new
    storey.acc += push / storey.mass
    if i:
        below.acc -= push / below.mass


@helper
def _keep_peaks(table: Array, top: Array, lanes: Mask) -> None:
    while lanes:
        lane = first_lane(lanes)
        lanes &= lanes - 1
        for i in range(len(table)):
            floor = _one(table, i, lane)
            top[0, lane, i], top[1, lane, i] = floor.peak_u, floor.peak_drift
            top[2, lane, i] = floor.peak_acc


@helper
def _keep_first_lane(table: Array, rows: Array, step: int) -> None:
    for i in range(len(table)):
        floor = _one(table, i, 0)
        rows[0, step, i], rows[1, step, i] = floor.u, floor.v
        rows[2, step, i], rows[3, step, i] = floor.absolute_acc, floor.force
