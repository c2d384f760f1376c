"""The shaking of a problem: records, corrected and scaled, or motions fitted to a spectrum."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from peakdrift._base import Array, InputError, choice
from peakdrift.motions.design import DesignSpectrum
from peakdrift.motions.processing import baseline_corrected, filtered
from peakdrift.motions.readers.arguments import Arguments
from peakdrift.motions.record import Record, as_records
from peakdrift.motions.sets import Reading, gathered, is_built_in
from peakdrift.problem.parameters import Parameters, listed
from peakdrift.problem.scaling import SCALINGS, scale_factors
from peakdrift.problem.structure import Structure
from peakdrift.synthetic.simulate import Envelope, simulate

Uploads = Mapping[str, bytes] | None
"""The bytes of uploaded files, by their names."""

_CODES = {
    "japanese": ("soil", "zone"),
    "eurocode8": ("ag", "ground", "spectrum_type"),
    "asce7": ("sds", "sd1", "tl"),
}
_MOTIONS_BY_SIZE = {"quick": 7, "standard": 20, "paper": 50}
_QUICK_RECORDS = 12


@dataclass(frozen=True, eq=False)
class Shaking:
    """The ground motions of a problem.

    Attributes
    ----------
    motions : what shakes the structure, after any correction and scaling
    factors : by how much each was scaled
    source : "built-in", "own" or "simulated"
    origin : where they came from and what was done to them, in words
    design : the design spectrum that they were fitted or scaled to, if any
    remarks : what was said on reading the files
    """

    motions: list[Record]
    factors: Array
    source: str
    origin: str
    design: DesignSpectrum | None = None
    remarks: tuple[str, ...] = ()

    @classmethod
    def of(cls, given: Parameters, structure: Structure, uploads: Uploads = None) -> "Shaking":
        """The motions that the parameters describe. `uploads` take the place of `records`."""
        choice("size", given.size, _MOTIONS_BY_SIZE)
        given.integer("seed")
        if given.scaling is not None:
            choice("scaling", given.scaling, SCALINGS)
        design, on_table = _design_spectrum(given)
        if given.scaling == "spectrum":
            given.require("spectrum", by='the scaling "spectrum"')
        else:
            given.refuse("period_range", because='it belongs to the scaling "spectrum"')
        if design and given.scaling != "spectrum":
            shaking = _simulated(given, structure, design, uploads)
        else:
            shaking = _recorded(given, structure, design, uploads)
        return replace(shaking, remarks=(*on_table, *shaking.remarks))


def _design_spectrum(given: Parameters) -> tuple[DesignSpectrum | None, list[str]]:
    """The design spectrum, times `scale`, and the remarks on its file."""
    name = None if given.spectrum is None else given.location("spectrum")
    for code, own in _CODES.items():
        if name != code:
            reason = f'it belongs to the spectrum "{code}", and spectrum is {name!r}'
            given.refuse(*own, because=reason)
    if name is None or name in _CODES:
        given.refuse("spectrum_unit", "spectrum_column", because="spectrum names no file")
    if name is None:
        return None, []
    design, remarks = (_of_a_code(given, name), []) if name in _CODES else _from_a_file(given, name)
    if given.given("scale"):
        design = design.scaled(given.number("scale"))
    return design, remarks


def _of_a_code(given: Parameters, code: str) -> DesignSpectrum:
    values: dict[str, Any] = {
        name: getattr(given, name) if name in ("soil", "ground") else given.number(name)
        for name in given.given(*_CODES[code])
    }
    if code == "japanese":
        return DesignSpectrum.japanese(**values)
    if code == "eurocode8":
        given.require("ag", "ground", by='the spectrum "eurocode8"')
        return DesignSpectrum.eurocode8(**values, unit="g")
    given.require("sds", "sd1", by='the spectrum "asce7"')
    return DesignSpectrum.asce7(**values, unit="g")


def _from_a_file(given: Parameters, name: str) -> tuple[DesignSpectrum, list[str]]:
    if not Path(name).expanduser().exists():
        choice("spectrum, which is no file,", name, _CODES)
    return DesignSpectrum._read_with_notes(name, table_unit(given), given.spectrum_column)


def table_unit(given: Parameters) -> str | None:
    """The unit given for a spectrum's table: its own, or else `unit` if no record file needs it."""
    if given.spectrum_unit is None and isinstance(given.unit, str) and not _reads_files(given):
        return given.unit
    return given.spectrum_unit


