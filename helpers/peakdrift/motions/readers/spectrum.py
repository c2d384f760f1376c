"""The table of a design spectrum, through the same grid and headings as a plain record."""

import re
from pathlib import Path

import numpy as np

from peakdrift._base import Array, InputError
from peakdrift.motions.readers import files, formats, headings, limits, units
from peakdrift.motions.readers import grid as grids
from peakdrift.motions.readers.dialect import is_comment
from peakdrift.motions.readers.grid import Grid
from peakdrift.motions.readers.headings import Heading

_PERIOD = re.compile(r"(?i)t[ _]?[n1]?|.*(?<![a-z])(per[ií]od|periyot|p[ée]riode|周期).*")
_FREQUENCY = re.compile(
    r"(?i)^f[ _]?n?\b|(?<![a-z])(hz|fre[qck]|fr[ée]q|omega|rad/s)|ω|振動数|周波数"
)
_SYMBOL = re.compile(r"(?i)(?<![a-z])p?s[ _]?(?:([av])e?|(d)e?|e)(?![a-z])")
_SYMBOLS = {"a": "acceleration", "v": "velocity", "d": "displacement"}
_REMARK_BESIDE = re.compile(r"(?<=[\d\s,;])#(?![A-Z/0]+[!?]|N/A).*")
_CHANCE = re.compile(r"(?i)[\d.,]+ ?% ?(in|en|/|poe|pe)\D{0,8}\d+")
_DAMPING = r"damp\w*(?: ratio)?|zeta|[ζξ]|\bh(?= ?=)|減衰(?:定数)?"
_PERCENTAGE = r"(?<![\d.])\d+(?:[.,]\d+)? ?%"
_RATIO = rf"{_PERCENTAGE}|(?<![\d.])0[.,]\d+"
_STATED_DAMPING = re.compile(rf"(?i)(?:{_DAMPING})[ _:=,;(]*({_RATIO})|({_RATIO})[ _-]*damp")
_HEAD_IT = 'If it does hold Sa against period, head its columns "Period" and "Sa"'


def read(path: Path, unit: str | None, column: str | int | None) -> tuple[Array, Array, list[str]]:
    """Periods (s), accelerations (m/s²) and warnings. `unit` and `column` are the caller's."""
    given, file = None if unit is None else units.argument(unit), files.on_disk(path)
    if file.fault:
        raise InputError(f"cannot read {file.path}: {file.fault}")
    try:
        limits.within(len(file.data), limits.MAX_SPECTRUM_BYTES, "bytes", "Keep only the spectrum")
        grid = _grid(formats.tables(file))
        names, remarks = headings.columns(grid, is_spectrum=True)
        _check_margins(grid, names)
        period, value = _columns(grid, names, column)
        if _quantity(names[period]):  # a title of two words, such as "Displacement spectrum"
            remarks.append(names[period].text)
        size = _unit(names[value], remarks, given).size
        _check_rows(grid, period, value)
        _check_shape(grid.values[:, value], names[value], remarks)
        if not (names[period].text or names[value].text or _says_acceleration(remarks)):
            _check_tail(grid.values[:, period], grid.values[:, value])
    except InputError as error:
        raise InputError(f"{file.name}: {error}") from None
    notes = [f"{file.name}: {note}" for note in _damping_notes(names[value].text, remarks)]
    periods = grid.values[:, period] * (names[period].seconds or 1)
    return periods, grid.values[:, value] * size, notes


def _grid(tables: dict[str, list[str]]) -> Grid:
    """The numbers of the file, or of the one sheet that has any."""
    found = {}
    for name, lines in tables.items():
        limits.within(len(lines), limits.MAX_SPECTRUM_ROWS, "lines", "Keep only the spectrum")
        try:
            grid = grids.read([x if is_comment(x) else _REMARK_BESIDE.sub("", x) for x in lines])
        except InputError as error:
            if "no rows of numbers" not in str(error):
                raise
        else:
            if len(tables) == 1 or len(grid.values) >= 2:
                found[name] = grid
    if len(found) > 1:
        raise InputError(f"it has tables in {', '.join(map(repr, found))}: keep only the spectrum")
    too_few = InputError("it must hold at least 2 rows of period (s) and acceleration")
    if not found:
        raise too_few
    (grid,) = found.values()
    for cell in grid.cells(0):
        if re.fullmatch(r"[\d.,]+ ?s(ec)?", cell) or (cell[:1].isdigit() and units.exactly(cell)):
            raise InputError(f"line {grid.lines[0]} has {cell!r}: put units in the headings only")
    if min(grid.values.shape) < 2:
        raise too_few
    return grid


