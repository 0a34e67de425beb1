"""A new copy of the checkout, as a user gets it: no git history, no build, an awkward path."""

import json
import os
import re
import shutil
import subprocess
import sys
import unittest
import venv
from pathlib import Path

from lab import packages, tools
from lab.project import ROOT, course, say
from support import first_cell, stock_kernel, temporary_folder

# Where package managers and installers put JDKs.
JDK_PLACES = [
    (Path("/usr/lib/jvm"), "*"),
    (Path("/Library/Java/JavaVirtualMachines"), "*/Contents/Home"),
    (Path.home() / ".sdkman/candidates/java", "*"),
    (Path("C:/Program Files"), "*/jdk*"),
]
WARNS = "package epigraph; class Planted { java.util.List raw; }"


def newest_jdk() -> Path:
    """The home of the newest JDK on this machine, which may be the one in use."""
    homes = [home.resolve() for place, pattern in JDK_PLACES for home in place.glob(pattern)]
    versions = {}
    for home in dict.fromkeys([tools.find().java.parents[1], *homes]):
        java = shutil.which("java", path=home / "bin")
        if java and shutil.which("javac", path=home / "bin"):
            versions[home] = float(tools.properties(java).get("java.specification.version", 0))
    return max(versions, key=versions.__getitem__)


class FreshTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = temporary_folder(self.enterContext)
        self.copy = self.folder / "José's {course} $PATH"
        made = shutil.ignore_patterns(".git", ".lab", "target", "__pycache__")
        shutil.copytree(ROOT, self.copy, ignore=made)
        self.planted = self.copy / "src/main/java/epigraph/Planted.java"
        self.jdk = newest_jdk()
        self.env = os.environ | {
            "JAVA_HOME": str(self.jdk),
            "EPIGRAPH_VENV": str(packages.folder()),
        }

    def attempt(self, *command: str | Path) -> tuple[int, str]:
        """Runs a command in the copy, and returns its exit code and all that it wrote."""
        done = subprocess.run(command, cwd=self.copy, env=self.env, capture_output=True)
        return done.returncode, (done.stdout + done.stderr).decode(errors="replace")

    def test_the_newest_jdk_builds_despite_a_warning_and_runs_a_notebook(self) -> None:
        say(f"on {self.jdk.name}")
        self.planted.write_text(WARNS)
        self.env["LC_ALL"] = "C"
        # With no jar where the first cell looks, only the launcher's class path can work.
        notebook = shutil.copy(course()[0], self.folder)
        code, said = self.attempt(sys.executable, "lab", "test", notebook)
        self.assertEqual(0, code, said)
        specification = next(self.copy.glob(".lab/jupyter/*/kernels/java/kernel.json"))
        self.assertEqual(
            self.jdk, Path(json.loads(specification.read_bytes())["argv"][0]).parents[1]
        )

    def test_the_checks_stop_at_a_warning_and_the_newest_jdk_finds_no_other(self) -> None:
        self.planted.write_text(WARNS)
        code, said = self.attempt(sys.executable, "lab", "test", "java")
        self.assertEqual(1, code, said)
        self.assertEqual(
            {"Planted"}, set(re.findall(r"(?m)^\[WARNING].*?(\w+)\.java:", said)), said
        )

    def test_jupyter_finds_our_settings(self) -> None:
        arguments = "'-m', 'jupyter_server', '--show-config'"
        probe = f"from lab import jupyter; jupyter.python('Jupyter', {arguments})"
        self.env["PYTHONPATH"] = "src"
        self.assertIn("NeverCheckForUpdate", self.attempt(sys.executable, "-c", probe)[1])

    def test_a_failed_build_shows_the_compilers_message(self) -> None:
        self.planted.write_text("package epigraph; class Planted { int n = ; }")
        code, said = self.attempt(sys.executable, "lab", "run")
        self.assertEqual(1, code, said)
        self.assertRegex(said, r"Planted\.java:\[1,\d+] illegal start of expression")

    @unittest.skipUnless(os.name == "posix", "containers run Linux")
    def test_the_script_of_binder_and_the_dev_container_readies_the_course(self) -> None:
        python = self.folder / "python"
        venv.create(python, with_pip=True)
        self.env |= {
            "PATH": f"{python / 'bin'}:{os.environ['PATH']}",
            "JUPYTER_DATA_DIR": str(self.folder / "jupyter"),
        }
        container = json.loads((self.copy / ".devcontainer/devcontainer.json").read_bytes())
        code, said = self.attempt(*container["updateContentCommand"])
        self.assertEqual(0, code, said)
        self.assertTrue((python / "share/jupyter/labextensions/jupyterlab-plotly").is_dir())
        with stock_kernel(self.copy / "notebooks", python / "share/jupyter/kernels") as java:
            java.run(first_cell(course()[0]), "The first cell")
            self.assertIn("text/html", java.run("new double[][] {{1}}", "A matrix")[0].data)
