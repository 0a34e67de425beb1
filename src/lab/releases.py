"""Freezes what a release promises, and checks that the checkout still keeps every promise.

A release's record is a folder under src/test/releases. It needs no git history.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from lab import canonical, checks, cli, jar, kernel, kernelspec, notebooks, samples, tools
from lab.project import ROOT, Command, Failure, course, exit_code, manual, say, write

RECORDS = ROOT / "src" / "test" / "releases"
_LISTER = ROOT / "src" / "test" / "java" / "epigraph" / "release" / "Signatures.java"


def signatures() -> list[str]:
    """What a program may rely on in the built jar, one fact a line."""
    library = jar.build()
    # KernelExtension implements an interface of JJava's.
    classpath = os.pathsep.join([str(library), str(kernelspec.jjava())])
    command: Command = [tools.find().java, "-cp", classpath, _LISTER, library]
    listed = subprocess.run(command, stdout=subprocess.PIPE, check=False)
    if listed.returncode:
        raise Failure("Listing the public signatures failed. The cause is above.")
    return listed.stdout.decode().splitlines()


def commands() -> list[str]:
    """The launcher's commands, and the parts of its checks."""
    return [f"./lab {name}" for name in [*cli.COMMANDS, *(f"test {part}" for part in checks.PARTS)]]


def _notebook_code(path: Path) -> list[str]:
    """A notebook's cells, and then its answers."""
    cells = canonical.read(path).cells
    prose = [cell.source for cell in cells if cell.cell_type == "markdown"]
    code = [cell.source for cell in cells if cell.cell_type == "code"]
    return code + [block for text in prose for block in samples.answers(text)]


def _page_code(path: Path) -> list[str]:
    return samples.java_blocks(path.read_text(encoding="utf-8"))


def freeze(version: str) -> None:
    """Writes the record of the checkout as it is now."""
    if not re.fullmatch(r"\d+(\.\d+)*", version):
        raise Failure(f"'{version}' is not a version. Give one such as 1.1.0.")
    record = RECORDS / version
    if record.exists():
        raise Failure(f"{record} exists, and a record never changes. Give a new version.")
    define, save, read_back = _page_code(RECORDS / "saved-files.md")
    code = {path.stem: _notebook_code(path) for path in course()}
    code |= {path.stem: _page_code(path) for path in manual()}
    code["saved-files"] = [define, read_back]
    texts = {"signatures.txt": signatures(), "commands.txt": commands()}
    for name, blocks in code.items():
        if blocks:
            texts[f"code/{name}.md"] = [f"```java\n{block}\n```" for block in blocks]
    with tempfile.TemporaryDirectory() as folder:
        with kernel.start(Path(folder)) as java:
            java.run(f"{define}\n{save}", "Saving the files")
        for saved in Path(folder).glob("*.csv"):
            write(record / "files" / saved.name, saved.read_bytes())
    for name, lines in texts.items():
        write(record / name, "".join(f"{line}\n" for line in lines).encode())
    say(f"Wrote {record}. Commit it with the release.")


def check_list(frozen: Path, current: list[str]) -> None:
    """Fails with the lines of a frozen list that are not among the current ones."""
    promised = frozen.read_text(encoding="utf-8").splitlines()
    gone = sorted(set(promised) - set(current))
    if gone:
        raise Failure(
            f"Release {frozen.parent.name} promised these, and they are gone or changed."
            " Bring them back, beside what replaces them:\n  " + "\n  ".join(gone)
        )
    say(f"{frozen.parent.name}: all {len(promised)} {frozen.stem} are kept")


def check_code(page: Path) -> str:
    """Runs a frozen page in a folder that holds the files which its release saved."""
    record = page.parents[1]
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(record / "files", folder, dirs_exist_ok=True)
        return f"{notebooks.run_page(page, Path(folder))} of {record.name}"


def check() -> int:
    """Checks every record, and returns the exit code."""
    records = sorted(path for path in RECORDS.iterdir() if path.is_dir())
    if not records:
        raise Failure(f"{RECORDS} holds no record of a release. Restore it.")
    current = {"signatures.txt": signatures(), "commands.txt": commands()}
    for record in records:
        for name, lines in current.items():
            check_list(record / name, lines)
    return notebooks.each(check_code, sorted(RECORDS.glob("*/code/*.md")))


def _main(arguments: list[str]) -> None:
    if arguments:
        freeze(arguments[0])
    elif check():
        raise Failure("Released code no longer runs. Mend the library: a record never changes.")


if __name__ == "__main__":
    sys.exit(exit_code(lambda: _main(sys.argv[1:])))
