"""Timings beside other programs, and of a structure whose time varies. What is asserted are counts and warnings, never a speed."""
import json
import os
import subprocess

from support import FAULTY, Case

CELL = ["--data", "random(n=2^16)", "--query", "sa", "--plugin", FAULTY, "--json"]


class Load(Case):
    def cells_of(self, *words, **options):
        return json.loads(self.sapq("bench", *CELL, *words, **options)[0])["cells"]

    def test_beside_busy_loops_a_timing_still_has_its_cpu_time_and_a_preempted_one_is_taken_again(self):
        on_one_cpu = {"preexec_fn": lambda: os.sched_setaffinity(0, [max(os.sched_getaffinity(0))])}
        for _ in range(3):
            loop = subprocess.Popen(["sh", "-c", "while :; do :; done"], **on_one_cpu)
            self.addCleanup(loop.wait)
            self.addCleanup(loop.kill)
        cell, = self.cells_of("--index", "faulty(fault=11)", "--repetitions", "2", "--extra-rounds", "0", "--min-time", "0.01", **on_one_cpu)
        for kind in ["build", "query", "throughput", "batch"]:
            for timing in cell["timings"][kind]:
                self.assertGreaterEqual(timing["iterations"] * timing["cpu_ns"], 0.005e9, kind)
        self.assertGreater(max(timing["queued"] for timing in cell["timings"]["query"]), 0.25)
        self.assertEqual(min(timing["waits"] for timing in cell["timings"]["query"]), 0)
        self.assertEqual(len((self.folder / "told").read_text().splitlines()), 2 * 3)
        self.assertEqual(cell["repetitions"], 2)
        self.assertRegex(cell["warnings"], "(P_t|Q): wall time is")

    def test_a_group_gets_more_rounds_while_a_median_is_uncertain_and_the_budget_lasts(self):
        for flags, rounds in [([], 6), (["--extra-rounds", "1"], 3), (["--extra-rounds", "0"], 2)]:
            self.write("told", "")
            steady, erratic = self.cells_of("--index", "plain", "--index", "faulty(fault=13)", "--repetitions", "2", "--min-time", "0.001", "--retakes", "0", *flags)
            self.assertEqual((erratic["repetitions"], steady["rounds"]), (rounds, erratic["rounds"]))
            self.assertIn("P_t: the median is uncertain by", erratic["warnings"])
