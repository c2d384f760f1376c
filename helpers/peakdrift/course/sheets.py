"""The sheets in nbgrader's source format, and how one becomes a given student's own."""

import copy
import re
from pathlib import Path

from nbformat import NotebookNode

from peakdrift.course.draws import Numbers
from peakdrift.runner import catalogue

_SOLUTION = re.compile("BEGIN SOLUTION.*?END SOLUTION", re.DOTALL)


def originals() -> list[Path]:
    """The suite's sheets as they were committed or installed, in the order of the classes."""
    return catalogue.shipped("notebooks/homework/*.ipynb")


def grade_id(cell: NotebookNode) -> str:
    """The name by which nbgrader knows a cell; empty for an ordinary cell."""
    return cell.metadata.get("nbgrader", {}).get("grade_id", "")


def is_check(cell: NotebookNode) -> bool:
    """Whether the cell earns automatic marks."""
    marks = cell.metadata.get("nbgrader", {})
    return bool(marks.get("grade") and not marks.get("solution") and cell.cell_type == "code")


def is_words(cell: NotebookNode) -> bool:
    """Whether the cell holds an answer that the lecturer marks."""
    marks = cell.metadata.get("nbgrader", {})
    return bool(marks.get("grade") and marks.get("solution"))


def is_given(cell: NotebookNode) -> bool:
    """Whether this is the code cell that holds the student's numbers."""
    return grade_id(cell).endswith("-given")


def personalised(sheet: NotebookNode, student: str, numbers: Numbers | None) -> NotebookNode:
    """A copy of the sheet with the student's numbers in its table and in its `given` cell.

    The solutions hold those numbers as a student would type them. A key is then right for its own
    student alone.
    """
    own = copy.deepcopy(sheet)
    if numbers is None:
        return own
    values = {row.name: f"{row.si:.8g}" for row in numbers.rows}

    def type_in(solution: re.Match[str]) -> str:
        return re.sub(r"\bgiven\.(\w+)", lambda name: values.get(name[1], name[0]), solution[0])

    for cell in own.cells:
        if is_given(cell):
            cell.source = _given_cell(student, numbers.record, values)
        elif grade_id(cell).endswith("-table"):
            cell.source = _table(student, numbers)
        else:
            cell.source = _SOLUTION.sub(type_in, cell.source)
    return own


def _given_cell(student: str, record: str, values: dict[str, str]) -> str:
    lines = [f"student={student!r}", f"record={record!r}"]
    lines += [f"{name}={value}" for name, value in values.items()]
    return (
        "# Run this cell first. It tells the checks who you are, and loads your record.\n"
        "from peakdrift.course import Given, check\n\n"
        "given = Given(\n" + "".join(f"    {line},\n" for line in lines) + ")"
    )


def _table(student: str, numbers: Numbers) -> str:
    rows = [f"| Far-field record | {_literal(numbers.record)} |"]
    rows += [f"| {row.meaning} | {f'{row.value:g} {row.unit}'.strip()} |" for row in numbers.rows]
    heading = f"## Your own numbers\n\nThis sheet belongs to {_literal(student)}.\n"
    return "\n".join([heading, "| Quantity | Value |", "|:--|:--|", *rows])


def _literal(text: str) -> str:
    """Markdown that shows the text as it is."""
    return re.sub(r"[\\`*_\[\]<>&|~$]", lambda sign: f"&#{ord(sign[0])};", text)
