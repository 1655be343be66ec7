"""Shares notebooks out to workers: `execute_all.py copy|refresh JOBS OUT NOTEBOOK…`."""

import signal
import sys
import textwrap
import time
from functools import partial
from multiprocessing import get_context
from pathlib import Path


def report(path: Path, out: Path, refresh: bool, width: int) -> tuple[bool, str]:
    """Runs a notebook. Returns whether it failed, and the lines that say how it went."""
    import execute  # Jupyter takes seconds to import, so only the workers do that.

    start = time.monotonic()
    summary, faults = execute.run(path, out, refresh)
    seconds = time.monotonic() - start
    verdict = "FAIL" if faults else "ok"
    lines = [f"{verdict:4}  {path.stem:{width}}  {seconds:6.1f} s  {summary}"]
    lines += [textwrap.indent(fault, " " * 6) for fault in faults]
    return bool(faults), "\n".join(lines)


def main(mode: str, jobs: str, out: str, *notebooks: str) -> int:
    paths = [Path(name) for name in notebooks]
    width = max(len(path.stem) for path in paths)
    job = partial(report, out=Path(out), refresh=mode == "refresh", width=width)
    failed = 0
    if sys.stdout.isatty():
        print(f"Running {len(paths)} notebooks, {jobs} at a time…", flush=True)
    # Leaving the pool terminates its workers, and their kernels with them.
    with get_context("spawn").Pool(
        int(jobs), signal.signal, (signal.SIGINT, signal.SIG_IGN)
    ) as pool:
        for faulty, lines in pool.imap_unordered(job, paths):
            print(lines, flush=True)
            failed += faulty
    print(f"Executed copies and HTML are in {out}")
    print(f"{len(paths) - failed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    try:
        sys.exit(main(*sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
    except OSError as error:
        sys.exit(f"run-notebooks: {error}")
