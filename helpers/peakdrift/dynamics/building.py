"""Shear buildings: one mass to a floor, one yielding spring to a storey, no P-delta."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from peakdrift._base import (
    Array,
    Flags,
    Frozen,
    G,
    InputError,
    choice,
    numbers,
    one_damping,
    one_positive,
    positive,
    read_only,
)
from peakdrift._pool import pooled
from peakdrift.dynamics import _buildings, _stepping
from peakdrift.dynamics._vectors import WIDTH
from peakdrift.dynamics.custom import built_in
from peakdrift.dynamics.springs import Spring, one_spring
from peakdrift.motions.record import Record, Records, as_records, one_record


def ai_distribution(weights: ArrayLike, period: float) -> Array:
    """Storey shear coefficient over the base's, by Japan's Building Standard Law.

    Aᵢ = 1 + (1/√αᵢ − αᵢ)·2T/(1 + 3T), where αᵢ is the share of the floor `weights` (lowest first)
    that storey i carries, and T the design `period` (s).
    """
    (floor,) = _by_storey(weights=weights)
    share = _carried(floor) / floor.sum()
    t = one_positive("period", period, "s")
    return 1 + (1 / np.sqrt(share) - share) * 2 * t / (1 + 3 * t)


@dataclass(frozen=True, eq=False, init=False)
class ShearBuilding:
    """A building given storey by storey, lowest first. One number stands for every storey.

    Attributes
    ----------
    weights : weight of each floor (N)
    heights : height of each storey (m)
    strengths : yield shear of each storey (N)
    yield_drifts : drift of each storey at yield, over its height
    spring : the hysteresis of every storey
    """

    weights: Array
    heights: Array
    strengths: Array
    yield_drifts: Array
    spring: Spring

    def __init__(
        self,
        weights: ArrayLike,
        heights: ArrayLike,
        strengths: ArrayLike,
        yield_drifts: ArrayLike,
        spring: Spring,
    ) -> None:
        given = {"weights": weights, "heights": heights, "strengths": strengths}
        given["yield_drifts"] = yield_drifts
        for name, array in zip(given, _by_storey(**given), strict=True):
            object.__setattr__(self, name, read_only(array))
        object.__setattr__(self, "spring", built_in(one_spring(spring), "ShearBuilding"))
        if self.yield_drifts.max() >= 0.2:
            raise InputError(
                f"yield_drifts reaches {self.yield_drifts.max():g}, but must be below 0.2: "
                "give displacement over height, such as 1/150, and not per cent"
            )

    @classmethod
    def from_base_shear(
        cls,
        weights: ArrayLike,
        heights: ArrayLike,
        base_shear: float,
        yield_drifts: ArrayLike,
        spring: Spring,
        design_period: float | None = None,
    ) -> "ShearBuilding":
        """Strengths from `base_shear` (yield shear over total weight) and the Ai distribution.

        `design_period` (s) is by default the law's value for concrete, 0.02 s/m times the height.
        """
        floor, storey, drifts = _by_storey(
            weights=weights, heights=heights, yield_drifts=yield_drifts
        )
        period = 0.02 * storey.sum() if design_period is None else design_period
        ai = ai_distribution(floor, one_positive("design_period", period, "s"))
        coefficient = one_positive("base_shear", base_shear)
        return cls(floor, storey, coefficient * ai * _carried(floor), drifts, spring)

    @property
    def yield_displacements(self) -> Array:
        """Displacement across each storey at yield (m)."""
        return self.yield_drifts * self.heights

    def stiffness(self, at: str = "initial") -> Array:
        """Stiffness of each storey (N/m): "initial", or the secant at "yield"."""
        secant = self.strengths / self.yield_displacements
        initial = choice("at", at, ("initial", "yield")) == "initial"
        return secant / self.spring.yield_stiffness if initial else secant

    def modes(self, at: str = "initial") -> tuple[Array, Array]:
        """Periods (s), longest first, and mode shapes as rows, each with a largest entry of 1."""
        k, root = self.stiffness(at), np.sqrt(self.weights / G)
        matrix = np.diag(k + np.append(k[1:], 0)) - np.diag(k[1:], 1) - np.diag(k[1:], -1)
        squares, vectors = np.linalg.eigh(matrix / np.outer(root, root))
        if squares[0] < 1e-12 * squares[-1]:  # rounding would swamp the first mode
            raise InputError(
                "the building's periods span more than a factor of a million: check weights, "
                "strengths and yield_drifts, and merge a rigid storey or a weightless floor "
                "with its neighbour"
            )
        shapes = vectors.T / root
        largest = np.take_along_axis(shapes, np.abs(shapes).argmax(axis=1)[:, None], axis=1)
        return 2 * np.pi / np.sqrt(squares), shapes / largest

    def modal_damping(
        self, damping: float = 0.05, damping_modes: Sequence[int] | None = None
    ) -> Array:
        """Fraction of critical in each initial mode, for these arguments of `respond_building`."""
        periods = self.modes()[0]
        on_mass, on_stiffness = _rayleigh(periods, damping, damping_modes)
        omega = 2 * np.pi / periods
        return (on_mass / omega + on_stiffness * omega) / 2


@dataclass(frozen=True, eq=False)
class BuildingResponse(Frozen):
    """Peaks, with the storey on the last axis. They are infinite where the building collapsed.

    Attributes
    ----------
    displacement : of each floor, relative to the ground (m)
    drift : displacement across each storey, over its height
    ductility : drift over yield drift
    collapsed : whether a storey's falling skeleton reached zero force
    acceleration : of each floor, absolute (m/s²)
    """

    displacement: Array
    drift: Array
    ductility: Array
    collapsed: Flags
    acceleration: Array


@dataclass(frozen=True, eq=False)
class BuildingHistory(Frozen):
    """A building at every time step, as (time, storey). If it collapsed, the arrays end there.

    Attributes
    ----------
    time : (s)
    displacement, velocity : of each floor, relative to the ground (m, m/s)
    acceleration : of each floor, absolute (m/s²)
    drift : displacement across each storey, over its height
    shear : spring force of each storey (N)
    collapsed : whether a storey's falling skeleton reached zero force
    """

    time: Array
    displacement: Array
    velocity: Array
    acceleration: Array
    drift: Array
    shear: Array
    collapsed: bool


def respond_building(
    record: Records,
    building: ShearBuilding,
    damping: float = 0.05,
    damping_model: str = "initial",
    *,
    damping_modes: Sequence[int] | None = None,
    time_step: float | None = None,
    integrator: str = "newmark",
    theta: float = 1.4,
) -> BuildingResponse:
    """Peak response of a building that starts at rest. A list of records adds a first axis.

    Parameters
    ----------
    damping : fraction of critical in the first initial mode, or in both `damping_modes`
    damping_model : the dashpots are proportional to the "initial" or the "tangent" stiffness
    damping_modes : two modes, such as (1, 3), for Rayleigh damping. With None, damping is
        proportional to stiffness alone, and higher modes have more: see `modal_damping`.
    time_step : longest step (s); by default 1/400 of the first period or 1/20 of the last.
        With `Slip(0)`, a few records give results that stay sensitive to it however short it is.
    integrator : "newmark" (average acceleration), or "wilson" with its `theta`
    """
    records, lead = as_records(record)
    model = _model(building, damping, damping_model, damping_modes, integrator, theta)
    counts = _substeps(records, building, time_step)
    # Records of like length share a vector, so that few of its lanes stand idle.
    order = np.argsort([-n * r.acc.size for r, n in zip(records, counts, strict=True)])
    peaks = np.empty((3, len(records), building.weights.size))

    def run_together(at: NDArray[np.intp]) -> None:
        peaks[:, at] = _buildings.peaks(model, [records[n] for n in at], [counts[n] for n in at])

    pooled(run_together, [order[n : n + WIDTH] for n in range(0, order.size, WIDTH)], "buildings")
    floor, storey, acceleration = peaks.reshape(3, *lead, -1)
    drift = storey / building.heights
    collapsed = np.isinf(floor[..., 0])
    return BuildingResponse(floor, drift, drift / building.yield_drifts, collapsed, acceleration)


def building_history(
    record: Record,
    building: ShearBuilding,
    damping: float = 0.05,
    damping_model: str = "initial",
    *,
    damping_modes: Sequence[int] | None = None,
    time_step: float | None = None,
    integrator: str = "newmark",
    theta: float = 1.4,
) -> BuildingHistory:
    """The whole response of a building; the arguments are those of `respond_building`."""
    model = _model(building, damping, damping_model, damping_modes, integrator, theta)
    (count,) = _substeps([one_record(record)], building, time_step)
    (u, v, acc, shear), collapsed = _buildings.history(model, record, count)
    drift = np.diff(u, axis=1, prepend=0) / building.heights
    time = np.arange(len(u), dtype=np.float64) * (record.dt / count)
    return BuildingHistory(time, u, v, acc, drift, shear, collapsed)


def _model(
    building: ShearBuilding,
    damping: float,
    damping_model: str,
    damping_modes: Sequence[int] | None,
    integrator: str,
    theta: float,
) -> _buildings.Model:
    """The building and its options, checked, as the kernel takes them."""
    if not isinstance(building, ShearBuilding):
        raise InputError(f"building is {building!r:.60}, but must be a ShearBuilding")
    return _buildings.Model(
        np.array(building.spring.rules(), dtype=float),
        building.weights / G,
        building.stiffness(),
        building.strengths.copy(),
        *_rayleigh(building.modes()[0], damping, damping_modes),
        _stepping.is_tangent(damping_model),
        *_stepping.theta_and_beta(integrator, theta),
    )


def _rayleigh(periods: Array, damping: float, modes: Sequence[int] | None) -> tuple[float, float]:
    """The factors on the mass (1/s) and stiffness (s) matrices that make the damping matrix."""
    ratio, omega = one_damping(damping), 2 * np.pi / periods
    if modes is None:
        return 0.0, float(2 * ratio / omega[0])
    pair = numbers("damping_modes", modes)
    if pair.shape != (2,) or pair[0] == pair[1] or (pair % 1).any() or pair.min() < 1:
        raise InputError(
            f"damping_modes is {modes!r:.60}, but must be two different modes, counted from 1, "
            "such as (1, 3), or None for damping proportional to stiffness alone"
        )
    if pair.max() > omega.size:
        mend = f"(1, {omega.size})" if omega.size > 1 else "None"
        raise InputError(
            f"damping_modes is {modes!r:.60}, but the building has one mode to a storey, "
            f"{omega.size} in all: give {mend}"
        )
    one, other = omega[pair.astype(np.intp) - 1]
    return float(2 * ratio * one * other / (one + other)), float(2 * ratio / (one + other))


def _substeps(records: list[Record], building: ShearBuilding, time_step: float | None) -> list[int]:
    """Into how many steps to cut the sample interval of each record."""
    periods = building.modes()[0]
    # The period of an oscillator that would get the same default step.
    period = _stepping.STEPS_PER_PERIOD * min(periods[0] / 400, periods[-1] / 20)
    # On a falling branch a step near the shortest period has no unique solution.
    safe_step = periods[-1] / 6 if building.spring.post_yield < 0 else np.inf
    counts = {}
    for dt, longest in _stepping.longest_by_step(records).items():
        wanted = int(_stepping.substeps(longest, period, time_step))
        counts[dt] = max(wanted, int(np.ceil(dt / safe_step)))
        _stepping.require_storable(longest, counts[dt])
    return [counts[record.dt] for record in records]


def _carried(weights: Array) -> Array:
    return np.cumsum(weights[::-1])[::-1]


def _by_storey(**given: ArrayLike) -> list[Array]:
    """Positive numbers, one to a storey."""
    arrays = {name: positive(name, value) for name, value in given.items()}
    shapes = {array.shape for array in arrays.values() if array.ndim} or {(1,)}
    shape = shapes.pop()
    if shapes or len(shape) != 1 or shape == (0,):
        found = ", ".join(f"{name} has shape {array.shape}" for name, array in arrays.items())
        raise InputError(f"give one number to a storey, or one for all: {found}")
    return [np.broadcast_to(array, shape).copy() for array in arrays.values()]
