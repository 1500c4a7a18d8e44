"""Nothing is ranked or compared unless it is of one text and one set of patterns, and has its own time."""
import csv
import json
import socket

from support import BRIEF, BRIEF_SWEEP, FIXTURE, Stored


class Versions(Stored):
    def sweep(self, indexes, out):
        axes = f"data = text\npatterns = patterns\nquery = count\nindex = {indexes}\n"
        self.sapq("sweep", self.write("s.ini", BRIEF_SWEEP + axes), "--out", out)

    def test_a_changed_file_is_never_set_against_its_old_self(self):
        for name, changed, cause in [("text", "abracadabrb" * 99, "the texts differ"),
                                     ("patterns", "bra\ncad\n", "the patterns differ")]:
            self.write("text", "abracadabra" * 99)
            self.write("patterns", "abr\ncad\n")
            self.sweep("plain", f"{name}-old")
            self.sweep("plain", f"{name}-both")
            self.write(name, changed)
            self.sweep("plain", f"{name}-new")
            self.sweep("fm, packed", f"{name}-both")

            out, _ = self.sapq("compare", f"{name}-old", f"{name}-new", "--fail-on-regression", status=1)
            self.assertRegex(out, f"Q .* - +- +undecided: {cause}")
            self.assertRegex(out, "S .* undecided" if name == "text" else "S .* 1 +-\n")

            self.assertIn(f"several versions of {name}", self.sapq("report", f"{name}-both", "--svg-only")[1])
            findings = self.pages(f"{name}-both").split("What was found")[1].split("<h2>")[0]
            self.assertEqual(("packed" in findings, "plain" in findings), (True, False))
            self.assertEqual({row["index"]: row["baseline"] for row in self.summary(f"{name}-both")},
                             {"plain": "", "fm": "", "packed": "fm"})


class Ratios(Stored):
    def ratio(self, timing, **members):
        """Of a structure whose timings are like `timing`, to one that takes 100 ns."""
        def plant(contents):
            cell = contents["cells"][0]
            own = {"real_ns": 100, "cpu_ns": 100} if cell["index"] == "plain" else timing
            cell.update(rounds=["a", "b"], timings={"query": [own, own]}, **members)
        self.copy("out", plant, only="tau-plain*")
        self.sapq("report", self.copy("out", plant, only="tau-sync-tau-2*"), "--svg-only")
        with open(self.folder / "out/ratios.csv", newline="") as file:
            return next(csv.DictReader(file))["query_ratio"]

    def test_a_ratio_is_of_the_structures_own_time_or_is_not_given(self):
        slowed = {"real_ns": 500, "cpu_ns": 200}
        self.assertEqual(self.ratio({**slowed, "waits": 0, "queued": 0.6}), "2")
        self.assertEqual(self.ratio({**slowed, "waits": 3, "queued": 0}), "5")
        self.assertEqual(self.ratio(slowed, preemption=1.01), "5")
        self.assertEqual(self.ratio(slowed, preemption=2.5), "")
        self.assertEqual(self.ratio({**slowed, "waits": 3, "queued": 0.5}), "")
        self.assertIn("- disturbed", self.pages())


class Gate(Stored):
    USUAL = [100, 101, 102]

    def compare(self, old, new, status, **members):
        """The builds are the same in both."""
        for name, times in [("old", old), ("new", new)]:
            def plant(contents):
                cell = contents["cells"][0]
                cell["timings"]["query"] = [time if isinstance(time, dict) else {"real_ns": time} for time in times]
                cell.update({"warnings": "", **(members if name == "new" else {})})
            self.copy(name, plant, only="tau-plain*")
        return self.sapq("compare", "old", "new", "--fail-on-regression", status=status)

    def test_three_repetitions_show_a_slowdown_and_that_there_is_none(self):
        self.assertRegex(self.compare(self.USUAL, [9000, 10100, 13000], 1)[0], r"Q +ns +101 +10100 +100 .* worse")
        self.assertIn("better", self.compare(self.USUAL, [50, 51, 53], 0)[0])
        self.compare(self.USUAL, [101, 102, 103], 0)

    def test_what_cannot_be_decided_does_not_pass(self):
        for new, reason in [([10000], "too few repetitions"), ([60, 204, 208], "the repetitions spread"),
                            ([30, 100, 300], "the repetitions spread"),
                            ([{"real_ns": 100, "cpu_ns": 10, "waits": 1, "queued": 0.8}], "other programs")]:
            self.assertIn(f"undecided: {reason}", self.compare(self.USUAL, new, 1)[0])
        self.copy("old", only="length-plain*")
        self.assertIn("2 cells are missing", self.compare(self.USUAL, self.USUAL, 1)[1])

    def test_a_busy_core_is_no_regression_and_its_warning_shows(self):
        slowed = [{"real_ns": 3 * time, "cpu_ns": time, "waits": 0} for time in [101, 102, 103]]
        out, err = self.compare(self.USUAL, slowed, 0, warnings="Q: wall time is 3.0 times CPU time")
        self.assertRegex(out, r"Q +ns +101 +102 \(!\)")
        self.assertRegex(err, "new, .*wall time is 3.0")

    def test_a_cell_that_a_run_has_twice_is_refused(self):
        self.write("twice/again.json", next((FIXTURE / "cells").glob("tau-plain*")).read_text())
        self.refused("more than once", "compare", self.copy("twice", only="tau-plain*"), FIXTURE)


class Labels(Stored):
    def test_an_axis_that_reaches_no_cell_is_named(self):
        self.write("text", "abracadabra")
        for key, data in [("sigma = 2, 4", "text"), ("sigma = 2", "fibonacci"), ("n = 9", "random(n=99)"),
                          ("tau = 2", "random"), ("keep = ACGT", "gap")]:
            self.write("s.ini", f"index = plain\nquery = sa\ndata = {data}\n{key}\n")
            _, err = self.sapq("sweep", "s.ini", "--dry-run", status=2 if "sigma" in key else 0)
            self.assertIn(f"line 4: {key.split()[0]} reaches no cell", err)
        self.write("s.ini", "index = plain\nquery = sa\ndata = text, random\nsigma = 2, 4\n")
        self.assertIn("sigma does not apply to text", self.sapq("sweep", "s.ini", "--dry-run")[1])

    def test_an_n_past_the_end_of_a_file_is_skipped(self):
        self.write("text", "abracadabra")
        self.write("s.ini", BRIEF_SWEEP + "index = plain\nquery = sa\ndata = text\nn = 11, 12\n")
        self.sapq("sweep", "s.ini", "--out", "out")
        self.assertEqual([(cell["status"], cell.get("reason")) for cell in self.cells()],
                         [("ok", None), ("skipped", "n is 12, and the data ends at 11")])

    def test_one_repetition_has_no_spread_and_a_result_no_host(self):
        cell = ["bench", "--data", "random(n=99)", "--index", "plain", "--query", "sa", *BRIEF]
        self.assertNotIn("%", self.sapq(*cell)[0])
        self.assertNotIn(socket.gethostname(), json.loads(self.sapq(*cell, "--json")[0])["context"].values())
