"""Where the notebooks are, and which ones a command means."""

import difflib
from collections.abc import Sequence
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from peakdrift._base import InputError

_PACKAGE = Path(__file__).resolve().parents[1]


def checkout() -> Path | None:
    """The repository that this package runs from, or None if it was installed as a copy."""
    return None if (_PACKAGE / "notebooks").is_dir() else _PACKAGE.parents[1]


def shipped(pattern: str) -> list[Path]:
    """The files that come with the package and match a pattern, such as "docs/*.md", in order."""
    return sorted((checkout() or _PACKAGE).glob(pattern))


def originals() -> list[Path]:
    """The suite's notebooks as they were committed or installed, in reading order."""
    return shipped("notebooks/[0-9][0-9]_*.ipynb")


def examples() -> list[Path]:
    """The parameter files that come with the notebooks."""
    return shipped("notebooks/*.yaml")


def manual() -> list[Path]:
    """The pages of the docs, to which the notebooks link."""
    return shipped("docs/*.md")


def readers_folder() -> Path:
    """Where the reader's copies belong: this folder if it holds any, else ./notebooks."""
    held = any(Path(path.name).is_file() for path in originals())
    return Path.cwd() if held else Path.cwd() / "notebooks"


def working_copies() -> list[Path]:
    """The suite's notebooks, each replaced by the reader's copy if there is one."""
    here = readers_folder()
    return [here / path.name if (here / path.name).is_file() else path for path in originals()]


def select(names: Sequence[str], suite: Sequence[Path]) -> list[Path]:
    """The notebooks that `names` mean, by number, name or path. No name means the whole suite."""
    chosen: dict[str, Path] = {}
    for path in [_find(name, suite) for name in names] or suite:
        if chosen.setdefault(path.stem, path).resolve() != path.resolve():
            raise InputError(f"{chosen[path.stem]} and {path} share a name: run them one by one")
    if not chosen:
        raise InputError("no notebook was found: install peakdrift again")
    return list(chosen.values())


def _find(name: str, suite: Sequence[Path]) -> Path:
    if name.endswith(".ipynb") and Path(name).is_file():
        return Path(name).absolute()
    for path in suite:
        if name.zfill(2) in (path.stem[:2], path.stem[3:], path.stem, path.name):
            return path
    stems = [path.stem for path in suite]
    near = difflib.get_close_matches(name, stems, n=1)
    hint = f"Did you mean {near[0]}?" if near else f"The suite has {', '.join(stems)}"
    raise InputError(f"there is no notebook {name!r}. {hint}")


def read(path: Path) -> NotebookNode:
    """The notebook in a file."""
    try:
        return nbformat.reads(path.read_text(encoding="utf-8"), as_version=4)
    except (ValueError, AttributeError, nbformat.ValidationError) as error:
        raise InputError(f"{path} is not a notebook: {error!s:.200}") from None


def serialised(notebook: NotebookNode) -> bytes:
    """The notebook as the contents of a file, the same on every system."""
    return f"{nbformat.writes(notebook)}\n".encode()


def tagged(notebook: NotebookNode, tag: str) -> list[NotebookNode]:
    """The cells that carry `tag`."""
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", ())]


def title(notebook: NotebookNode, otherwise: str) -> str:
    """The first heading of a notebook."""
    return next(filter(None, map(heading, notebook.cells)), otherwise)


def heading(cell: NotebookNode) -> str:
    """The text of the heading that a cell opens with, if it does."""
    opens = cell.cell_type == "markdown" and cell.source.startswith("#")
    return cell.source.partition("\n")[0].strip("# ") if opens else ""
