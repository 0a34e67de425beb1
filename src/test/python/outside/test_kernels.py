"""The library and the course in kernels of the user's own: stock JJava and stock IJava."""

import json
import os
import shutil
import unittest
from pathlib import Path
from unittest import mock

from lab import canonical, jar, kernelspec, tools
from lab.project import Failure, course, write
from support import first_cell, stock_kernel, temporary_folder

LOAD = "%classpath ../target/epigraph-all.jar\n"
TABLE = 'tech.tablesaw.api.Table.create(tech.tablesaw.api.IntColumn.create("n", 1, 2))'
DATA = [
    'epigraph.data.Population.of(java.util.List.of("all"), 5)',
    "epigraph.data.Contacts.of(new double[][] {{1}}, epigraph.data.Orientation.values()[0])",
    "epigraph.data.Observations.of(new double[] {0}, new double[] {1})",
]
PLOT = (
    'epigraph.plot.Plot.of("Cases", "t", "I").line("I", new double[] {0, 1}, new double[] {1, 2})'
)


class KernelsTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = temporary_folder(self.enterContext)
        self.notebooks = self.folder / "notebooks"
        self.notebooks.mkdir()
        self.jar = self.folder / "target" / jar.BUILT.name
        write(self.jar, jar.BUILT.read_bytes())
        # This is the specification that IJava's installer writes.
        argv = [str(tools.find().java), "-jar", str(kernelspec.ijava()), "{connection_file}"]
        specification = {"argv": argv, "display_name": "Java", "language": "java"}
        write(self.folder / "kernels/java/kernel.json", json.dumps(specification).encode())
        self.jjava, self.ijava = kernelspec.jjava().parents[1], self.folder / "kernels"

    def shown(self, kernels: Path, *cells: str) -> list[set[str]]:
        """For each cell, the MIME types and streams of its outputs."""
        with stock_kernel(self.notebooks, kernels) as java:
            outputs = [java.run(cell, "The cell") for cell in cells]
        return [{key for out in cell for key in out.get("data") or [out.name]} for cell in outputs]

    def test_every_notebook_loads_the_jar_and_says_what_to_do_if_that_fails(self) -> None:
        for path in course():
            with self.subTest(path.name):
                above, cell = canonical.read(path).cells[:2]
                self.assertIn('"package epigraph does not exist"', above.source.splitlines()[-1])
                self.assertTrue(cell.source.startswith(LOAD + "import epigraph.*;"), cell.source)
                self.assertIn("Notebook.install();", cell.source)

    def test_the_first_cell_is_silent_and_enough(self) -> None:
        for kernels in self.jjava, self.ijava:
            with self.subTest(kernels):
                first, table, plot = self.shown(kernels, first_cell(course()[0]), TABLE, PLOT)
                self.assertEqual(set(), first)
                self.assertIn("text/html", table)
                self.assertIn("application/vnd.plotly.v1+json", plot)

    def test_with_no_jar_the_first_cell_fails_as_its_text_says(self) -> None:
        shutil.rmtree(self.jar.parent)
        for kernels in self.jjava, self.ijava:
            with self.subTest(kernels), self.assertRaisesRegex(Failure, "epigraph does not exist"):
                self.shown(kernels, first_cell(course()[0]))

    def test_jjava_shows_tables_as_soon_as_it_has_the_jar(self) -> None:
        self.assertIn("text/html", self.shown(self.jjava, LOAD, TABLE)[1])
        with mock.patch.dict(os.environ, JJAVA_CLASSPATH=str(self.jar)):
            self.assertIn("text/html", self.shown(self.jjava, TABLE)[0])

    def test_ijava_shows_data_before_any_model_exists(self) -> None:
        for cell in DATA:
            with self.subTest(cell), mock.patch.dict(os.environ, IJAVA_CLASSPATH=str(self.jar)):
                self.assertIn("text/html", self.shown(self.ijava, cell)[0])

    def test_a_warning_shows_once_in_each_cell(self) -> None:
        seasonal = (
            'Model m = Model.builder("m").compartments("S", "I").infected("I").inflow("S", "1 - S")'
            '.infection("S", "I", "(2 + cos(t)) * S * I").outflow("I", "I").build();'
        )
        ask = "m.r0();\nm.diseaseFreeState();"
        for kernels in self.jjava, self.ijava:
            with self.subTest(kernels), stock_kernel(self.notebooks, kernels) as java:
                java.run(first_cell(course()[0]), "The cell")
                java.run(seasonal, "The cell")
                for _ in range(2):
                    text = "".join(out.get("text", "") for out in java.run(ask, "The cell"))
                    self.assertEqual(1, text.count("Warning: The rates depend on t"), text)
