"""The class list, and the folder that each student's id stands for."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable
from pathlib import Path

from peakdrift._base import InputError
from peakdrift._text import decoded, marked_encoding

_LARGEST_FILE = 5_000_000  # bytes
_LONGEST_NAME = 150  # bytes in the name of a student's folder
_SAVE_AS = 'Save it from the spreadsheet as "CSV UTF-8"'
# What some system refuses in a file name, or drops from it, and the sign that escapes those.
_UNSAFE = re.compile(r'[%/\\:*?"<>|]|^\.|\.$|^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|$)).', re.I)


def folder_name(student: str) -> str:
    """The id itself, with each character that cannot be in a file name written as in a URL."""
    return _UNSAFE.sub(lambda match: f"%{ord(match[0]):02X}", student)


def folded(name: str) -> str:
    """What is left of a name on a disk that ignores capitals and how accents are encoded."""
    return unicodedata.normalize("NFC", name).casefold()


def read_roster(path: Path, warn: Callable[[str], None]) -> list[str]:
    """The ids in the `student` column of a CSV file, as text and in its order."""
    if not path.exists():
        raise InputError(f"there is no class list {str(path)!r}")
    with path.open("rb") as file:
        data = file.read(_LARGEST_FILE + 1)
    if len(data) > _LARGEST_FILE:
        raise InputError(f"{path} is larger than 5 MB, which no class list is")
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path} is a workbook, not a CSV file. {_SAVE_AS}")
    try:
        cells = _student_column(decoded(data, str(path)), path)
    except csv.Error as error:
        raise InputError(f"{path} is not a CSV file: {error}. {_SAVE_AS}") from None

    lines: dict[str, int] = {}
    for line, student in cells.items():
        if fault := _fault(student):
            raise InputError(f"{path}, line {line}: {fault}")
        first = lines.setdefault(folded(student), line)
        if first != line:
            raise InputError(
                f"{path}, line {line}: {student!r} is a duplicate of {cells[first]!r} on line "
                f"{first}. Delete one of the rows, or give two students different ids"
            )
    if not cells:
        raise InputError(f"{path} lists no student")
    guessed = [student for student in cells.values() if not student.isascii()]
    if guessed and not _is_unicode(data):
        warn(
            f"{path} does not say how its letters are encoded, and these ids are a guess: "
            f"{', '.join(guessed)}. If one is wrong, delete the course's folder. {_SAVE_AS}, "
            "and start again."
        )
    return list(cells.values())


def _student_column(text: str, path: Path) -> dict[int, str]:
    """The column's cells by line number, without the rows that are wholly blank."""
    for delimiter in ";\t,":
        reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
        lines = [(reader.line_num, [_trimmed(cell) for cell in row]) for row in reader]
        rows = {line: row for line, row in lines if any(row)}
        for start, row in rows.items():
            headings = [cell.casefold() for cell in row]
            # A lone heading shows no delimiter, and is read with the last: the comma.
            if "student" in headings and (len(row) > 1 or delimiter == ","):
                _check_quotes(text, delimiter, path)
                below = {line: row for line, row in rows.items() if line > start}
                return _column(below, headings, path)
            if "student" in headings or any(row[1:]):  # only a title may precede the headings
                break
    first = text.strip().partition("\n")[0].strip()
    raise InputError(f"{path} has no column headed 'student': its first line is {first!r:.80}")


def _trimmed(cell: str) -> str:
    """The cell without blanks at its ends, and without the invisible ones of a web page."""
    return re.sub("[\u200b\ufeff]", "", cell).strip()


def _check_quotes(text: str, delimiter: str, path: Path) -> None:
    """Refuse a quotation mark that is never closed, as it would swallow the students below it."""
    reader = csv.reader(io.StringIO(text + "\n\nend", newline=""), delimiter=delimiter)
    ends = [(reader.line_num, row) for row in reader]
    if ends[-1][1] != ["end"]:
        line = ends[-2][0] + 1 if len(ends) > 1 else 1
        raise InputError(f"{path}, line {line}: a quotation mark is never closed. {_SAVE_AS}")


def _column(rows: dict[int, list[str]], headings: list[str], path: Path) -> dict[int, str]:
    if headings.count("student") > 1:
        raise InputError(f"{path} has two columns headed 'student': rename one")
    column, cells = headings.index("student"), {}
    for line, row in rows.items():
        if any(row[len(headings) :]):
            raise InputError(
                f"{path}, line {line}: the row has more cells than there are headings. "
                "Put quotation marks around a cell that holds a comma"
            )
        cells[line] = unicodedata.normalize("NFC", row[column]) if column < len(row) else ""
    return cells


def _fault(student: str) -> str:
    if not student:
        return "the row has no id in the column 'student'"
    if any(unicodedata.category(letter) == "Cc" for letter in student):
        return f"the id {student!r:.60} holds a line break or another control character"
    if len(folder_name(student).encode()) > _LONGEST_NAME:
        return f"the id {student!r:.60} is too long for the name of a folder"
    if re.fullmatch(r"\d[.,]\d+E\+\d+", student):
        return f"the spreadsheet has rounded an id to {student}. Format the column as text"
    return ""


def _is_unicode(data: bytes) -> bool:
    return bool(marked_encoding(data)) or data.decode("utf-8", errors="replace").encode() == data
