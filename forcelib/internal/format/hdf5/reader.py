"""Lists an HDF5 file for hdf5.go, and reads the parts that it asks for.

The arguments are the file and the most arrays that it may have. The program writes two
lines of JSON: a greeting, and the list. Each request is then a line, [number, picks].
Its answer is little-endian doubles, or for text a line of JSON. Any fault ends the
program, with the reason as the last line of standard error.
"""

from __future__ import annotations

import json
import math
import sys
from typing import Any

import h5py
import numpy as np

BLOCK = 1 << 20  # values that are read at a time
MAX_CHUNK = 1 << 30  # bytes, as HDF5 expands a whole chunk to give any of it
MAX_LABELS = 1 << 20
MAX_DEPTH = 12
MATLAB_NUMBERS = ("double", "single", "logical", "int", "uint")


def send(answer: object) -> None:
    sys.stdout.buffer.write(json.dumps(answer, allow_nan=False).encode() + b"\n")
    sys.stdout.buffer.flush()


def text(value: object) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


class Array:
    """A dataset, a field of one or an attribute, with how its numbers are scaled."""

    def __init__(self, data: Any, field: str = "", matlab: bool = False) -> None:
        self.data, self.field, self.matlab = data, field, matlab
        self.dtype = data.dtype[field] if field else data.dtype
        self.shape = list((0,) if data.shape is None else data.shape)
        if matlab:  # MATLAB stores its axes in reverse.
            self.shape.reverse()
        self.gain, self.offset = 1.0, 0.0
        self.channel_gains: Any = None

    def is_text(self) -> bool:
        return h5py.check_string_dtype(self.dtype) is not None

    def unusable(self) -> str:
        chunk = getattr(self.data, "chunks", None) or ()
        if math.prod(chunk) * self.data.dtype.itemsize > MAX_CHUNK:
            return "in chunks of over 1 GiB"
        if self.is_text():
            return "of text"
        return "" if self.dtype.kind in "fiub" else f"of type {self.dtype.name}"

    def block(self, picks: list[dict[str, Any]]) -> Any:
        """The picked values, with an axis for each pick."""
        index: list[Any] = [slice(0, 1)] * len(self.shape)
        for pick in picks:
            span = slice(pick["From"], pick["To"])
            index[pick["Axis"]] = sorted(pick["List"]) if pick["List"] else span
        data = self.data.fields(self.field) if self.field else self.data
        values = data[tuple(index[::-1])].T if self.matlab else data[tuple(index)]
        values = np.asarray(values, dtype="<f8")
        if self.channel_gains is not None:
            gains = self.channel_gains[index[1]]
            values = values * gains.reshape([-1] + [1] * (values.ndim - 2))
        for pick in picks:
            if pick["List"]:  # HDF5 gives them in rising order.
                ranks = np.argsort(np.argsort(pick["List"]))
                values = values.take(ranks, axis=pick["Axis"])
        axes = [pick["Axis"] for pick in picks]
        values = np.moveaxis(values, axes, range(len(axes)))
        return values * self.gain + self.offset

    def write(self, picks: list[dict[str, Any]]) -> None:
        parts = [picks]
        if picks and not picks[0]["List"]:
            first, *rest = picks
            row = math.prod(len(p["List"] or range(p["From"], p["To"])) for p in rest)
            step = max(BLOCK // row, self.chunk_length(first["Axis"]))
            parts = [
                [{**first, "From": i, "To": min(i + step, first["To"])}, *rest]
                for i in range(first["From"], first["To"], step)
            ]
        for part in parts:
            sys.stdout.buffer.write(np.ascontiguousarray(self.block(part), "<f8").data)
        sys.stdout.buffer.flush()

    def chunk_length(self, axis: int) -> int:
        """Blocks shorter than this would expand the same chunks again and again."""
        chunk = getattr(self.data, "chunks", None)
        return int(chunk[-1 - axis if self.matlab else axis]) if chunk else 1


class Listing:
    """The arrays of a file, and their descriptions as hdf5.go takes them."""

    def __init__(self, file: Any, most: int) -> None:
        self.file, self.most = file, most
        self.arrays: list[Array] = []
        self.entries: list[dict[str, Any]] = []

    def describe(self, name: str, array: Array) -> dict[str, Any]:
        self.arrays.append(array)
        short = len(array.shape) == 1 and array.shape[0] <= MAX_LABELS
        return {
            "Name": name,
            "Shape": array.shape,
            "Unusable": array.unusable(),
            "Text": array.is_text() and short,
            "Number": len(self.arrays) - 1,
        }

    def add(self, entry: dict[str, Any]) -> None:
        if len(self.entries) == self.most:
            sys.exit(f"it has over {self.most} variables")
        self.entries.append(entry)

    def plain(self, name: str, item: Any) -> None:
        """Adds a dataset, and any attributes that are single numbers, such as a rate."""
        name = text(name)
        if isinstance(item, h5py.Dataset):
            self.add(self.describe(name, Array(item)))
            for field in item.dtype.names or ():
                self.add(self.describe(f"{name}/{field}", Array(item, field)))
        for key in item.attrs:
            attribute = item.attrs.get_id(key)
            if attribute.shape in ((), (1,)) and attribute.dtype.kind in "fiu":
                value = Array(np.asarray(item.attrs[key]))
                self.add(self.describe(f"{name}/{text(key)}".lstrip("/"), value))

    def nwb(self, name: str, item: Any) -> None:
        """Adds a time series, or the columns of a table of units or of intervals."""
        if not isinstance(item, h5py.Group):
            return
        if "data" in item and ("starting_time" in item or "timestamps" in item):
            self.time_series(name, item)
        elif "colnames" in item.attrs and (
            "spike_times" in item or "start_time" in item
        ):
            for key, column in item.items():
                if isinstance(column, h5py.Dataset):
                    self.add(self.describe(f"{name}/{key}", Array(column)))

    def time_series(self, name: str, group: Any) -> None:
        data = group.get("data")
        if not isinstance(data, h5py.Dataset):
            self.add({"Name": name, "Unusable": "whose data is in a missing file"})
            return
        array = Array(data)
        array.gain = float(data.attrs.get("conversion", 1))
        array.offset = float(data.attrs.get("offset", 0))
        if "channel_conversion" in group:
            gains = group["channel_conversion"][:MAX_LABELS].astype("f8")
            if len(array.shape) > 1:
                array.channel_gains = gains
            else:
                array.gain *= gains[0]
        entry = self.describe(name, array)
        kind = text(group.attrs.get("neurodata_type"))
        if kind in ("SpikeEventSeries", "IntervalSeries"):
            entry["Unusable"] = "of events"
        elif "external_file" in group:
            entry["Unusable"] = "whose frames are in other files: read those"
        if isinstance(group.get("timestamps"), h5py.Dataset):
            entry["Times"] = self.describe("timestamps", Array(group["timestamps"]))
        elif "starting_time" in group:
            start = group["starting_time"]
            timing = {"Rate": start.attrs.get("rate", 0), "Start": start[()]}
            entry["Timing"] = {k: float(np.nan_to_num(x)) for k, x in timing.items()}
        self.add(entry)

    def matlab(self, name: str, item: Any, depth: int = 0) -> None:
        """Adds a variable and what it holds, by the names that MATLAB gives them."""
        kind = text(item.attrs.get("MATLAB_class", "double"))
        if "MATLAB_empty" in item.attrs:
            self.add({"Name": name, "Shape": [0, 0]})
        elif "MATLAB_sparse" in item.attrs:
            self.add({"Name": name, "Unusable": "sparse: save full() of it"})
        elif isinstance(item, h5py.Dataset) and kind.startswith(MATLAB_NUMBERS):
            self.add(self.describe(name, Array(item, matlab=True)))
        elif kind == "cell" and depth < MAX_DEPTH:
            self.add({"Name": name, "Shape": item.shape[::-1], "Unusable": "cells"})
            for subscripts, part in self.referred(item):
                self.matlab(f"{name}{{{subscripts}}}", part, depth + 1)
        elif kind == "struct" and depth < MAX_DEPTH:
            self.add({"Name": name, "Unusable": "struct"})
            for key, field in item.items():
                if "MATLAB_class" in field.attrs:
                    self.matlab(f"{name}.{key}", field, depth + 1)
                    continue
                for subscripts, part in self.referred(field):  # an array of structs
                    self.matlab(f"{name}({subscripts}).{key}", part, depth + 1)
        else:
            other = "text" if kind == "char" else "object: save its numbers as an array"
            self.add({"Name": name, "Unusable": other})

    def referred(self, references: Any) -> list[tuple[str, Any]]:
        if references.size > self.most:
            sys.exit(f"it has over {self.most} variables")
        is_vector = references.size == max(references.shape)
        parts = []
        for i, (index, reference) in enumerate(np.ndenumerate(references[()])):
            numbers = [i] if is_vector else index[::-1]
            parts.append((",".join(str(n + 1) for n in numbers), self.file[reference]))
        return parts


def list_file(path: str, most: int) -> tuple[str, Listing]:
    listing = Listing(h5py.File(path, "r"), most)
    file = listing.file
    with open(path, "rb") as start:
        from_matlab = start.read(6) == b"MATLAB"
    if from_matlab:
        for name, item in file.items():
            if not name.startswith("#"):
                listing.matlab(name, item)
        return "mat", listing
    if "nwb_version" in file.attrs:
        file.visititems(listing.nwb)
        return "nwb", listing
    listing.plain("", file)
    file.visititems(listing.plain)
    return "hdf5", listing


def main() -> None:
    send("ready")
    kind, listing = list_file(sys.argv[1], int(sys.argv[2]))
    send({"Format": kind, "Entries": listing.entries})
    for line in sys.stdin:
        number, picks = json.loads(line)
        array = listing.arrays[number]
        if array.is_text():
            send([text(label) for label in array.data[()]])
        else:
            array.write(picks or [])


main()
