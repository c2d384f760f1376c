"""`peakdrift grade`: mark every submitted sheet, each in a kernel of its own."""

import hashlib
import json
import tempfile
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from pathlib import Path

from nbformat import NotebookNode, v4

import peakdrift
from peakdrift._base import InputError
from peakdrift._pool import Progress
from peakdrift.course import marks, pages, sheets, stages, submissions
from peakdrift.course.execution import Run
from peakdrift.course.folder import Course, write
from peakdrift.course.marks import Mark
from peakdrift.course.roster import folded, folder_name
from peakdrift.runner import catalogue
from peakdrift.sweeps._fingerprint import LOADED_VERSION

_STARTS = 3  # kernels that start side by side may pick the same port


@dataclass
class _Job:
    """One sheet to run. `stored` is where its executed copy is kept."""

    student: str
    sheet: str
    work: NotebookNode
    given: str | None
    stored: Path
    fingerprint: str
    mark: Mark


def grade(root: Path, timeout: int, jobs: int, warn: Callable[[str], None]) -> tuple[str, bool]:
    """Mark the class, and write its tables and pages. Returns a summary, and whether all ran."""
    course = Course.read(root)
    sources = course.sources()
    if lost := {name for drawn in course.students.values() for name in drawn} - sources.keys():
        raise InputError(
            f"{root / 'source'} lacks {min(lost)}.ipynb, by which that sheet is marked"
        )
    blanks = {name: stages.released(source, name) for name, source in sources.items()}

    results: dict[str, dict[str, Mark]] = {}
    strays: dict[str, list[str]] = {}
    waiting: list[_Job] = []
    for student, folder in _submitted_folders(course, warn).items():
        own = {
            name: sheets.personalised(blanks[name], student, numbers)
            for name, numbers in sorted(course.students[student].items())
        }
        found, strays[student] = submissions.gather(folder, own)
        results[student] = {}
        for name, submission in found.items():
            mark = results[student][name] = Mark(marks.max_score(sources[name]), submission.notes)
            if submission.cells is not None:
                job = _job(course, student, name, submission.cells, own[name], sources[name], mark)
                if not _recall(job, sources[name]):
                    waiting.append(job)
    if waiting:
        _run_all(waiting, sources, timeout, jobs)

    for student, by_sheet in results.items():
        for note in pages.notes_on(by_sheet, strays[student]):
            warn(f"{student}: {note}")
    pages.write_results(course, sources, results, strays)
    every = [mark for by_sheet in results.values() for mark in by_sheet.values()]
    marked = sum(bool(mark.tasks) for mark in every)
    absent = sum(not (mark.tasks or mark.notes) for mark in every)
    summary = (
        f"Marked {marked} of {len(every)} sheets, and ran {len(waiting)} to do so. "
        f"Not handed in: {absent}.\nScores: {root / 'grades.csv'}\n"
        f"Answers in words: {root / 'answers.html'}\nPages for the students: {root / 'feedback'}"
    )
    return summary, not any(mark.failed for mark in every)


def _submitted_folders(course: Course, warn: Callable[[str], None]) -> dict[str, Path]:
    """Each student's folder, even if a disk or an archive has changed its capitals or accents."""
    folders = {student: course.place("submitted", student) for student in course.students}
    owners = {folded(folder_name(student)): student for student in course.students}
    for path in sorted((course.root / "submitted").glob("[!.]*")):
        student = owners.get(folded(path.name))
        if student is None or not path.is_dir():
            warn(f"{path} was not marked: it is not the folder of a student of this course.")
        elif not any(folders[student].glob("*")):
            folders[student] = path
        elif not path.samefile(folders[student]) and any(path.glob("*")):
            warn(f"{path} was not marked: the work of {student} is in {folders[student]}.")
    return folders


def _job(
    course: Course,
    student: str,
    name: str,
    cells: list[submissions.Cell],
    blank: NotebookNode,
    source: NotebookNode,
    mark: Mark,
) -> _Job:
    """The run that would mark these cells. `mark` gains what is known without running them."""
    work, notes = submissions.framed(cells, blank)
    mark.notes += notes
    mark.words = marks.words(work, blank)
    given = next((cell.source for cell in blank.cells if sheets.is_given(cell)), None)
    inputs = json.dumps([cells, given, source, LOADED_VERSION]).encode()
    stored = course.place("marked", student) / f"{name}.ipynb"
    return _Job(student, name, work, given, stored, hashlib.sha256(inputs).hexdigest(), mark)


