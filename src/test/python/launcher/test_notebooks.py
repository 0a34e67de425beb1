"""Running and checking notebooks, on the real kernel."""

import os
import unittest

from lab import canonical, notebooks
from lab.project import Failure
from support import code, lab, prose, temporary_folder, write_notebook


def parameters(source, *variants):
    return code(source, metadata={"tags": ["parameters"], "epigraph": {"variants": list(variants)}})


def answer(source):
    return prose(f"<details><summary>Answer</summary>\n\n```java\n{source}\n```\n</details>")


class NotebooksTest(unittest.TestCase):
    def setUp(self):
        self.folder = temporary_folder(self.enterContext)
        self.path = self.folder / "a notebook.ipynb"

    def test_two_runs_give_the_same_bytes_whatever_the_user_has_set_up(self):
        theirs = self.folder / "jupyter"
        (theirs / "kernels/java").mkdir(parents=True)
        (theirs / "kernels/java/kernel.json").write_text('{"argv": [], "display_name": "Theirs"}')
        before = sorted(theirs.rglob("*"))
        names = ["JUPYTER_PATH", "JUPYTER_DATA_DIR", "JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR"]
        env = os.environ | dict.fromkeys(names, str(theirs)) | {"LC_ALL": "C"}
        cells = [
            'for (int i = 0; i < 50; i++) System.out.println("β");',
            'display("shown");',
            'System.out.printf("a");',
        ]
        first, second = (write_notebook(self.folder / f"{n}.ipynb", *cells) for n in "ab")

        result = lab("run", first.name, second.name, env=env, cwd=self.folder)

        self.assertEqual(0, result.returncode, result.stderr)
        self.assertEqual(before, sorted(theirs.rglob("*")))
        self.assertEqual(["β\n" * 50], [out.text for out in canonical.read(first).cells[0].outputs])
        self.assertEqual(first.read_bytes(), second.read_bytes())

    def test_ijava_starts_on_request_and_shows_tables_at_once(self) -> None:
        write_notebook(self.path, "getKernelInstance().getBanner()", "new double[][] {{1}}")
        result = lab("run", "--ijava", self.path)
        self.assertEqual(0, result.returncode, result.stderr)
        banner, matrix = (cell.outputs[0].data for cell in canonical.read(self.path).cells)
        self.assertIn("IJava", banner["text/plain"])
        self.assertIn("text/html", matrix)

    def test_a_failing_cell_leaves_the_file_as_it_was(self):
        before = write_notebook(self.path, "1 + 1", 'Integer.parseInt("x")').read_bytes()
        with self.assertRaisesRegex(Failure, "(?s)Cell 2 failed.*NumberFormatException"):
            notebooks.refresh(self.path)
        self.assertEqual(before, self.path.read_bytes())

    def test_a_notebook_over_the_limit_is_refused(self):
        write_notebook(self.path, "1", prose("x" * canonical.LIMIT))
        with self.assertRaisesRegex(Failure, "Cell 2 is the largest"):
            canonical.encode(canonical.read(self.path))

    def test_a_damaged_notebook_is_named(self):
        for content in "{", "[]", '{"cells": 3}':
            self.path.write_text(content)
            with self.subTest(content), self.assertRaisesRegex(Failure, "not a valid notebook"):
                canonical.read(self.path)

    def test_a_fresh_notebook_passes_until_its_code_changes(self):
        write_notebook(self.path, parameters("int n = 2;", {"2": "3"}), "12 / n", answer("n + 1"))
        notebooks.refresh(self.path)
        self.assertEqual("up to date, 1 answers, 1 variants", notebooks.check(self.path))
        self.path.write_bytes(self.path.read_bytes().replace(b"12 / n", b"14 / n"))
        with self.assertRaisesRegex(Failure, "Cell 2 is stale.*'6'.*'7'"):
            notebooks.check(self.path)

    def test_a_broken_answer_fails(self):
        write_notebook(self.path, "int n = 2;", answer("m + 1"))
        with self.assertRaisesRegex(Failure, "An answer in cell 2 failed"):
            notebooks.check(self.path)

    def test_a_variant_that_breaks_a_later_cell_fails(self):
        write_notebook(self.path, parameters("int n = 2;", {"2": "0"}), "12 / n")
        with self.assertRaisesRegex(Failure, "(?s)cell 2 failed.*by zero"):
            notebooks.check(self.path)
