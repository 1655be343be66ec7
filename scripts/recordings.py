#!/usr/bin/env python3
"""Fetch the recordings that data/recordings.json lists into data/recordings/.

Each comes out of a pinned wheel. pip downloads it, with the user's own
configuration; nothing is installed or built. Verified files are left alone.
"""

from __future__ import annotations

import argparse
import hashlib
import json
import os
import subprocess
import sys
import tempfile
import zipfile
import zlib
from pathlib import Path
from typing import NamedTuple

DATA = Path(__file__).resolve().parent.parent / "data"
FOLDER = DATA / "recordings"


class FetchError(Exception):
    """A reason, fit to show the user, why a recording cannot be had."""


class Recording(NamedTuple):
    file: str
    package: str
    member: str
    sha256: str

    def matches(self, content: bytes) -> bool:
        return hashlib.sha256(content).hexdigest() == self.sha256

    def verified(self) -> bool:
        path = FOLDER / self.file
        return path.is_file() and self.matches(path.read_bytes())


def listed() -> list[Recording]:
    path = DATA / "recordings.json"
    try:
        entries = json.loads(path.read_text(encoding="utf-8"))
        return [Recording(*(e[key] for key in Recording._fields)) for e in entries]
    except (ValueError, KeyError, TypeError) as error:
        raise FetchError(f"{path} is damaged: {error!r}") from error


def download(package: str, scratch: Path) -> Path:
    """Download the wheel of package into the empty folder scratch."""
    command = [sys.executable, "-m", "pip", "download", package, "--dest", str(scratch)]
    command += ["--no-deps", "--only-binary", ":all:", "--ignore-requires-python"]
    # Nothing is run, so every machine can take the same wheel.
    command += ["--platform", "manylinux2014_x86_64", "--python-version", "3.12"]
    command += ["--quiet", "--no-input", "--disable-pip-version-check"]
    command += ["--retries", "1"]
    pip = subprocess.run(command, capture_output=True, check=False)
    wheels = list(scratch.glob("*.whl"))
    if pip.returncode != 0 or len(wheels) != 1:
        said = pip.stderr.decode(errors="replace").strip() or "no wheel arrived"
        raise FetchError(f"pip could not download {package}:\n{said}")
    return wheels[0]


def extract(recording: Recording, wheel: Path) -> None:
    """Verify the recording in wheel, then move it into place whole."""
    try:
        with zipfile.ZipFile(wheel) as archive:
            content = archive.read(recording.member)
    except (KeyError, zipfile.BadZipFile, zlib.error) as error:
        raise FetchError(f"cannot read {wheel.name}: {error}") from error
    if not recording.matches(content):
        raise FetchError(f"{recording.file} in {wheel.name} has the wrong checksum")
    partial = wheel.with_name(recording.file)
    with partial.open("wb") as out:
        out.write(content)
        out.flush()
        os.fsync(out.fileno())
    partial.replace(FOLDER / recording.file)


def fetch(package: str, recordings: list[Recording]) -> None:
    FOLDER.mkdir(exist_ok=True)
    for recording in recordings:
        # A damaged copy must not pass for the real one if the download fails.
        (FOLDER / recording.file).unlink(missing_ok=True)
    # Scratch is inside FOLDER because a rename is atomic only within a file system.
    with tempfile.TemporaryDirectory(prefix=".partial-", dir=FOLDER) as scratch:
        wheel = download(package, Path(scratch))
        for recording in recordings:
            extract(recording, wheel)
            print(f"Fetched data/recordings/{recording.file} from {package}")


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    missing: dict[str, list[Recording]] = {}
    errors: list[Exception] = []
    try:
        for recording in listed():
            if not recording.verified():
                missing.setdefault(recording.package, []).append(recording)
    except (FetchError, OSError) as error:
        errors.append(error)
    for package, recordings in missing.items():
        try:
            fetch(package, recordings)
        except (FetchError, OSError) as error:
            errors.append(error)
    for problem in errors:
        print(f"recordings: {problem}", file=sys.stderr)
    return 1 if errors else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
