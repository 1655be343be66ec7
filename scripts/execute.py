"""Executes one notebook in a Jupyter kernel, and saves its copies."""

import os
import signal
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbconvert import HTMLExporter

import outputs
from toolbox import KERNEL, KERNEL_LOG

MAX_BYTES = 1_500_000
KERNEL_SPEC = {"name": KERNEL, "display_name": "Go (gonb)", "language": "go"}


def until_terminated(client: NotebookClient, **options: object) -> None:
    """Executes the notebook. SIGTERM ends this process, its kernel and the running cell."""

    def stop(*_: object) -> None:
        kernel = getattr(client.km, "provisioner", None)
        if group := getattr(kernel, "pgid", None):
            with suppress(ProcessLookupError):
                os.killpg(group, signal.SIGKILL)
        os._exit(130)

    signal.signal(signal.SIGTERM, stop)
    # On the main thread nbclient would take the signals, and leave the cell running.
    with ThreadPoolExecutor() as thread:
        thread.submit(client.execute, **options).result()


def execute(notebook: Any, folder: Path, seconds: list[float]) -> list[str]:
    """Runs the cells in order until one fails, and returns what went wrong.

    The time that each cell took is added to seconds.
    """
    for _, cell in outputs.code_cells(notebook):
        cell.update(outputs=[], execution_count=None)
    notebook.metadata.kernelspec = KERNEL_SPEC
    sent: dict[int, int] = {}
    # nb adds a line to this file for each plot, so that one lost on its way is noticed.
    with tempfile.NamedTemporaryFile("r") as ledger, KERNEL_LOG.open("a") as log:

        def begin(**_: object) -> None:
            seconds.append(-time.monotonic())

        def end(cell_index: int, **_: object) -> None:
            seconds[-1] += time.monotonic()
            sent[cell_index + 1] = len(ledger.readlines())

        client = NotebookClient(
            notebook,
            kernel_name=KERNEL,
            extra_arguments=["-raw_error"],
            record_timing=False,
            coalesce_streams=True,
            startup_timeout=300,
            iopub_timeout=60,
            on_cell_execute=begin,
            on_cell_executed=end,
        )
        try:
            env = os.environ | {"FORCE_PLOT_LOG": ledger.name}
            until_terminated(client, cwd=folder, env=env, stdout=log, stderr=log)
        except CellExecutionError:
            return [outputs.failure(max(sent), notebook.cells[max(sent) - 1])]
        except RuntimeError as error:
            return [f"the kernel stopped ({error}): see {KERNEL_LOG}"]
        finally:
            outputs.scrub(notebook)
    return list(outputs.faults(notebook, sent))


def write(path: Path, text: str) -> None:
    """Writes a file that is either whole or absent."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        draft.write_text(text, encoding="utf-8")
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def run(path: Path, out: Path, refresh: bool) -> tuple[str, list[str]]:
    """Executes one notebook and saves its copies. Returns a summary, and the faults."""
    try:
        notebook = nbformat.read(path, as_version=4)
        nbformat.validate(notebook)
    except (OSError, ValueError, AttributeError, nbformat.ValidationError) as error:
        return "", [f"not a notebook: {str(error).splitlines()[0]}"]
    seconds = [0.0]
    faults = execute(notebook, path.parent, seconds)
    text = nbformat.writes(notebook) + "\n"
    write(out / path.name, text)
    page, _ = HTMLExporter().from_notebook_node(
        notebook, {"metadata": {"name": path.stem}}
    )
    write(out / f"{path.stem}.html", page)

    size = len(text.encode())
    kept = size if refresh else path.stat().st_size
    if kept > MAX_BYTES:
        faults.append(f"too large to commit: {kept:,} bytes, over {MAX_BYTES:,}")
    if refresh and not faults:
        write(path, text)

    plots = sum(outputs.plots(cell) for _, cell in outputs.code_cells(notebook))
    verdicts = Counter(claim["verdict"] for claim in outputs.claims(notebook))
    checks = ", ".join(f"{n} {verdict}" for verdict, n in verdicts.items()) or "none"
    slowest = f"slowest cell: {max(seconds):5.1f} s"
    return f"{slowest}  {size / 1e6:.2f} MB  plots: {plots}  checks: {checks}", faults
