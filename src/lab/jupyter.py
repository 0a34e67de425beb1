"""A Jupyter set-up of our own under .lab/, which neither reads nor changes the user's."""

import json
import os
import re
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path

from lab import jar, kernelspec, packages, tools
from lab.project import CONFIG, ROOT, RUNTIME, STATE, Command, Failure, Stamp, course, run, write

HOME = STATE / "jupyter"


def _kernel_home() -> Path:
    """Each kernel has its own, so that a run on one leaves an open JupyterLab on the other."""
    return HOME / kernelspec.chosen()


def environment() -> dict[str, str]:
    """The environment of all that runs in the virtual environment."""
    theirs = ("JUPYTER", "PYTHONHOME")
    kept = {k: v for k, v in tools.find().environment().items() if not k.startswith(theirs)}
    return kept | {
        "JUPYTER_PATH": str(_kernel_home()),
        "JUPYTER_DATA_DIR": str(HOME / "data"),
        "JUPYTER_CONFIG_PATH": str(CONFIG / "jupyter"),
        "JUPYTER_CONFIG_DIR": str(HOME / "config"),
        "JUPYTER_RUNTIME_DIR": str(RUNTIME),
        "IPYTHONDIR": str(HOME / "ipython"),
        "PYTHONPATH": str(ROOT / "src"),
        "PYTHONUTF8": "1",
    }


def prepare(group: str = "") -> None:
    """Installs the packages, builds the jar and writes the kernel's specification."""
    tools.find()
    packages.install(group)
    specification = json.dumps(kernelspec.of(jar.build()), indent=2)
    write(_kernel_home() / "kernels" / "java" / "kernel.json", specification.encode())
    RUNTIME.mkdir(mode=0o700, parents=True, exist_ok=True)


def python(what: str, *arguments: str | Path) -> None:
    """Runs the virtual environment's Python in the top folder."""
    run(what, [packages.python(), *arguments], environment())


def trust(notebooks: Sequence[Path]) -> None:
    """Signs notebooks in our own database: JupyterLab strips the outputs of unsigned ones."""
    stamp = Stamp(HOME / "trust.stamp", notebooks)
    if notebooks and not stamp.is_current():
        sign = "from nbformat.sign import TrustNotebookApp as App; App.launch_instance()"
        command: Command = [packages.python(), "-c", sign, *notebooks]
        # A damaged notebook must not keep JupyterLab shut, so a failure only means another try.
        if not subprocess.run(command, env=environment(), capture_output=True).returncode:
            stamp.record()


def serve(options: Sequence[str]) -> None:
    """Runs JupyterLab until the user stops it."""
    # JupyterLab globs for its own extensions, and would start without Plotly's.
    if re.search(r"\[.+\]", str(packages.folder())):
        raise Failure(
            f"JupyterLab cannot run from {packages.folder()}, because of the square brackets."
            " Rename the folder."
        )
    prepare()
    trust(course())
    command = [str(packages.python()), "-m", "jupyterlab", *options]
    if course():
        first = course()[0].relative_to(ROOT).as_posix()
        command.append(f"--LabApp.default_url=/lab/tree/{first}")
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--allow-root")
    os.chdir(ROOT)
    _become(command, environment())


def _become(command: list[str], env: Mapping[str, str]) -> None:
    """Hands the terminal over, so that Ctrl-C and signals reach the server."""
    if os.name == "posix":
        os.execve(command[0], command, env)
    server = subprocess.Popen(command, env=env)
    while server.poll() is None:
        try:
            server.wait()
        except KeyboardInterrupt:
            continue  # The server got it too, and decides.
    if server.returncode:
        raise Failure("JupyterLab failed. The cause is above.")