def _reads_files(given: Parameters) -> bool:
    return not is_built_in(given.records)


def _simulated(
    given: Parameters, structure: Structure, design: DesignSpectrum, uploads: Uploads
) -> Shaking:
    reason = 'the motions are simulated from the design spectrum, unless scaling is "spectrum"'
    if uploads:
        raise InputError(f"records are uploaded, but {reason}: forget them, or the spectrum")
    of_records = ("records", "dt", "channel", "baseline", "highpass", "lowpass", "pga", "pgv", "sa")
    given.refuse(*of_records, "scaling", because=reason)
    if given.spectrum in _CODES:
        given.refuse(
            "unit", because="the spectrum of a code has its own, and ag, sds and sd1 are in g"
        )
    given.at_most_one("unit", "spectrum_unit")
    low, high = design.period_range
    if structure.period < low or structure.yield_period > high:
        raise InputError(
            f"the spectrum covers {low:g} to {high:g} s, but the structure's initial and yield "
            f"periods are {structure.period:.3g} and {structure.yield_period:.3g} s: "
            "extend the table"
        )
    count = _MOTIONS_BY_SIZE[given.size]
    if given.motion_count is not None:
        count = given.integer("motion_count")
    envelope, seed = _envelope(given), given.integer("seed")
    origin = (
        f"simulated with seed {seed} to fit {design.name}; strong from {envelope.rise:g} to "
        f"{envelope.hold:g} s of {envelope.length:.0f}"
    )
    motions = simulate(design, envelope, count, seed)
    return Shaking(motions, np.ones(count), "simulated", origin, design)


def _envelope(given: Parameters) -> Envelope:
    if given.envelope is None:
        return Envelope(rise=3, hold=18, decay=0.15)
    times = listed("envelope", given.envelope, ["s", "s", "1/s", "s"])
    if len(times) < 3:
        raise InputError(f"envelope is {given.envelope!r}, but must be [rise, hold, decay]")
    return Envelope(*times)


def _recorded(
    given: Parameters,
    structure: Structure,
    design: DesignSpectrum | None,
    uploads: Uploads,
) -> Shaking:
    given.refuse("motion_count", "envelope", because="motions are simulated only for a spectrum")
    (found, remarks), origin = _read(given, design, uploads)
    remarks = [*remarks, *(f"{r.name} was left out: it is all zeros" for r in found if not r.pga)]
    records = [record for record in found if record.pga]
    if not records:
        raise InputError("every record is all zeros, so there is nothing to analyse")
    built_in = is_built_in(given.records) and not uploads
    if built_in and given.size == "quick":
        origin += f" (of its {len(records)}: size is quick)"
        records = [records[round(i)] for i in np.linspace(0, len(records) - 1, _QUICK_RECORDS)]
    records = [_corrected(given, record) for record in records]
    factors, scaling = scale_factors(given, records, structure, design)
    origin = "; ".join([origin, *records[0].meta.get("processing", ()), scaling])
    motions = [record.scaled(factor) for record, factor in zip(records, factors, strict=True)]
    source = "built-in" if built_in else "own"
    return Shaking(motions, factors, source, origin, design, tuple(remarks))


def _read(
    given: Parameters, design: DesignSpectrum | None, uploads: Uploads
) -> tuple[Reading, str]:
    """The records with the remarks on their files, and where they came from."""
    if isinstance(given.records, Record | list | tuple) and not uploads:
        given.refuse("dt", "unit", "channel", because="the records are not read from files")
        named = [
            each if each.name else Record(each.acc, each.dt, f"record {number}", each.meta)
            for number, each in enumerate(as_records(given.records)[0], start=1)
        ]
        return (named, []), "as given"
    name = given.location("records")
    unit_is_the_tables = design and given.spectrum not in _CODES and table_unit(given) == given.unit
    unit = None if unit_is_the_tables and is_built_in(name) and not uploads else given.unit
    reading = gathered(uploads or name, Arguments(given.dt, unit, given.channel))
    return reading, f"uploaded, in place of {name!r}" if uploads else f"from {name!r}"


def _corrected(given: Parameters, record: Record) -> Record:
    if given.baseline is not None:
        record = baseline_corrected(record, given.integer("baseline"))
    corners: dict[str, Any] = {n: given.number(n) for n in given.given("highpass", "lowpass")}
    return filtered(record, **corners) if corners else record
