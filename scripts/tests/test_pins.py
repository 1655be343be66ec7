"""constraints.txt pins everything that set-up installs."""

import unittest
from importlib.metadata import distribution

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import toolbox


def applying(lines, extras=()):
    """The requirements among the lines that hold on this Python."""
    texts = [line.partition("#")[0].strip() for line in lines]
    return [
        r
        for r in map(Requirement, filter(None, texts))
        if not r.marker or any(r.marker.evaluate({"extra": e}) for e in ["", *extras])
    ]


class Pins(unittest.TestCase):
    def test_every_package_is_installed_at_its_pin(self) -> None:
        lines = toolbox.CONSTRAINTS.read_text().splitlines()
        pins = {canonicalize_name(r.name): str(r.specifier) for r in applying(lines)}
        wanted, seen = [], set()
        for path in toolbox.SCRIPTS.glob("requirements*.txt"):
            wanted += applying(path.read_text().splitlines())
        while wanted:
            r = wanted.pop()
            if r in seen:
                continue
            seen.add(r)
            installed = distribution(r.name)
            pin = pins.get(canonicalize_name(r.name))
            self.assertEqual(pin, f"=={installed.version}", f"{r}: run scripts/pin")
            wanted += applying(installed.requires or [], r.extras)
        self.assertIn("tornado", {r.name for r in seen})

    def test_the_pins_name_no_host(self) -> None:
        self.assertNotRegex(toolbox.CONSTRAINTS.read_text(), r"://|--index|--find")