def _check_margins(grid: Grid, names: list[Heading]) -> None:
    """Refuse a line above or below the table that may be a row of it gone wrong."""
    first, last, headed = grid.lines[0], grid.lines[-1], False
    for place in (*range(1, first), *range(last + 1, len(grid.text) + 1)):
        line = grid.text[place - 1]
        cells = [cell for cell in grid.dialect.cells(line) if cell]
        if not cells or is_comment(line):
            continue
        numeric = grid.dialect.numeric(cells)
        if place < first and _PERIOD.fullmatch(headings.heading(cells[0]).name):
            headed = True  # the other headings may be damping ratios
        elif numeric and (headed or place > last or not _is_remark(line, cells, numeric)):
            raise InputError(
                f"line {place} is neither a heading nor a whole row: it has {cells[0]!r:.30} in "
                f"{line.strip()!r:.60}. Mend it, or put # before it: no row is skipped"
            )


def _is_remark(line: str, cells: list[str], numeric: tuple[int, ...]) -> bool:
    """Whether a line with a number in it is like "Damping,0.05" or "5 % damped"."""
    if numeric[0] == 0:
        return 1 not in numeric and bool(re.search(r"[^\W\d]{3}", line))
    is_row = re.fullmatch(r"(?i)[\W\d].*|nan|inf|pga|zpa|zero|err.*|t\w?|.", cells[0])
    return not is_row or len(cells) > 3


def _quantity(name: Heading) -> str:
    """Acceleration, velocity or displacement, if the heading says which."""
    if name.unit:  # Eurocode 8 calls its design acceleration Sd
        return name.unit.quantity
    symbol = _SYMBOL.search(name.name)
    letter = (symbol[1] or symbol[2] or "a").lower() if symbol else ""
    return _SYMBOLS.get(letter) or min(units.quantities(name.name), default="")


def _columns(grid: Grid, names: list[Heading], wanted: str | int | None) -> tuple[int, int]:
    """The places of the periods and of the accelerations."""
    periods = [i for i, x in enumerate(names) if _PERIOD.fullmatch(x.name) and not _quantity(x)]
    period = periods[0] if periods else int(names[0].kind == "counter" and len(names) > 2)
    if _FREQUENCY.search(names[period].text):
        raise InputError(
            f"it is headed {names[period].text!r}, but its first column must be period (s): "
            "convert the frequencies"
        )
    others = [i for i, x in enumerate(names) if i != period and i not in periods]
    others = [i for i in others if names[i].kind != "counter"]
    listed = ", ".join(f"{i} ({names[i].text!r})" if names[i].text else str(i) for i in others)
    if wanted is not None:
        key = str(wanted).casefold()
        fitting = [i for i in others if key in (names[i].text.casefold(), names[i].name.casefold())]
        fitting = [i for i in others if i == wanted] if isinstance(wanted, int) else fitting
        if len(fitting) != 1:
            raise InputError(f"column is {wanted!r}, but must be one of {listed}")
    else:
        fitting = [i for i in others if _quantity(names[i]) == "acceleration"]
        fitting = fitting or [i for i in others if not _quantity(names[i])] or others[:1]
        at_5 = [i for i in fitting if _is_damped_5(names[i].text)]
        fitting = at_5 or fitting
    if len(fitting) != 1:
        raise InputError(
            f"it does not settle which column is the acceleration: line {grid.lines[0]} has "
            f"{len(names)} numbers. Give column, a heading or an index: {listed}"
        )
    (value,) = fitting
    if (quantity := _quantity(names[value])) not in ("", "acceleration"):
        raise InputError(
            f"its column {names[value].text!r} must be acceleration, not {quantity}. Convert it, "
            "or add a unit of acceleration to the heading if that is what it holds"
        )
    return max((i for i in periods if i < value), default=period), value


