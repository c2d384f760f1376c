"""The structure of a problem: an oscillator or a shear building, with its spring and damping."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from peakdrift._base import Array, InputError, choice
from peakdrift.dynamics.building import ShearBuilding
from peakdrift.dynamics.oscillator import yield_displacement
from peakdrift.dynamics.springs import KINDS, Spring
from peakdrift.problem.parameters import Parameters

_SHAPE = ("post_yield", "second_yield", "third_slope", "crack", "yield_stiffness", "unloading")
_STIFFNESS = ("yield_drifts", "stiffnesses", "first_period")
_LISTS = ("weights", "heights", "strengths", "yield_drifts", "stiffnesses")


@dataclass(frozen=True)
class Damping:
    """A law of viscous damping.

    Attributes
    ----------
    ratio : fraction of critical in the first mode, or in both `modes`
    model : whether the dashpots follow the "initial" or the "tangent" stiffness
    modes : the two modes of Rayleigh damping; None for damping proportional to stiffness
    """

    ratio: float
    model: str
    modes: tuple[int, int] | None = None

    def __str__(self) -> str:
        if self.modes is None:
            return f"damping proportional to the {self.model} stiffness"
        first, second = self.modes
        return f"Rayleigh damping in modes {first} and {second} on the {self.model} stiffness"

    @property
    def options(self) -> dict[str, Any]:
        """The law as the keywords that `respond` and `respond_building` take."""
        modes = {"damping_modes": self.modes} if self.modes else {}
        return {"damping": self.ratio, "damping_model": self.model} | modes


@dataclass(frozen=True, eq=False)
class Structure:
    """An oscillator, which counts as one storey, or a shear building.

    Attributes
    ----------
    spring : the hysteresis of every storey
    damping : the law of its dashpots
    period : initial period of the first mode (s)
    base_shear : yield shear of the first storey over the total weight
    heights : height of each storey (m)
    yield_drifts : drift of each storey at yield
    building : the ShearBuilding, or None for an oscillator
    """

    spring: Spring
    damping: Damping
    period: float
    base_shear: float
    heights: Array
    yield_drifts: Array
    building: ShearBuilding | None = None

    @classmethod
    def of(cls, given: Parameters) -> "Structure":
        """The structure that the parameters describe. Giving `weights` makes it a building."""
        spring = _spring(given)
        if given.weights is None:
            return _oscillator(given, spring)
        return cls.of_building(_building(given, spring), _damping(given))

    @classmethod
    def of_building(cls, building: ShearBuilding, damping: Damping) -> "Structure":
        """A ShearBuilding with a law of damping."""
        period = float(building.modes()[0][0])
        base_shear = float(building.strengths[0] / building.weights.sum())
        if damping.modes and max(damping.modes) > building.heights.size:
            raise InputError(
                f"damping_modes is {list(damping.modes)}, but this building's last mode is mode "
                f"{building.heights.size}: it has one for each storey"
            )
        storeys = building.heights, building.yield_drifts
        return cls(building.spring, damping, period, base_shear, *storeys, building)

    @property
    def storeys(self) -> int:
        """The number of storeys."""
        return self.heights.size

    @property
    def yield_period(self) -> float:
        """First period on the secant stiffness at yield (s)."""
        return float(self.period / np.sqrt(self.spring.yield_stiffness))

    @property
    def damping_laws(self) -> list[Damping]:
        """Its own law of damping, and then the other usual ones with the same ratio."""
        own = self.damping
        rayleigh = own.modes or (1, min(3, self.storeys))
        kinds = [None, rayleigh] if self.storeys > 1 else [None]
        models = ("initial", "tangent")
        laws = [Damping(own.ratio, model, modes) for model in models for modes in kinds]
        return [own, *(law for law in laws if law != own)]

    def stiffened(self, factor: float) -> "Structure":
        """The structure with strength and stiffness times `factor`, at the same yield drifts."""
        building = self.building
        if building:
            building = replace(building, strengths=factor * building.strengths)
        period, base_shear = self.period / factor**0.5, self.base_shear * factor
        return replace(self, period=period, base_shear=base_shear, building=building)


def _spring(given: Parameters) -> Spring:
    kind: Any = KINDS[choice("spring", given.spring, KINDS)]
    own = [field.name for field in fields(kind)]
    foreign = [name for name in _SHAPE if name not in own]
    given.refuse(*foreign, because=f"a {given.spring} spring has no such parameter")
    spring: Spring = kind(**{name: given.number(name) for name in given.given(*_SHAPE)})
    return spring


def _damping(given: Parameters) -> Damping:
    ratio = given.number("damping")
    model = choice("damping_model", given.damping_model, ("initial", "tangent"))
    if given.damping_modes is None:
        return Damping(ratio, model)
    modes = np.unique(given.numbers("damping_modes"))
    if modes.size != 2 or np.any(modes % 1):
        raise InputError(
            f"damping_modes is {given.damping_modes!r}, but must be two different modes, "
            "such as [1, 3]"
        )
    return Damping(ratio, model, (int(modes[0]), int(modes[1])))


def _oscillator(given: Parameters, spring: Spring) -> Structure:
    given.refuse(
        *("heights", "strengths", "base_shear", "design_period", *_STIFFNESS, "damping_modes"),
        because="with no weights the structure is an oscillator of a period, strength and height",
    )
    period, strength = given.number("period"), given.number("strength")
    heights = np.array([given.number("height")])
    yield_drifts = yield_displacement(spring, period, strength) / heights
    return Structure(spring, _damping(given), period, strength, heights, yield_drifts)


def _building(given: Parameters, spring: Spring) -> ShearBuilding:
    for name, own in {
        "period": "first_period",
        "strength": "base_shear",
        "height": "heights",
    }.items():
        given.refuse(name, because=f"weights make the structure a building, which takes {own}")
    given.require("heights", by="a building")
    source = given.at_most_one(*_STIFFNESS)
    if source is None:
        raise InputError("a building needs yield_drifts, stiffnesses or first_period too")
    lists = storey_lists(given)
    weights, heights = 1e3 * lists["weights"], lists["heights"]
    strengths = _strengths(given, lists, spring)

    if source == "yield_drifts":
        yield_drifts = lists["yield_drifts"]
    elif source == "stiffnesses":
        secant = 1e3 * lists["stiffnesses"] * spring.yield_stiffness
        yield_drifts = strengths / secant / heights
    else:
        # All storeys yield at one drift, and the period grows as the square root of that drift.
        trial = ShearBuilding(weights, heights, strengths, 0.01, spring)
        lengthening = given.number("first_period") / trial.modes()[0][0]
        yield_drifts = trial.yield_drifts * lengthening**2
    if yield_drifts.max() >= 0.2:
        raise InputError(
            f"with that {source}, a storey would yield only at a drift of "
            f"{100 * yield_drifts.max():.3g} %, which no building can"
        )
    building = ShearBuilding(weights, heights, strengths, yield_drifts, spring)

    period, least = building.modes()[0][0], np.min(strengths / np.cumsum(weights[::-1])[::-1])
    if not (0.02 <= period <= 20 and least >= 0.001):
        raise InputError(
            f"the building has a period of {period:.3g} s and yields at {least:.3g} of its weight, "
            "which no building does"
        )
    return building


def storey_lists(given: Parameters) -> dict[str, Array]:
    """The building's lists that were given, in their own units, with one number to a storey."""
    lists = {name: given.numbers(name) for name in given.given(*_LISTS)}
    storeys = max(values.size for values in lists.values())
    if any(values.size not in (1, storeys) for values in lists.values()):
        found = ", ".join(f"{name} has {values.size}" for name, values in lists.items())
        raise InputError(f"give one number to a storey, or one for all: {found}")
    return {name: np.broadcast_to(values, storeys) for name, values in lists.items()}


def _strengths(given: Parameters, lists: dict[str, Array], spring: Spring) -> Array:
    """The yield shear of each storey (N)."""
    if given.strengths is not None:
        given.refuse("base_shear", "design_period", because="strengths are given storey by storey")
        return 1e3 * lists["strengths"]
    given.require("base_shear", by="a building with no storey strengths")
    return ShearBuilding.from_base_shear(
        weights=1e3 * lists["weights"],
        heights=lists["heights"],
        base_shear=given.number("base_shear"),
        yield_drifts=0.01,  # the strengths do not depend on it
        spring=spring,
        design_period=given.number("design_period") if given.given("design_period") else None,
    ).strengths
