"""Set up and run the project with nothing but Python 3.11 or later.

python tasks.py lab     open JupyterLab on the first tutorial
python tasks.py app     serve the study app, with no code to write
python tasks.py test    run every test, the notebooks included
python tasks.py lint    run ruff, mypy and import-linter
python tasks.py bench   run the benchmarks
python tasks.py images  remake the screenshots in docs/

Further arguments go to the tool that is run.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")
PINS = ROOT / "binder" / "requirements.txt"

# The extra that each task needs, and the modules that it runs.
TASKS = {
    "lab": ("lab", [["sharkwidgets", "lab"]]),
    "app": ("lab", [["sharkwidgets", "app"]]),
    "test": ("test", [["pytest"]]),
    "lint": ("dev", [["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"], ["scripts.layers"]]),
    "bench": ("dev", [["benchmarks"]]),
    "images": ("test", [["scripts.screenshots"]]),
}


def run(*arguments: str) -> None:
    path = os.pathsep.join([str(PROGRAMS), os.environ.get("PATH", "")])
    if code := subprocess.call([str(PYTHON), "-m", *arguments], cwd=ROOT, env={**os.environ, "PATH": path}):
        sys.exit(code)


def set_up(extra: str) -> None:
    """Make the environment and install into it, unless that was done for these requirements in this folder."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + PINS.read_bytes() + bytes(ROOT)).hexdigest()
    stamp = ENVIRONMENT / f"installed-{extra}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print("Setting up .venv. The first time takes a few minutes.", flush=True)
    venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    run(
        "pip",
        "install",
        "--disable-pip-version-check",
        "--quiet",
        "--constraint",
        str(PINS),
        "--editable",
        f".[{extra}]",
    )
    stamp.write_text(wanted)


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036 (this file may be run by any Python)
        sys.exit("sharkwidgets needs Python 3.11 or later.")
    if len(sys.argv) < 2 or sys.argv[1] not in TASKS:
        sys.exit(__doc__)
    extra, commands = TASKS[sys.argv[1]]
    set_up(extra)
    for command in commands:
        run(*command, *sys.argv[2:])


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
