"""Installs what the notebooks and tests need into .tools/, and runs programs with it.

Needs only the standard library. As a command, `toolbox.py PROGRAM [ARG…]` runs
a program with the linters on its PATH.
"""

import fcntl
import json
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import NoReturn

SCRIPTS = Path(__file__).resolve().parent
ROOT = SCRIPTS.parent
TOOLS = ROOT / ".tools"
BIN = TOOLS / "bin"
LAB_BIN = TOOLS / "lab-bin"  # A kernel that finds gopls starts it, so it is kept apart.
VENV = TOOLS / "venv"
PYTHON = VENV / "bin" / "python"
JUPYTER = TOOLS / "jupyter"
KERNEL = "gonb"
KERNEL_LOG = TOOLS / "kernel.log"

CONSTRAINTS = SCRIPTS / "constraints.txt"  # scripts/pin writes it.
GONB = "github.com/janpfeifer/gonb"  # go.mod has its version.
GOIMPORTS = "golang.org/x/tools/cmd/goimports@v0.51.0"
GOPLS = "golang.org/x/tools/gopls@v0.23.0"
APIDIFF = "golang.org/x/exp/cmd/apidiff@v0.0.0-20261121134650-e1094eeca1b5"
STATICCHECK = "honnef.co/go/tools/cmd/staticcheck@v0.8.2"


class SetupError(Exception):
    """A step of the set-up failed."""


def say(text: str) -> None:
    sys.stderr.write(f"set-up: {text}\n")


def run(*command: str | Path, **variables: str) -> str:
    """Runs a command in the checkout and returns what it printed."""
    env = os.environ | {"CGO_ENABLED": "0", "GOWORK": "off"} | variables
    done = subprocess.run(
        command, cwd=ROOT, env=env, capture_output=True, text=True, check=False
    )
    if done.returncode:
        words = " ".join(map(str, command))
        raise SetupError(f"`{words}` failed:\n{done.stdout}{done.stderr}".strip())
    return done.stdout.strip()


def ensure(name: str, version: str, product: Path, make: Callable[[], object]) -> None:
    """Calls make, unless it ran to its end for this version and its product is there."""
    receipt = product.parent / f".{name}.installed"
    if product.exists() and receipt.exists() and receipt.read_text() == version:
        return
    say(f"installing {name}")
    start = time.monotonic()
    receipt.unlink(missing_ok=True)
    make()
    receipt.write_text(version)
    say(f"installed {name} in {time.monotonic() - start:.0f} s")


def make_venv() -> None:
    try:
        run(sys.executable, "-m", "venv", "--clear", VENV)
    except SetupError as error:
        hint = "Python's module venv may be missing. On Debian and Ubuntu: apt-get install python3-venv"
        raise SetupError(f"{error}\n{hint}") from None


def pip_install(name: str, requirements: Path) -> None:
    pip = partial(run, PYTHON, "-m", "pip", "install", "--no-compile")
    install = partial(pip, "-r", requirements, "-c", CONSTRAINTS)
    ensure(name, requirements.read_text() + CONSTRAINTS.read_text(), PYTHON, install)


def link_ffmpeg() -> None:
    """Links imageio-ffmpeg's program into BIN, unless the user's PATH has one."""
    link = BIN / "ffmpeg"
    elsewhere = os.pathsep.join(p for p in os.get_exec_path() if Path(p) != BIN)
    if shutil.which("ffmpeg", path=elsewhere):
        link.unlink(missing_ok=True)
        return
    if link.exists():
        return
    find = "import imageio_ffmpeg; print(imageio_ffmpeg.get_ffmpeg_exe())"
    try:
        program = run(PYTHON, "-c", find)
    except SetupError:
        say("warning: there is no ffmpeg, so videos cannot be read")
        return
    link.unlink(missing_ok=True)
    link.symlink_to(program)


def fetch_recordings(required: bool) -> None:
    try:
        run(PYTHON, SCRIPTS / "recordings.py")
    except SetupError as error:
        if required:
            raise SetupError(f"the real recordings are required, but {error}") from None
        say(f"warning: notebooks will use generated recordings, because {error}")


