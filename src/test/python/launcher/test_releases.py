"""The release gate fails on each kind of broken promise."""

import shutil
import unittest

from lab import releases
from lab.project import Failure
from support import temporary_folder


class ReleasesTest(unittest.TestCase):
    def setUp(self) -> None:
        self.record = temporary_folder(self.enterContext) / "1.0.0"
        shutil.copytree(releases.RECORDS / "1.0.0", self.record)

    def test_a_lost_signature_is_named(self) -> None:
        lost = "epigraph.Model: r0() -> double"
        current = (self.record / "signatures.txt").read_text(encoding="utf-8").splitlines()
        current[current.index(lost)] = "epigraph.Model: r0() -> float"
        with self.assertRaises(Failure) as raised:
            releases.check_list(self.record / "signatures.txt", current)
        self.assertEqual([f"  {lost}"], str(raised.exception).splitlines()[1:])

    def test_a_lost_command_is_named(self) -> None:
        current = [command for command in releases.commands() if command != "./lab site"]
        with self.assertRaisesRegex(Failure, "(?s)1.0.0 promised.*lab site"):
            releases.check_list(self.record / "commands.txt", current)

    def test_a_saved_file_that_reads_back_as_another_value_fails(self) -> None:
        saved = self.record / "files/population.csv"
        saved.write_bytes(saved.read_bytes().replace(b"1200", b"1201"))
        with self.assertRaisesRegex(Failure, "(?s)block 2 failed.*AssertionError.*Population of"):
            releases.check_code(self.record / "code/saved-files.md")

    def test_a_record_is_never_overwritten(self) -> None:
        with self.assertRaisesRegex(Failure, "exists"):
            releases.freeze("1.0.0")
