"""Opens JupyterLab on loopback, with its token on. Other options go to JupyterLab."""

import argparse
import os

import toolbox


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="scripts/lab", description=__doc__, allow_abbrev=False
    )
    parser.add_argument("--paper", action="store_true", help="use the paper's sizes")
    args, rest = parser.parse_known_args()
    toolbox.set_up(lab=True)
    options = [
        "--ServerApp.ip=127.0.0.1",
        f"--ServerApp.root_dir={toolbox.ROOT}",
        f"--FileContentsManager.preferred_dir={toolbox.ROOT / 'notebooks'}",
        f"--MappingKernelManager.default_kernel_name={toolbox.KERNEL}",
        "--ServerApp.allow_root=True",  # Containers often have no other user.
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    os.chdir(toolbox.ROOT)
    toolbox.become(
        [toolbox.PYTHON, "-m", "jupyterlab", *options, *rest],
        toolbox.environment(paper=args.paper, lab=True),
    )


if __name__ == "__main__":
    main()
