"""The parts of ./lab test."""

import functools
import os
import time
from collections.abc import Callable
from pathlib import Path

from lab import jupyter, kernelspec, packages, tools
from lab.project import CONFIG, ROOT, Failure, exit_code, find_notebook, say


class Skipped(Exception):
    """A part that cannot run on this machine."""


def _style() -> None:
    tools.find().maven("Spotless or Checkstyle", "--quiet", "spotless:check", "checkstyle:check")


def _lint() -> None:
    packages.install("test")
    ruff = f"--config={CONFIG / 'ruff.toml'}"
    jupyter.python("ruff format", "-m", "ruff", "format", "--diff", ruff)
    jupyter.python("ruff check", "-m", "ruff", "check", ruff)
    mypy = ["-m", "mypy", f"--config-file={CONFIG / 'mypy.ini'}"]
    jupyter.python("mypy", *mypy, "src/lab", "lab", *sorted(ROOT.glob("bench/*.py")))


def _java() -> None:
    tools.find().maven("The Java tests", "-Pbench,strict", "test")


def _unittest(folder: str, group: str = "") -> None:
    jupyter.prepare(group)
    where = ["-t", "src/test/python", "-s", f"src/test/python/{folder}"]
    jupyter.python(f"The {folder} tests", "-m", "unittest", "discover", "-v", *where)


def _samples(kind: str, *paths: Path) -> None:
    jupyter.prepare()
    jupyter.python(f"Checking the {kind}", "-m", "lab.notebooks", kind, *paths)


def _ijava() -> None:
    # Between them, these show every kind of output. All would double the time of the notebooks.
    names = ["start-here", "tian", "age-and-vaccination", "fitting"]
    with kernelspec.using("ijava"):
        _samples("notebooks", *map(find_notebook, names))


def _releases() -> None:
    jupyter.prepare()
    jupyter.python("Checking the releases", "-m", "lab.releases")


def _browser() -> None:
    if not tools.find_chromium():
        missing = "Chromium is missing. Put it on the PATH or set EPIGRAPH_CHROMIUM."
        raise Failure(missing) if os.environ.get("CI") else Skipped(missing)
    _unittest("browser", "test")


PARTS: dict[str, Callable[[], None]] = {
    "style": _style,
    "lint": _lint,
    "java": _java,
    "python": lambda: _unittest("launcher"),
    "notebooks": lambda: _samples("notebooks"),
    "ijava": _ijava,
    "docs": lambda: _samples("docs"),
    "releases": _releases,
    "outside": lambda: _unittest("outside"),
    "fresh": lambda: _unittest("fresh"),
    "browser": _browser,
}


def _part(name: str) -> Callable[[], None]:
    if name in PARTS:
        return PARTS[name]
    if name.endswith(".md") and Path(name).is_file():
        return functools.partial(_samples, "docs", Path(name).resolve())
    try:
        return functools.partial(_samples, "notebooks", find_notebook(name))
    except Failure as failure:
        raise Failure(f"'{name}' is none of the parts {', '.join(PARTS)}. {failure}") from None


def run(names: list[str]) -> None:
    """Runs every part asked for, even after one fails, and sums up."""
    parts = {name: _part(name) for name in names or PARTS}
    tools.find()
    summary, failed = [], []
    for name, part in parts.items():
        say(f"\n== {name}")
        start = time.monotonic()
        try:
            code = exit_code(part)
        except Skipped as reason:
            summary.append(f"skipped {name}: {reason}")
            continue
        if code > 1:
            raise KeyboardInterrupt
        if code:
            failed.append(name)
        summary.append(
            f"{'FAILED' if code else 'passed':8}{name} ({time.monotonic() - start:.0f} s)"
        )
    say("\n" + "\n".join(summary))
    if failed:
        raise Failure(f"To try again: ./lab test {' '.join(failed)}")
