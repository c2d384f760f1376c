"""From a file's bytes to its lines, whatever the encoding and the line ends."""

import re
import unicodedata

from peakdrift._base import InputError
from peakdrift._text import marked_encoding
from peakdrift.motions.readers import limits

_CONTROL = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\x7f]")
_LOOK_ALIKES = str.maketrans({"\u2212": "-", "\u2013": "-", "\ufeff": None, "\u200b": None})
_FIELD_SHAPE = bytes(32 if chr(byte) in " \t\n,;|" else 120 for byte in range(256))


def decode(data: bytes) -> list[str]:
    """The lines of a text file, without their ends. Line n of the file is item n - 1."""
    text = data.decode(_encoding(data), "replace").rstrip("\x00\x1a \t\r\n")
    start = text[:4096]
    if len(_CONTROL.findall(start)) > 2 + len(start) // 20:
        raise InputError("it is not a text file, and is in none of the known binary formats")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if len(text) > limits.MAX_SAMPLES:
        limits.within(text.count("\n"), 2 * limits.MAX_SAMPLES + 2 * limits.MAX_HEADER, "lines")
        limits.within(_fields(text), limits.MAX_FIELDS, "values")
    lines = text.split("\n")
    if len(longest := max(lines, key=len)) > limits.MAX_ON_A_LINE:
        limits.within(_fields(longest), limits.MAX_ON_A_LINE, "values on one line")
        limits.within(max(map(longest.count, ",;|\t")), limits.MAX_ON_A_LINE, "cells on one line")
    return lines if text.isascii() else [plain(line) for line in lines]


def plain(text: str) -> str:
    """`text` with full-width forms, superscripts, no-break spaces and minus signs made plain."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text).translate(_LOOK_ALIKES)


def tidy(text: str) -> str:
    """Header text without control codes, runs of blanks or a spreadsheet's quotes and commas."""
    return " ".join(_CONTROL.sub("", text[:500]).replace('"', "").split()).strip(" ,;")


def head(lines: list[str], count: int = 150) -> list[str]:
    """The first lines, tidied, where a format's header must lie."""
    return [tidy(line) for line in lines[:count]]


def has_header_numbers(lines: list[str]) -> bool:
    """Whether whole numbers fill a line near the top, as in an agency's header."""
    rows = (line for line in head(lines, 60) if re.fullmatch(r"[-\d ]{11,}", line))
    return any(row.count(" ") > 4 for row in rows)


def _fields(text: str) -> int:
    return (" " + text).encode("ascii", "replace").translate(_FIELD_SHAPE).count(b" x")


def _encoding(data: bytes) -> str:
    """A guess that never refuses, unlike `_text.decoded`: a record may have damaged words in its
    header, or zero bytes as padding, and its numbers are still good.
    """
    if marked := marked_encoding(data):
        return marked
    start = data[:4096]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > 0.3 * len(start) and min(even, odd) < 0.02 * len(start):
        return "utf-16-le" if odd > even else "utf-16-be"
    if data.isascii():
        return "ascii"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        # Numbers read alike in every code page, so only names and the "²" of a unit hang on this.
        # Western text often decodes as Shift-JIS too, but seldom to two Japanese letters in a row.
        japanese = re.search("[\u3000-\u9fff\uff01-\uff5e]{2}", start.decode("cp932", "replace"))
        return "cp932" if japanese else "cp1252"
    return "utf-8"
