"""The rule that holds a reduction to its theorem can pass, fail and abstain."""
import csv
import json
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
        for index, outside, within, unclear in [("none", "", "Q", "S P_t P_s"), ("log-in-query", "Q", "", "S P_t P_s"), ("log-in-build", "P_t", "Q", "S P_s"),
                                                ("pass-over-bits", "", "Q", "S P_t P_s"), ("word-a-symbol", "S P_s", "Q", "")]:
            for measures, expected in [(outside, "outside"), (within, "within"), (unclear, "unclear")]:
                for measure in measures.split():
                    row = verdicts[f"planted(fault={index})", measure]
                    self.assertEqual((row["along"], row["verdict"]), ("n", expected), row)
        for index, expected in [("none", "within"), ("pass-over-bits", "outside")]:
            row = verdicts[f"planted, fault = {index}", "P_t"]
            self.assertEqual((row["along"], row["verdict"]), ("tau", expected), row)
        self.assertEqual(verdicts["sync(tau=1)", "S"]["verdict"], "outside")
        self.assertAlmostEqual(float(verdicts["planted(fault=word-a-symbol)", "S"]["constant"]), 18, delta=0.1)
        self.assertEqual([verdicts["sync(tau=1)", measure]["bound"] for measure in ["S", "P_t", "Q"]], ["N", "N/log N", "log log N"])
        self.assertIn("5 of 5 cells have tau = 1", verdicts["sync(tau=1)", "S"]["remark"])
        self.assertEqual({cell["index"] for cell in self.cells() if "no reduction at all" in cell.get("remark", "")}, {"sync(tau=1)"})
        page = self.pages()
        self.assertTrue("OUTSIDE (18" in page and "sync(tau=1) [tau = 1]" in page and "none) [tau = 1]" not in page)

        def outcomes(change):
            for path in self.cell_files():
                result = json.loads(path.read_text())
                change(result["cells"][0])
                path.write_text(json.dumps(result))
            return {key: row["verdict"] for key, row in self.verdicts().items()}

        def scale(cell):
            for part in [cell, *cell["phases"]]:
                part.update({key: 1024 * value for key, value in part.items() if key.endswith(("instructions", "space_bits", "peak_bits", "inner_calls"))})

        before = {key: row["verdict"] for key, row in verdicts.items()}
        self.assertEqual(outcomes(scale), before)
        # As a release that counted no operations stored them.
        self.assertEqual(outcomes(lambda cell: [phase.pop("operations", None) for phase in cell["phases"]]),
                         {key: verdict for key, verdict in before.items() if verdicts[key]["along"] == "n"})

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
