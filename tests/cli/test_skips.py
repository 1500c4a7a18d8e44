"""The runner of these tests, on tests that skip."""
import sys

from support import BUILD, ROOT, Case

SKIPPING = """from support import Case
class Lost(Case):
    def test_it(self):
        self.skipTest("a package is missing")
class Excused(Case):
    def test_it(self):
        self.needs_machine_with(False, "a third arm")
"""


class Skips(Case):
    def last_line(self, name, no_skips, status):
        self.write("skipping.py", SKIPPING)
        env = {"PYTHONPATH": str(self.folder), "SAPQ_NO_SKIPS": no_skips}
        out, _ = self.call(sys.executable, "-B", ROOT / "tests/cli/run.py", BUILD, name, env=env, status=status)
        return out.splitlines()[-1]

    def test_only_a_skip_that_the_machine_excuses_passes_ci(self):
        self.assertEqual(self.last_line("skipping.Lost", "1", status=1), "0 passed, 1 failed, 0 skipped")
        self.assertEqual(self.last_line("skipping.Excused", "1", status=0), "0 passed, 0 failed, 1 skipped")
        self.assertEqual(self.last_line("skipping.Lost", "", status=0), "0 passed, 0 failed, 1 skipped")