def _recall(job: _Job, source: NotebookNode) -> bool:
    """Take the mark from the last run, if the work, its sheet and the package are as they were."""
    try:
        executed = catalogue.read(job.stored)
    except (OSError, InputError):
        return False
    if executed.metadata.get("peakdrift") != _seal(job, executed):
        return False
    job.mark.tasks = marks.tasks(executed, source)
    return True


def _seal(job: _Job, executed: NotebookNode) -> str:
    """A digest of a run's inputs and outputs, which an edit of the stored copy breaks too."""
    outputs = [(sheets.grade_id(cell), cell.get("outputs")) for cell in executed.cells]
    text = json.dumps([job.fingerprint, outputs], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


def _run_all(
    waiting: list[_Job], sources: Mapping[str, NotebookNode], timeout: int, jobs: int
) -> None:
    """Run the jobs side by side. Ctrl-C ends their kernels, and keeps the runs that are done."""
    _compile_kernels()
    running: set[Run] = set()
    interrupted = threading.Event()

    def attempt(job: _Job) -> None:
        run = Run(timeout)
        running.add(run)
        try:
            if not interrupted.is_set():
                _mark(job, run, masters, sources[job.sheet])
        finally:
            running.discard(run)

    def attend(job: _Job) -> None:
        for _ in range(_STARTS):
            try:
                return attempt(job)
            except Exception as error:  # whatever it was, the other sheets must still be marked
                cause = f"{type(error).__name__}: {error!s:.200}"
        job.mark.failed = True
        job.mark.notes.append(f"It has no score, since the marking itself failed ({cause}).")

    with tempfile.TemporaryDirectory(prefix="peakdrift-") as scratch:
        needed = {job.sheet: sources[job.sheet] for job in waiting}
        masters = stages.Masters(needed, Path(scratch))
        with ThreadPoolExecutor(jobs) as pool, Progress(len(waiting), "sheets") as progress:
            try:
                for _ in as_completed([pool.submit(attend, job) for job in waiting]):
                    progress.advance()
            finally:
                interrupted.set()
                for run in running.copy():
                    run.stop()


def _compile_kernels() -> None:
    """Fill numba's cache, so that compiling does not count against a student's time."""
    record, spring = peakdrift.Record([0.0, 1.0, 0.0], 0.01), peakdrift.Takeda()
    peakdrift.response_spectrum(record, 1.0)
    peakdrift.elastic_history(record, 1.0)
    spring.force([0.0, 1.0])
    for each in (spring, peakdrift.Bilinear()):
        peakdrift.respond(record, each, 1.0, 0.1)
        peakdrift.time_history(record, each, 1.0, 0.1)
    building = peakdrift.ShearBuilding.from_base_shear([1e6] * 3, 3.0, 0.3, 0.005, spring)
    peakdrift.respond_building(record, building, damping_modes=(1, 3))


def _mark(job: _Job, run: Run, masters: stages.Masters, source: NotebookNode) -> None:
    executed = _with_own_numbers(masters.restored(job.work, job.sheet), job.given)
    run.run(executed)
    troubled = run.timeouts or run.ended
    if not troubled:  # a busy machine may be to blame, so such a sheet is run again next time
        executed.metadata.peakdrift = _seal(job, executed)
    write(job.stored, v4.writes(executed).encode(errors="replace"))
    job.mark.tasks = marks.tasks(executed, source)
    if troubled:
        job.mark.notes.append(run.ended or f"A cell was stopped after {run.timeout} s.")


def _with_own_numbers(work: NotebookNode, given: str | None) -> NotebookNode:
    """A copy that sets the student's numbers afresh before each check, whatever was pasted in."""
    sheet = v4.reads(v4.writes(work))
    cells = []
    for cell in sheet.cells:
        if given and sheets.is_given(cell):
            cell.source = given
        elif given and sheets.is_check(cell):
            cells.append(v4.new_code_cell(given, metadata={"jupyter": {"source_hidden": True}}))
        cells.append(cell)
    sheet.cells = cells
    return sheet
