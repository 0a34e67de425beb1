"""Makes the virtual environment from the pins in environment.yml."""

import os
import re
import subprocess
import sys
from pathlib import Path

from lab.project import CONFIG, ROOT, STATE, Failure, Stamp, run, say

_PIP_INSTALL = [
    *("-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-compile"),
    # The newest release of an unpinned package may have no wheel for this machine.
    "--prefer-binary",
]


def pins(group: str = "") -> list[str]:
    """The pins that every reader needs, or the further ones of the group "test" or "bench"."""
    path = ROOT / (CONFIG / f"requirements-{group}.txt" if group else "environment.yml")
    return re.findall(r"^[ -]*([\w.-]+==\S+)", path.read_text(encoding="utf-8"), re.M)


def folder() -> Path:
    return Path(os.environ.get("EPIGRAPH_VENV") or STATE / "venv").absolute()


def python() -> Path:
    for name in "bin/python", "Scripts/python.exe", "python.exe":
        if (folder() / name).is_file():
            return folder() / name
    raise Failure(f"{folder()} holds no Python. EPIGRAPH_VENV must name a virtual environment.")


def install(group: str = "") -> None:
    """Installs what is not there yet. An environment named by EPIGRAPH_VENV is left as it is."""
    if os.environ.get("EPIGRAPH_VENV"):
        python()
        return
    # A virtual environment survives neither a move nor a change of its Python.
    made = Stamp(folder() / "made.stamp", [str(folder()), sys.base_prefix, sys.version])
    if not made.is_current():
        say(f"Making a virtual environment in {folder()}")
        command = [sys.executable, "-m", "venv", "--clear", str(folder())]
        if subprocess.run(command, check=False).returncode:
            raise Failure(
                "Python could not make a virtual environment."
                " On Debian and Ubuntu, install the package python3-venv."
            )
        made.record()
    for name in "", group:
        wanted = pins(name)
        installed = Stamp(folder() / f"{name or 'base'}.stamp", wanted)
        if not installed.is_current():
            say(f"Installing the Python packages{name and ' for ' + name} (once)")
            run("Installing the Python packages", [python(), *_PIP_INSTALL, *wanted], os.environ)
            installed.record()
