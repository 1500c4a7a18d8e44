"""The rule that holds a reduction to its theorem can pass, fail and abstain."""
import csv
import shutil

from support import BRIEF_SWEEP, BUILD, ROOT, Case

THEOREMS = BRIEF_SWEEP + "theorems = yes\ninstructions = yes\n"


class Verdicts(Case):
    def verdicts(self, sweep=None):
        if sweep:
            self.sapq("sweep", sweep, "--out", "out")
        self.sapq("report", "out")
        with open(self.folder / "out/verdicts.csv", newline="", encoding="utf-8") as file:
            return {(row["index"], row["measure"]): row for row in csv.DictReader(file)}

    def test_each_control_is_outside_the_bound_that_it_breaks(self):
        shutil.copy(BUILD / "tests/controls.so", self.folder)
        verdicts = self.verdicts(shutil.copy(ROOT / "examples/controls.ini", self.folder))
        for index, broken, kept in [("planted(fault=none)", "", "S P_t P_s Q"), ("planted(fault=log-in-query)", "Q", "S P_t P_s"),
                                    ("planted(fault=pass-over-bits)", "P_t", "S P_s Q"), ("planted(fault=word-a-symbol)", "S P_s", "Q"),
                                    ("sync(tau=1)", "S P_t P_s", "")]:
            for measures, expected in [(broken, "outside"), (kept, "within")]:
                for measure in measures.split():
                    self.assertEqual(verdicts[index, measure]["verdict"], expected, verdicts[index, measure])
        self.assertAlmostEqual(float(verdicts["planted(fault=word-a-symbol)", "S"]["constant"]), 64, delta=0.1)
        self.assertEqual([verdicts["sync(tau=1)", measure]["bound"] for measure in ["S", "P_t", "Q"]], ["N", "N/log N", "log log N"])
        self.assertIn("5 of 5 cells have tau = 1", verdicts["sync(tau=1)", "S"]["remark"])
        self.assertEqual({cell["index"] for cell in self.cells() if "no reduction at all" in cell.get("remark", "")}, {"sync(tau=1)"})
        self.assertTrue("OUTSIDE (64" in (self.folder / "out/report.html").read_text())

    def test_report_asks_once_for_each_key_and_is_shown_as_outside(self):
        verdicts = self.verdicts(self.write("s.ini", THEOREMS + "data = random(n=2^14,sigma=2)\nindex = sync(tau=4), binary\n"
                                            "query = report\nrange = 10, 100, 1000, 10000\n"))
        self.assertEqual((verdicts["sync(tau=4)", "inner calls"]["verdict"], verdicts["binary", "inner calls"]["verdict"]), ("outside", "within"))
        self.assertEqual((verdicts["binary", "Q"]["verdict"], verdicts["binary", "Q"]["bound"]), ("within", "1 + |P|/w + items"))

    def test_without_counts_bounds_or_enough_sizes_it_is_unclear(self):
        verdicts = self.verdicts(self.write("s.ini", THEOREMS + f"plugin = {BUILD}/tests/known_work.so\ndata = random\nn = 1000, 2000\nquery = sa\n"
                                            "[few]\nindex = binary, known-work\n[timed]\ninstructions = no\nindex = minimizer\n"))
        for index, reason in [("binary", "too few points"), ("known-work", "declares no bound"), ("minimizer", "not counted")]:
            self.assertEqual(verdicts[index, "Q"]["verdict"], "unclear")
            self.assertIn(reason, verdicts[index, "Q"]["reason"])

    def test_results_of_the_first_release_declare_no_bounds(self):
        shutil.copytree(ROOT / "tests/fixtures/version-1/cells", self.folder / "out/cells")
        self.assertEqual({row["verdict"] for row in self.verdicts().values()}, {"unclear"})
