"""What marking leaves to be read: the scores, each student's page, and the answers in words."""

import re
from collections.abc import Mapping
from html import escape

import pandas as pd
from nbformat import NotebookNode

from peakdrift._base import InputError
from peakdrift.course.folder import Course, write
from peakdrift.course.marks import Mark
from peakdrift.course.sheets import grade_id, is_words
from peakdrift.notebook._spreadsheets import write_csv, write_workbook
from peakdrift.runner import catalogue, markup

Results = Mapping[str, Mapping[str, Mark]]
"""Marks by student and then by sheet."""


def write_results(
    course: Course,
    sources: Mapping[str, NotebookNode],
    results: Results,
    strays: Mapping[str, list[str]],
) -> None:
    """Write the feedback pages, answers.html, grades.csv and its twin grades.xlsx."""
    for student, marks in results.items():
        page = _feedback(student, marks, strays[student], sources)
        write(course.place("feedback", student) / "feedback.html", page)
    write(course.root / "answers.html", _answers(results, strays, sources))
    rows = [
        (student, sheet, mark.score, mark.max_score)
        for student, marks in results.items()
        for sheet, mark in marks.items()
    ]
    table = pd.DataFrame(rows, columns=["student", "sheet", "score", "max_score"]).convert_dtypes()
    try:
        write_csv(table, course.root / "grades.csv")
        write_workbook({"grades": table}, course.root / "grades.xlsx")
    except PermissionError as error:
        raise InputError(
            f"{error.filename} cannot be written. Close it in the spreadsheet, and grade again: "
            "the marks are kept"
        ) from None


def notes_on(marks: Mapping[str, Mark], strays: list[str]) -> list[str]:
    """All that was unusual in what one student handed in."""
    return [f"{sheet}: {note}" for sheet, mark in marks.items() for note in mark.notes] + strays


def _feedback(
    student: str, marks: Mapping[str, Mark], strays: list[str], sources: Mapping[str, NotebookNode]
) -> bytes:
    titles = {sheet: escape(catalogue.title(sources[sheet], sheet)) for sheet in marks}
    summary = [(titles[sheet], _standing(mark)) for sheet, mark in marks.items()]
    parts = [
        f"<h1>Feedback for {escape(student)}</h1>",
        "<p>These are the automatic scores. Your answers in words are marked apart from them.</p>",
        _table(["Sheet", "Score"], summary),
        *map(_note, strays),
    ]
    for sheet, mark in marks.items():
        if mark.tasks or mark.notes:
            parts += [f"<h2>{titles[sheet]}</h2>", *map(_note, mark.notes)]
        if mark.tasks:
            rows = [
                (
                    escape(re.sub(r" \(\d+ points?\)$", "", task.title)),
                    _out_of(task.score, task.max_score),
                    escape(task.remark),
                )
                for task in mark.tasks
            ]
            parts.append(_table(["Task", "Score", "What went wrong"], rows))
        for text in mark.words.values():
            parts += ["<h3>Your answer in words</h3>", _quoted(text)]
    return _page(f"Feedback for {student}", parts)


def _answers(
    results: Results, strays: Mapping[str, list[str]], sources: Mapping[str, NotebookNode]
) -> bytes:
    parts = ["<h1>Answers in words</h1>", "<p>grades.csv holds no points for these.</p>"]
    for sheet, source in sources.items():
        for question, cell in zip(source.cells, source.cells[1:], strict=False):
            answers = {
                student: marks[sheet].words[grade_id(cell)]
                for student, marks in results.items()
                if sheet in marks and grade_id(cell) in marks[sheet].words
            }
            if is_words(cell) and answers:
                parts += [
                    f"<h2>{escape(catalogue.title(source, sheet))}</h2>",
                    markup.markdown(re.sub(r"\A#+ ", "", question.source)),
                    f"<details><summary>The key</summary>{markup.markdown(cell.source)}</details>",
                    *(f"<h3>{escape(who)}</h3>{_quoted(text)}" for who, text in answers.items()),
                ]
    notes = [
        (escape(student), escape(note))
        for student, marks in results.items()
        for note in notes_on(marks, strays[student])
    ]
    if notes:
        parts += ["<h2>Notes on the submissions</h2>", _table(["Student", "Note"], notes)]
    return _page("Answers in words", parts)


def _standing(mark: Mark) -> str:
    if mark.score is None:
        return "not marked yet"
    absent = "" if mark.tasks or mark.notes else " (not handed in)"
    return _out_of(mark.score, mark.max_score) + absent


def _out_of(score: float, most: float) -> str:
    return f"{score:g}&nbsp;of&nbsp;{most:g}"


def _note(text: str) -> str:
    return f'<p class="failure">{escape(text)}</p>'


def _quoted(text: str) -> str:
    """A student's text as it was typed: nothing in it is taken for markup."""
    if not text:
        return '<p class="note">No answer.</p>'
    style = "white-space: pre-wrap; overflow-wrap: anywhere"
    return f'<blockquote style="{style}">{escape(text)}</blockquote>'


def _table(headings: list[str], rows: list[tuple[str, str]] | list[tuple[str, str, str]]) -> str:
    head = "".join(f"<th>{heading}</th>" for heading in headings)
    body = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>\n" for row in rows)
    return f'<div class="output"><table><tr>{head}</tr>\n{body}</table></div>'


def _page(title: str, parts: list[str]) -> bytes:
    return markup.page(title, "<main>\n" + "\n".join(parts) + "\n</main>")
