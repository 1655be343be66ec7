"""Judges the outputs of an executed notebook, and makes them the same on every machine."""

import base64
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from toolbox import ROOT

Node = dict[str, Any]  # A notebook, a cell or an output.

# forcelib/nb marks its outputs with these.
CHECKS = "application/vnd.spikeforce.checks+json"
PROGRESS = "spikeforce_progress"

# An indented call may be conditional, or part of a function that is only declared.
ALWAYS_SHOWS = re.compile(r"^nb\.(Show|Animation)\(", re.MULTILINE)

VARYING = re.compile(
    "|".join(
        [
            r"(?P<keep>;base64,[\w+/=]+)",
            rf"(?P<root>{re.escape(str(ROOT))}(/|\b))",
            r"(?P<temp>(/[\w.-]+)*/?\bgonb_\w+)",
            rf"(?P<home>(?<![\w.]){re.escape(str(Path.home()))}\b)",
            r"(?P<time>\d{4}[-/]\d\d[-/]\d\d[T ]\d\d:\d\d:\d\d(\.\d+)?"
            + r"(Z|[+-]\d\d:\d\d| [+-]\d{4} [A-Z]+)?( m=[+-][\d.]+)? ?)",
        ]
    )
)


def scrub_text(text: str) -> str:
    def constant(match: re.Match[str]) -> str:
        fixed = {"keep": match[0], "temp": "cell", "home": "~"}
        return fixed.get(str(match.lastgroup), "")

    return VARYING.sub(constant, text)


def scrub_value(value: Any) -> Any:
    """Scrubs the strings of a JSON value, other than images. Objects change in place."""
    if isinstance(value, str):
        return scrub_text(value)
    if isinstance(value, list):
        return [scrub_value(item) for item in value]
    if isinstance(value, dict):
        for key in value:
            if not key.startswith("image/"):
                value[key] = scrub_value(value[key])
    return value


def scrub(notebook: Node) -> None:
    """Removes progress bars, timestamps, temporary names and this machine's paths."""
    notebook["metadata"].get("language_info", {}).pop("version", None)
    for _, cell in code_cells(notebook):
        cell["metadata"].pop("execution", None)
        cell["outputs"] = [
            scrub_value(output)
            for output in cell["outputs"]
            if PROGRESS not in output.get("metadata", {})
        ]


def code_cells(notebook: Node) -> Iterator[tuple[int, Node]]:
    """The code cells, each with its position among all cells, from 1."""
    for number, cell in enumerate(notebook["cells"], 1):
        if cell["cell_type"] == "code":
            yield number, cell


def displays(cell: Node) -> list[Node]:
    return [output["data"] for output in cell["outputs"] if "data" in output]


def is_plot(data: Node) -> bool:
    if "image/png" in data:
        png = base64.b64decode(data["image/png"])
        return png.startswith(b"\x89PNG") and png[-8:-4] == b"IEND"
    return '<img src="data:image/' in data.get("text/html", "")


def plots(cell: Node) -> int:
    return sum(map(is_plot, displays(cell)))


def claims(notebook: Node) -> list[Node]:
    return [
        claim
        for _, cell in code_cells(notebook)
        for data in displays(cell)
        for claim in data.get(CHECKS, {}).get("claims", [])
    ]


def faults(notebook: Node, sent: dict[int, int]) -> Iterator[str]:
    """What is wrong with a notebook whose cells all ran; sent counts each one's plots."""
    for number, cell in code_cells(notebook):
        arrived, expected = plots(cell), sent.get(number, 0)
        table = any("<table" in data.get("text/html", "") for data in displays(cell))
        if arrived < expected:
            yield f"cell {number}: a plot is missing: {expected} sent, {arrived} arrived"
        elif ALWAYS_SHOWS.search(cell["source"]) and not (arrived or table):
            yield f"cell {number}: a plot is missing: the cell showed nothing"
    if not any(plots(cell) for _, cell in code_cells(notebook)):
        yield "a plot is missing: the notebook has none"
    if not claims(notebook):
        yield "there is no table of checks: end the notebook with nb.Check"
    for claim in claims(notebook):
        if claim["verdict"] == "failed":
            yield f"check failed: {claim['claim']}"


def failure(number: int, cell: Node) -> str:
    """What a failed cell said."""
    lines: list[str] = []
    for output in cell["outputs"]:
        if output.get("name") == "stderr":
            lines += output["text"].splitlines()
        elif output["output_type"] == "error" and output["evalue"] not in lines:
            lines += output["evalue"].splitlines()
    said = re.sub(r"\x1b\[[\d;]*m", "", scrub_text("\n".join(lines[:30])))
    return f"cell {number} failed:\n{said}"
