"""Builds the all-in-one jar when its sources change, keeps a copy for kernels, fetches others."""

import contextlib
from pathlib import Path

from lab import tools
from lab.project import ROOT, RUNTIME, STATE, TARGET, Failure, Stamp, say, write

BUILT = TARGET / "epigraph-all.jar"
COPIES = STATE / "jars"


def build() -> Path:
    """Returns a copy that no later build overwrites, since a kernel reads its jar lazily."""
    sources = sorted(path for path in (ROOT / "src" / "main").rglob("*") if path.is_file())
    stamp = Stamp(TARGET / "jar.stamp", [ROOT / "pom.xml", *sources])
    copy = COPIES / f"epigraph-{stamp.key}.jar"
    if not (stamp.is_current() and BUILT.is_file() and copy.is_file()):
        say("Building the library")
        stamp.path.unlink(missing_ok=True)
        tools.find().maven("Building the library", "--quiet", "-Dmaven.test.skip=true", "package")
        if not BUILT.is_file():
            raise Failure(
                f"Maven left no jar in {TARGET}. It reads ${{name}} in a path as one of its"
                " properties. Rename any such folder."
            )
        if not copy.is_file():
            write(copy, BUILT.read_bytes())
        stamp.record()
        for old in unused(COPIES, RUNTIME, copy):
            with contextlib.suppress(PermissionError):  # Windows keeps a file that is open.
                old.unlink()
    return copy


def fetch(artifact: str) -> Path:
    """The jar of a Maven artifact, given as group:name:version. It is downloaded once."""
    name = "-".join(artifact.split(":")[1:]) + ".jar"
    if not (STATE / name).is_file():
        options = [f"-Dartifact={artifact}", "-DoutputDirectory=target/fetched"]
        tools.find().maven(f"Fetching {name}", "--quiet", "dependency:copy", *options)
        write(STATE / name, (TARGET / "fetched" / name).read_bytes())
    return STATE / name


def unused(copies: Path, runtime: Path, current: Path) -> list[Path]:
    """The older copies that no kernel can have loaded. A live kernel has a connection file."""
    starts = [path.stat().st_mtime for path in runtime.glob("kernel-*.json")]
    last_start = max(starts, default=0.0)
    return [
        path
        for path in copies.glob("*.jar")
        if path != current and path.stat().st_mtime > last_start
    ]
