"""Progress, interrupts and the shared cache, in real kernels."""

import os
import tempfile
import unittest
from collections.abc import Callable
from pathlib import Path
from typing import Any

from jupyter_client.manager import start_new_kernel

import outputs
import toolbox

START = """%noautoget
import "example.org/spikeforce/forcelib"
import "example.org/spikeforce/forcelib/nb"
import "example.org/spikeforce/forcelib/signals"
var exp = forcelib.Experiment{
    Network: forcelib.Network{Neuron: forcelib.Izhikevich(), Size: 200, G: 5e3, Q: 5e3},
    Target: signals.Sine(5), Train: time.Second,
}
%%
"""
DIGEST = "fmt.Print(nb.Run(exp).Digest)"


class Kernel:
    def __init__(self, test: unittest.TestCase, cache: Path) -> None:
        env = os.environ | {"FORCE_CACHE": str(cache)}
        self.manager, self.client = start_new_kernel(
            kernel_name=toolbox.KERNEL, env=env, extra_arguments=["-raw_error"]
        )
        test.addCleanup(self.manager.shutdown_kernel)
        test.addCleanup(self.client.stop_channels)

    def run(self, main: str, shown: Callable[[Any], None] = lambda _: None) -> str:
        """Executes a cell, and returns its status and what it printed."""
        printed: list[str] = []

        def receive(message: Any) -> None:
            printed.append(message["content"].get("text", ""))
            if message["msg_type"].endswith("display_data"):
                shown(message["content"])

        reply = self.client.execute_interactive(
            START + main, output_hook=receive, timeout=300
        )
        return f"{reply['content']['status']}: {''.join(printed)}"


class Kernels(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.cache = Path(folder.name)

    def test_an_interrupt_stops_a_run_and_the_kernel_goes_on(self) -> None:
        kernel = Kernel(self, self.cache)
        bars: list[Any] = []

        def interrupt_once_it_knows_the_time_left(bar: Any) -> None:
            bars.append(bar)
            if sum("left" in b["data"]["text/html"] for b in bars) == 1:
                kernel.manager.interrupt_kernel()

        endless = "exp.Test = 1000 * time.Hour\n" + DIGEST
        said = kernel.run(endless, interrupt_once_it_knows_the_time_left)

        # Had it not stopped by itself, GoNB would have killed it.
        self.assertRegex(said, r"(?s)^error: .*interrupted.*exit status 1")
        self.assertEqual(bars[-1]["data"]["text/html"], "")
        (checkpoint,) = self.cache.iterdir()
        self.assertTrue(checkpoint.read_bytes().startswith(b"spikeforce simulation"))
        cell = {"cell_type": "code", "metadata": {}, "outputs": bars}
        outputs.scrub({"metadata": {}, "cells": [cell]})
        self.assertEqual(cell["outputs"], [])
        self.assertRegex(kernel.run(DIGEST), r"^ok: \w+$")

    def test_two_kernels_share_the_cache(self) -> None:
        kernels = [Kernel(self, self.cache), Kernel(self, self.cache)]
        kernels[0].client.execute(START + DIGEST)  # It runs while the other does.
        second = kernels[1].run(DIGEST)
        first = kernels[0].run(DIGEST)
        self.assertRegex(first, r"^ok: \w+$")
        self.assertEqual(first, second)
        (entry,) = self.cache.iterdir()
        written = entry.stat().st_ino
        self.assertEqual([kernel.run(DIGEST) for kernel in kernels], [first, first])
        self.assertEqual(entry.stat().st_ino, written)
