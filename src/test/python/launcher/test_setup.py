import os
import subprocess
import sys
import unittest
from pathlib import PureWindowsPath
from string import Template
from unittest import mock

import yaml

from lab import jar, kernelspec, packages, tools
from lab.project import ROOT, Stamp
from support import lab, temporary_folder


class SetupTest(unittest.TestCase):
    def setUp(self):
        self.folder = temporary_folder(self.enterContext)

    def test_it_names_all_that_is_missing(self):
        result = lab("run", env=os.environ | {"PATH": str(self.folder), "JAVA_HOME": ""})
        self.assertEqual(1, result.returncode)
        self.assertIn("A JDK is missing", result.stderr)
        self.assertIn("Maven is missing", result.stderr)
        self.assertNotIn("Traceback", result.stderr)

    def test_java_home_is_enough_for_the_jdk(self):
        result = lab("run", env=tools.find().environment() | {"PATH": str(self.folder)})
        self.assertNotIn("JDK", result.stderr)
        self.assertIn("Maven is missing", result.stderr)

    @unittest.skipUnless(os.name == "posix", "the stand-in for java is a shell script")
    def test_it_names_a_java_that_is_too_old(self):
        java = self.folder / "java"
        java.write_text("#!/bin/sh\necho 'java.specification.version = 11' >&2\n")
        java.chmod(0o755)
        result = lab("run", env=os.environ | {"PATH": str(self.folder), "JAVA_HOME": ""})
        self.assertIn("is Java 11", result.stderr)

    def test_jupyterlab_is_not_started_where_it_would_lose_its_extensions(self):
        env = os.environ | {"EPIGRAPH_VENV": str(self.folder / "course [2026]")}
        self.assertIn("square brackets", lab("--no-browser", env=env).stderr)

    def test_an_unknown_word_gets_the_choices(self):
        self.assertIn("./lab run", lab("rnu").stderr)
        self.assertIn("There is no notebook 'nowhere'", lab("run", "nowhere").stderr)
        self.assertIn("java, python, notebooks", lab("test", "jav").stderr)

    def test_the_launcher_needs_only_the_standard_library(self):
        usage = subprocess.check_output([sys.executable, "-S", ROOT / "lab", "help"], text=True)
        self.assertIn("./lab test", usage)

    def test_a_reader_gets_no_pins_of_the_checks_or_the_benchmark(self) -> None:
        conda = yaml.safe_load((ROOT / "environment.yml").read_bytes())["dependencies"][-1]["pip"]
        self.assertEqual(conda, packages.pins())
        for group, name in ("test", "playwright"), ("bench", "scipy"):
            self.assertIn(f"{name}==", " ".join(packages.pins(group)))
            self.assertNotIn(name, " ".join(conda))

    @unittest.skipUnless(os.name == "posix", "the stand-in for java is a shell script")
    def test_java_may_answer_in_a_windows_code_page(self) -> None:
        java = self.folder / "java"
        java.write_bytes(b"#!/bin/sh\necho 'java.home = C:/Jos\xe9' >&2\n")
        java.chmod(0o755)
        # Windows decodes file names strictly, where other systems keep any byte.
        with mock.patch("os.fsdecode", bytes.decode):
            self.assertRegex(tools.properties(java)["java.home"], "^C:/Jos.$")

    def test_java_is_asked_to_answer_in_utf8(self) -> None:
        code_page = "-Dfile.encoding=cp1252 -Dstderr.encoding=cp1252 -Djava.owner=José"
        with mock.patch.dict(os.environ, JAVA_TOOL_OPTIONS=code_page):
            self.assertEqual("José", tools.properties(tools.find().java)["java.owner"])

    def test_a_windows_class_path_reaches_the_kernel_as_it_is(self) -> None:
        library = PureWindowsPath(r"C:\José\$HOME ${HOME} $$ {x} [1]\epigraph.jar")
        by_jupyter = Template(kernelspec.classpath(library)).safe_substitute(HOME="elsewhere")
        self.assertEqual(str(library), by_jupyter)

    def test_an_unknown_kernel_is_named(self) -> None:
        result = lab("run", env=os.environ | {"EPIGRAPH_KERNEL": "kotlin"})
        self.assertIn("'kotlin', which is no kernel", result.stderr)

    def test_a_stamp_follows_content_and_not_time(self):
        source, path = self.folder / "A.java", self.folder / "stamp"
        source.write_text("a")
        self.assertFalse(Stamp(path, [source]).is_current())
        Stamp(path, [source]).record()
        os.utime(source, (1, 1))
        self.assertTrue(Stamp(path, [source]).is_current())
        source.write_text("b")
        self.assertFalse(Stamp(path, [source]).is_current())

    def test_a_jar_stays_while_a_kernel_may_read_it(self):
        names = ["loaded.jar", "kernel-1.json", "between.jar", "current.jar"]
        loaded, connection, between, current = files = [self.folder / name for name in names]
        for time, path in enumerate(files, 1):
            path.touch()
            os.utime(path, (time, time))
        self.assertEqual([between], jar.unused(self.folder, self.folder, current))
        connection.unlink()
        self.assertCountEqual([loaded, between], jar.unused(self.folder, self.folder, current))
