"""Opens JupyterLab on the start notebook, or on a folder or notebook of yours.

It listens on loopback, with its token on. Other options go to JupyterLab.
"""

import argparse
import hashlib
import os
from pathlib import Path
from urllib.parse import quote

import toolbox

START = toolbox.ROOT / "notebooks" / "tutorials" / "00_start_here.ipynb"


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="scripts/lab",
        usage="%(prog)s [FOLDER | NOTEBOOK] [--paper] [OPTION…]",
        description=__doc__,
        allow_abbrev=False,
    )
    parser.add_argument("--paper", action="store_true", help="use the paper's sizes")
    args, rest = parser.parse_known_args()
    opened = START
    if rest and not rest[0].startswith("-"):
        opened = Path(rest.pop(0)).resolve()
        if not opened.exists():
            parser.error(f"there is no folder or notebook {opened}")
    folder = opened if opened.is_dir() else opened.parent
    # In the checkout, notebooks link to one another and to the manual.
    root = toolbox.ROOT if folder.is_relative_to(toolbox.ROOT) else folder
    page = "" if opened == root else f"/tree/{quote(str(opened.relative_to(root)))}"
    # JupyterLab reopens the tabs that it had, which mean nothing in another folder.
    tabs = toolbox.JUPYTER / "workspaces" / hashlib.sha256(bytes(root)).hexdigest()[:16]
    toolbox.set_up(lab=True)
    options = [
        "--ServerApp.ip=127.0.0.1",
        f"--ServerApp.root_dir={root}",
        f"--FileContentsManager.preferred_dir={folder}",
        f"--LabApp.default_url=/lab{page}",
        f"--LabApp.workspaces_dir={tabs}",
        f"--LabApp.app_settings_dir={toolbox.SCRIPTS / 'lab-settings'}",
        f"--MappingKernelManager.default_kernel_name={toolbox.KERNEL}",
        "--ServerApp.allow_root=True",  # Containers often have no other user.
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    os.chdir(root)
    toolbox.become(
        [toolbox.PYTHON, "-m", "jupyterlab", *options, *rest],
        toolbox.environment(paper=args.paper, lab=True),
    )


if __name__ == "__main__":
    main()
