"""The peer that loads the user's own libsais."""
import hashlib
import shutil

from support import BRIEF_SWEEP, BUILD, Case

PLAYED = BUILD / "tests/played_libsais.so"
SWEEP = BRIEF_SWEEP + "[sorters]\ndata = random(n=3000)\nquery = sa\nindex = libsais, plain(sorter=auto)\n"


class Libsais(Case):
    def test_it_is_measured_and_its_file_is_recorded(self):
        row, = self.bench("random(n=3000)", ["libsais"], "sa", env={"SAPQ_LIBSAIS": str(PLAYED)})
        checksum = hashlib.sha256(PLAYED.read_bytes()).hexdigest()
        self.assertEqual((row["status"], row["plugins"]), ("ok", f"{PLAYED} sha256:{checksum}"))

    def test_the_loader_finds_it_by_name(self):
        shutil.copy(PLAYED, self.folder / "libsais.so")
        out, _ = self.sapq("list", env={"SAPQ_LIBSAIS": "", "LD_LIBRARY_PATH": str(self.folder)})
        self.assertRegex(out, r"libsais +sa ")

    def test_its_answers_are_checked(self):
        wrong = {"SAPQ_LIBSAIS": str(PLAYED), "LIBSAIS_IS_WRONG": "1"}
        row, = self.bench("random(n=3000)", ["libsais"], "sa", env=wrong, status=1)
        self.assertEqual(row["status"], "wrong")

    def swept(self, out, library):
        self.sapq("sweep", self.write("s.ini", SWEEP), "--out", out, env={"SAPQ_LIBSAIS": str(library)})
        return [cell["status"] for cell in self.cells(out)]

    def test_a_sweep_skips_it_without_the_library_and_measures_it_once_that_is_there(self):
        self.assertEqual(self.swept("out", "missing.so"), ["skipped", "ok"])
        self.assertRegex(self.cells()[0]["reason"], "SAPQ_LIBSAIS.*missing.so")
        self.assertEqual(self.swept("out", PLAYED), ["ok", "ok"])

    def test_another_library_is_not_taken_for_it(self):
        self.assertEqual(self.swept("out", BUILD / "tests/entryless.so"), ["skipped", "ok"])
        self.assertIn("undefined symbol: libsais", self.cells()[0]["reason"])
