"""Execute one notebook through papermill, in a kernel of this same Python."""

import copy
import html
import os
import re
import subprocess
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode
from papermill.clientwrap import PapermillNotebookClient
from papermill.engines import NotebookExecutionManager
from papermill.parameterize import parameterize_notebook

from peakdrift.runner.catalogue import heading
from peakdrift.runner.stored import for_storing, plain

# Imports and figures make many small objects that live long. At Python's own threshold, the garbage
# collector's passes over them take a tenth of a quick run.
_COLLECT_LESS_OFTEN = "__import__('gc').set_threshold(10_000)"


class NotebookFailed(Exception):
    """A notebook did not run to its end. `notebook` holds its outputs up to the failure."""

    def __init__(self, cause: str, notebook: NotebookNode) -> None:
        super().__init__(cause)
        self.notebook = notebook


class Execution:
    """One run of a notebook. Another thread may read `status` and call `stop` meanwhile.

    `tell` receives each line that the notebook writes to stderr; without it, the package's
    progress reports are turned off.
    """

    def __init__(self, tell: Callable[[str], None] | None = None) -> None:
        self._tell = tell
        self._client: Any = None
        self._stopped = False
        self._place, self._section, self._step, self._partial = "starting", "", "", ""

    @property
    def status(self) -> str:
        """How far the run has come: the cell, and the long step or else the section."""
        return f"{self._place}  {self._step or self._section}".strip()

    def run(
        self, source: NotebookNode, values: Mapping[str, Any], cwd: Path | None = None
    ) -> NotebookNode:
        """A copy of `source`, executed in the folder `cwd` with `values` for its parameters."""
        notebook = copy.deepcopy(source)
        notebook.metadata.papermill = {}
        for cell in notebook.cells:
            cell.metadata.setdefault("tags", [])
        if values:
            notebook = parameterize_notebook(
                notebook, dict(values), kernel_name="python3", language="python"
            )
        cause = self._execute(notebook, cwd or Path.cwd()) or _first_error(notebook)
        if self._stopped:
            raise KeyboardInterrupt
        if cause:
            raise NotebookFailed(cause, for_storing(notebook))
        return for_storing(notebook)

    def stop(self) -> None:
        """End the kernel at once; `run` then raises KeyboardInterrupt."""
        self._stopped = True
        provisioner = getattr(getattr(self._client, "km", None), "provisioner", None)
        if process := getattr(provisioner, "process", None):
            process.kill()

    def _execute(self, notebook: NotebookNode, cwd: Path) -> str:
        """Fill in the outputs. Returns the cause if the kernel itself fails."""
        manager = NotebookExecutionManager(notebook, progress_bar=False)
        manager.notebook_start()
        self._client = _Client(
            manager,
            kernel_name="python3",
            startup_timeout=300,
            iopub_timeout=60,
            record_timing=False,
            extra_arguments=[f"--IPKernelApp.code_to_run={_COLLECT_LESS_OFTEN}"],
            resources={"metadata": {"path": str(cwd)}},
            on_cell_start=self._on_cell,
        )
        self._client.listener = self._on_message
        # With no folder to search, "python3" is this interpreter, whatever else is installed.
        self._client.create_kernel_manager().kernel_spec_manager = KernelSpecManager(kernel_dirs=[])
        environment = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
        # Between NumPy's calls, OpenBLAS's idle threads would spin on cores that have other work.
        environment.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")
        if self._tell is None:
            environment["PEAKDRIFT_PROGRESS"] = "0"
        try:
            self._client.execute(
                env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
            )
        except DeadKernelError:
            return f"the kernel died at {self._place}, perhaps for want of memory"
        except RuntimeError as error:
            return f"the kernel failed: {error}"
        return ""

    def _on_cell(self, cell: NotebookNode, cell_index: int) -> None:
        if self._stopped:
            raise DeadKernelError("stopped")
        self._place = f"cell {cell_index + 1}/{len(self._client.nb.cells)}"
        self._section, self._step = heading(cell) or self._section, ""

    def _on_message(self, kind: str, content: dict[str, Any]) -> None:
        if kind == "stream" and content["name"] == "stderr" and self._tell:
            *lines, self._partial = (self._partial + content["text"]).split("\n")
            for line in lines:
                if shown := plain(line).rpartition("\r")[2].strip():
                    self._tell(shown)
        elif kind == "comm_msg":  # a tqdm widget sends its label as "name: 45%"
            label = content["data"].get("state", {}).get("value")
            if isinstance(label, str) and re.fullmatch(r".*\d%", label):
                self._step = " ".join(html.unescape(label).split())


class _Client(PapermillNotebookClient):  # type: ignore[misc]
    """papermill's client, with an ear on the kernel's messages."""

    listener: Callable[[str, dict[str, Any]], None]

    def process_message(self, msg: dict[str, Any], cell: NotebookNode, cell_index: int) -> Any:
        self.listener(msg["msg_type"], msg["content"])
        return super().process_message(msg, cell, cell_index)


def _first_error(notebook: NotebookNode) -> str:
    """The exception that stopped the notebook, in a line or so; empty if there was none."""
    for cell in notebook.cells:
        for output in cell.get("outputs", ()):
            if output.output_type == "error":
                message = plain(output.evalue).strip()
                if output.ename == "InputError":
                    return message
                first = message.partition("\n")[0]
                return f"{output.ename} in cell [{cell.execution_count}]: {first:.300}"
    return ""