def python_side(linters: bool, recordings: bool) -> None:
    # A virtual environment holds its own path, so a moved checkout needs a new one.
    ensure("venv", str(VENV), PYTHON, make_venv)
    pip_install("Jupyter", SCRIPTS / "requirements.txt")
    if linters:
        pip_install("linters", SCRIPTS / "requirements-test.txt")
    link_ffmpeg()
    fetch_recordings(recordings)


def go_install(package: str, folder: Path) -> None:
    name = package.partition("@")[0].rpartition("/")[2]
    install = partial(run, "go", "install", "-ldflags=-s", package, GOBIN=str(folder))
    # These tools parse Go, so they follow the toolchain.
    ensure(name, f"{package} {run('go', 'env', 'GOVERSION')}", folder / name, install)


def go_side(linters: bool, lab: bool) -> None:
    build = partial(run, "go", "build", "-ldflags=-s", "-o", BIN / "gonb", GONB)
    ensure("GoNB", run("go", "list", "-m", GONB), BIN / "gonb", build)
    go_install(GOIMPORTS, BIN)
    if linters:
        go_install(STATICCHECK, BIN)
        go_install(APIDIFF, BIN)
    if lab:
        go_install(GOPLS, LAB_BIN)


def write_kernel_spec() -> None:
    spec = json.dumps(
        {
            "argv": [
                str(BIN / "gonb"),
                "-kernel={connection_file}",
                f"-go_work={ROOT}",
                "-logtostderr=false",
                "-stderrthreshold=FATAL",
                f"-log_file={KERNEL_LOG}",
                "-log_file_max_size=4",
            ],
            "display_name": "Go (gonb)",
            "language": "go",
            "interrupt_mode": "message",
        },
        indent=1,
    )
    path = JUPYTER / "data" / "kernels" / KERNEL / "kernel.json"
    path.parent.mkdir(parents=True, exist_ok=True)
    if not path.exists() or path.read_text() != spec:
        path.write_text(spec)


def set_up(linters: bool = False, lab: bool = False, recordings: bool = False) -> None:
    """Installs what is missing, or exits with the reason why it cannot."""
    recordings = recordings or os.environ.get("CI") == "true"
    try:
        if "," in str(ROOT) or os.pathsep in str(ROOT):
            raise SetupError(
                f"GoNB cannot work in a path with a comma or colon: {ROOT}"
            )
        BIN.mkdir(parents=True, exist_ok=True)
        with (TOOLS / "lock").open("w") as lock, ThreadPoolExecutor() as pool:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                say("waiting for another set-up in this checkout")
                fcntl.flock(lock, fcntl.LOCK_EX)
            python = pool.submit(python_side, linters, recordings)
            go_side(linters, lab)
            python.result()
            write_kernel_spec()
    except (SetupError, OSError) as error:
        sys.exit(f"set-up: {error}")
    except KeyboardInterrupt:
        sys.exit(130)


def environment(
    paper: bool = False, lab: bool = False, seed: int = 0
) -> dict[str, str]:
    """The variables under which Jupyter and its kernels use only this checkout."""
    foreign = ("JUPYTER", "PYTHONPATH", "PYTHONHOME", "GOWORK")
    env = {k: v for k, v in os.environ.items() if not k.startswith(foreign)}
    path = [BIN, VENV / "bin", *([LAB_BIN] if lab else []), *os.get_exec_path()]
    return env | {
        "PATH": os.pathsep.join(map(str, path)),
        "JUPYTER_CONFIG_DIR": str(JUPYTER / "config"),
        "JUPYTER_DATA_DIR": str(JUPYTER / "data"),
        "JUPYTER_RUNTIME_DIR": str(JUPYTER / "runtime"),
        "IPYTHONDIR": str(JUPYTER / "ipython"),
        "CGO_ENABLED": "0",
        # Every cell is linked anew, which is quicker without symbol tables.
        "GOFLAGS": f"{run('go', 'env', 'GOFLAGS')} -ldflags=-s".strip(),
        "FORCE_CACHE": str(Path(env.get("FORCE_CACHE") or ROOT / ".cache").resolve()),
        "FORCE_PAPER": "1" if paper else "",
        "FORCE_SEED": str(seed),
    }


def become(command: Sequence[str | Path], env: dict[str, str]) -> NoReturn:
    """Replaces this process with the command."""
    os.execvpe(command[0], [str(word) for word in command], env)


if __name__ == "__main__":
    set_up(linters=True)
    become(sys.argv[1:], environment())
