"""Executes notebooks, and fails if a cell or a check fails or a plot is missing."""

import argparse
import os
import sys
from pathlib import Path

import toolbox


def cores() -> int:
    """The number of cores that this process may use."""
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def choose(names: list[str]) -> list[Path]:
    """The notebooks that the names stand for: all of them, if there are no names."""
    folder = toolbox.ROOT / "notebooks"
    known = [
        path
        for path in sorted(folder.rglob("*.ipynb"))
        if not any(part.startswith(".") for part in path.relative_to(folder).parts)
    ]
    chosen: list[Path] = []
    for name in names or [""]:
        if name.endswith(".ipynb") and Path(name).is_file():
            chosen.append(Path(name).resolve())
        elif matches := [path for path in known if path.name.startswith(name)]:
            chosen += matches
        else:
            there = ", ".join(path.stem for path in known) or "none"
            raise ValueError(f"no notebook's name starts with {name!r}; known: {there}")
    return list(dict.fromkeys(chosen))


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="scripts/run-notebooks", description=__doc__, allow_abbrev=False
    )
    parser.add_argument(
        "names",
        nargs="*",
        metavar="NAME",
        help="the start of a notebook's name, or a path to an .ipynb file (default: all)",
    )
    parser.add_argument("--paper", action="store_true", help="use the paper's sizes")
    parser.add_argument(
        "--seed",
        type=int,
        default=0,
        metavar="N",
        help="add N to every seed (default: 0)",
    )
    parser.add_argument(
        "--refresh",
        action="store_true",
        help="save the outputs in the notebooks that pass (needs --paper)",
    )
    parser.add_argument(
        "--out",
        type=Path,
        default=toolbox.ROOT / ".out",
        metavar="DIR",
        help="the folder for executed copies and HTML (default: .out)",
    )
    parser.add_argument(
        "--jobs",
        type=int,
        default=min(cores(), 4),
        metavar="N",
        help="notebooks to run at once (default: one for each core, up to 4)",
    )
    args = parser.parse_intermixed_args()
    if args.jobs < 1:
        parser.error("--jobs must be at least 1")
    if args.refresh and not args.paper:
        parser.error("--refresh needs --paper: saved outputs show the paper's sizes")
    if not 0 <= args.seed < 2**63:
        parser.error("--seed must be a whole number from 0 up to 2**63")
    if args.refresh and args.seed:
        parser.error("--refresh takes no --seed: saved outputs show the usual seeds")
    try:
        notebooks = choose(args.names)
        args.out.mkdir(parents=True, exist_ok=True)
    except (ValueError, OSError) as error:
        parser.error(str(error))
    toolbox.set_up(recordings=args.refresh)
    mode = "refresh" if args.refresh else "copy"
    jobs = min(args.jobs, len(notebooks))
    # Kernels that share the cores out get more done than kernels that compete for them.
    share = {"GOMAXPROCS": str(max(1, cores() // jobs))} if jobs > 1 else {}
    execute = toolbox.SCRIPTS / "execute_all.py"
    toolbox.become(
        [toolbox.PYTHON, execute, mode, str(jobs), args.out, *notebooks],
        share | toolbox.environment(paper=args.paper, seed=args.seed),
    )


if __name__ == "__main__":
    main()
