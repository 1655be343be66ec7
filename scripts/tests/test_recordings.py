"""scripts/recordings.py, against a wheel or a source archive in a local folder."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import unittest
import zipfile
from pathlib import Path


class Fetching(unittest.TestCase):
    def setUp(self) -> None:
        self.root = Path(tempfile.mkdtemp(prefix="a checkout "))
        self.addCleanup(shutil.rmtree, self.root)
        for folder in ("scripts", "data", "wheels"):
            (self.root / folder).mkdir()
        shutil.copy(Path(__file__).parents[1] / "recordings.py", self.root / "scripts")
        entry = {"file": "a.wav", "package": "songs==1", "member": "songs/a.wav"}
        entry["sha256"] = hashlib.sha256(b"tweet").hexdigest()
        (self.root / "data/recordings.json").write_text(json.dumps([entry]))
        self.wheel = self.root / "wheels/songs-1-py3-none-any.whl"
        self.file = self.root / "data/recordings/a.wav"

    def publish(self, content: bytes) -> None:
        with zipfile.ZipFile(self.wheel, "w") as wheel:
            wheel.writestr("songs/a.wav", content)
            wheel.writestr("songs-1.dist-info/WHEEL", "Wheel-Version: 1.0\n")
            metadata = "Metadata-Version: 2.1\nName: songs\nVersion: 1\n"
            wheel.writestr("songs-1.dist-info/METADATA", metadata)

    def fetch(self) -> subprocess.CompletedProcess[str]:
        pip = {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": self.wheel.parent.as_uri()}
        command = [sys.executable, str(self.root / "scripts/recordings.py")]
        return subprocess.run(
            command, env=os.environ | pip, capture_output=True, text=True, check=False
        )

    def test_mends_a_damaged_file_then_needs_no_wheel(self) -> None:
        self.publish(b"tweet")
        self.file.parent.mkdir()
        self.file.write_bytes(b"twe")
        self.assertEqual(self.fetch().returncode, 0)
        self.wheel.unlink()
        self.assertEqual(self.fetch().returncode, 0)
        self.assertEqual(self.file.read_bytes(), b"tweet")

    def test_says_why_it_failed_and_leaves_nothing(self) -> None:
        missing = self.fetch()
        self.publish(b"croak")
        wrong = self.fetch()
        self.assertEqual((missing.returncode, wrong.returncode), (1, 1))
        self.assertIn("could not download songs==1", missing.stderr)
        self.assertIn("wrong checksum", wrong.stderr)
        self.assertEqual(list(self.file.parent.iterdir()), [])

    def test_takes_a_file_out_of_a_source_archive_and_runs_nothing(self) -> None:
        source, ran = self.root / "songs-1", self.root / "ran"
        source.mkdir()
        (source / "a.wav").write_bytes(b"tweet")
        (source / "setup.py").write_text(f"open({str(ran)!r}, 'w')")
        packed = self.root / "wheels/songs-1.tar.gz"
        with tarfile.open(packed, "w:gz") as archive:
            archive.add(source, source.name)
        listing = self.root / "data/recordings.json"
        entry = json.loads(listing.read_text())[0] | {"member": "songs-1/a.wav"}
        right = hashlib.sha256(packed.read_bytes()).hexdigest()
        for pinned, status in ("0" * 64, 1), (right, 0):
            listing.write_text(json.dumps([entry | {"source_sha256": pinned}]))
            fetched = self.fetch()
            self.assertEqual(fetched.returncode, status, fetched.stderr)
        self.assertEqual(self.file.read_bytes(), b"tweet")
        self.assertFalse(ran.exists())