def _is_damped_5(heading: str) -> bool:
    """Whether a heading gives 5 %, other than as a chance of being exceeded in so many years."""
    return bool(re.search(r"(?<![\d.])(5(\.0)? ?%|0\.05\b)", _CHANCE.sub("", heading)))


def _damping_notes(heading: str, remarks: list[str]) -> list[str]:
    """A warning if the heading, or else the text above the table, gives a damping other than 5 %.

    A bare percentage counts only in the heading, and only up to 30: more is a percentile.
    """
    bare = _shares(re.findall(_PERCENTAGE, _CHANCE.sub("", heading)))
    in_heading = _stated_dampings(heading) or [share for share in bare if share <= 30]
    stated = in_heading or _stated_dampings("\n".join(remarks))
    if not stated or _is_damped_5(heading) or np.isclose(stated, 5).any():
        return []
    return [
        f"it seems to be for {stated[0]:g} % damping, but a design spectrum is always taken to be "
        "for 5 %, and is converted from there. Give the 5 % spectrum"
    ]


def _stated_dampings(text: str) -> list[float]:
    """The percentages that stand beside a word or a symbol for damping."""
    return _shares([after or before for after, before in _STATED_DAMPING.findall(text)])


def _shares(texts: list[str]) -> list[float]:
    """Ratios such as "2 %" or "0.02", as percentages."""
    return [float(x.strip(" %").replace(",", ".")) * (1 if "%" in x else 100) for x in texts]


def _unit(name: Heading, remarks: list[str], given: units.Unit | None) -> units.Unit:
    is_marked = _quantity(name) == "acceleration"
    symbols = [] if is_marked else [_quantity(Heading(line)) for line in remarks[-1:]]
    declared = units.declared([*remarks, *symbols, "acceleration" if is_marked else ""])
    stated = name.unit or declared
    if stated and given and not np.isclose(stated.size, given.size, atol=0):
        raise InputError(
            f"it gives its unit as {stated.text!r}, but unit is {given.text!r}: leave the "
            f"argument out, give unit={stated.text!r}, or mend the heading"
        )
    if (unit := stated or given) is None:
        raise InputError(f"the unit of the second column is not known: give {units.CHOICES}")
    return unit


def _check_rows(grid: Grid, period: int, value: int) -> None:
    previous = -1.0
    for row, (t, acceleration) in enumerate(grid.values[:, [period, value]].tolist()):
        line, count = grid.lines[row], len(grid.cells(row))
        if count <= grid.columns[value]:
            raise InputError(
                f"line {line} needs a period and an acceleration, but has {count} cell"
            )
        if np.isnan([t, acceleration]).any():
            raise grid.hole(row, period if np.isnan(t) else value)
        if t < 0 or t <= previous:
            raise InputError(f"line {line}: periods must start at 0 or more and rise row by row")
        if acceleration <= 0:
            raise InputError(f"line {line}: the acceleration must be greater than 0")
        previous = t


def _check_shape(values: Array, name: Heading, remarks: list[str]) -> None:
    """At short periods Sa tends to the PGA, while Sd and Sv tend to zero."""
    said = _quantity(name) or _says_acceleration(remarks)
    if not said and values[0] < 0.05 * values.max():
        raise InputError(
            "its first value is under 5 % of its peak, as with Sd, with Sv or against frequency. "
            + _HEAD_IT
        )


def _check_tail(periods: Array, values: Array) -> None:
    """At long periods Sa dies away, while Sd and Sv level off, as Sa does against frequency."""
    never_falls = periods[-1] >= 3 and values[-1] >= 0.9 * values.max()
    if periods[0] > 0 and values[-1] > 1.5 * values[0] and (never_falls or periods[-1] >= 20):
        raise InputError(
            f"it ends higher at {periods[-1]:g} than it starts at {periods[0]:g}, as with Sd, with "
            f"Sv or against frequency. {_HEAD_IT}"
        )


def _says_acceleration(remarks: list[str]) -> bool:
    return "acceleration" in units.quantities(" ".join(remarks))
