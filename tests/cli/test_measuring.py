"""The workloads that a user chooses, and what keeps a measurement honest."""
import gzip
import json
import re
from statistics import geometric_mean

from support import BRIEF, FAULTY, Case

TEXT = "bbabaababababaababa"


def own_time(timing):
    return timing["real_ns"] if timing["waits"] else min(timing["cpu_ns"], timing["real_ns"])


class Patterns(Case):
    def occurrences(self, data, name, contents):
        rows = self.bench(data, ["fm"], "count", "--patterns", self.write(name, contents))
        self.assertEqual((rows[0]["status"], rows[0]["workload"], rows[0]["patterns"]), ("ok", "file", name))
        return float(rows[0]["items"])

    def test_every_form_of_file_gives_the_same_patterns(self):
        self.write("t.fa", f">t\n{TEXT}\n")
        fasta, fastq = ">a\nab\na\n>none\n>b\nBBA\n", "@a\naba\n+\n@II\n@b\nbba\n+\nIII\n"
        for name, contents in [("p", "aba\n\nbba "), ("p.txt", '"aba"\r\n"\\x62ba"\r\n'.encode("utf-16")), ("p.fa", fasta), ("reads", fasta),
                               ("p.fq.gz", gzip.compress(fastq.encode())), ("p.txt", fastq), ("p.pat", "# number=2 length=3 file=t forbidden=\nababba")]:
            self.assertEqual(self.occurrences("t.fa", name, contents), (7 + 1) / 2, name)

    def test_on_a_raw_text_blanks_case_and_line_ends_count(self):
        self.write("t", "a b\na b A B>")
        self.assertEqual(self.occurrences("t", "p", "a b \n"), 1)
        self.assertEqual(self.occurrences("t", "p", "# number=1 length=2\nb\n"), 1)
        self.assertEqual(self.occurrences("t", "p", '">"\n>a=\n'), 0.5)

    def test_symbols_that_the_text_lacks_are_answered_and_draw_a_warning(self):
        flags = ["--patterns", self.write("p", "aba\nac\nz\nA\n")]
        for row in self.bench(self.write("t", TEXT), ["plain", "packed", "fm", "minimizer"], "rank,interval,count,locate", *flags):
            self.assertEqual(row["status"], "ok")
            self.assertIn("3 of the 4 patterns have a symbol", row["warnings"])
        self.assertEqual(self.bench("t", ["sync"], "interval", *flags, "--reference-limit", "1")[0]["status"], "ok")

    def test_bad_files_and_calls_are_refused(self):
        call = ["bench", "--data", "random(n=9)", "--index", "plain", "--patterns"]
        for name, contents, cause in [("p", "\n \n", "holds no pattern"), ("p", "# number=3 length=2\nabab", "promises 3 patterns"),
                                      ("p.fq", "@a\nAC\n+\n", "truncated")]:
            self.refused(cause, *call, self.write(name, contents), "--query", "count")
        self.refused("No such file", *call, "missing", "--query", "count")
        self.refused("--patterns needs", *call, self.write("p", "A"), "--query", "sa")
        self.refused("do not apply", *call, "p", "--query", "count", "--pattern-length", "3")


class Measuring(Case):
    def test_locate_is_timed_for_each_occurrence(self):
        row, = self.bench("periodic(n=2000)", ["minimizer"], "locate", "--patterns", self.write("p", "AC"))
        self.assertEqual(float(row["items"]), 1000)
        self.assertAlmostEqual(float(row["query_ns"]) / float(row["occurrence_ns"]), 1000, delta=1)

    def test_building_for_more_queries_takes_more_space(self):
        alone, = self.bench("random(n=9000)", ["plain"], "sa")
        both, = self.bench("random(n=9000)", ["plain"], "sa", "--build-for", "ISA")
        self.assertEqual((int(both["space_bits"]) - int(alone["space_bits"]), both["build_for"], alone["build_for"]), (32 * 9000, "sa,isa", ""))
        self.refused("build-for: unknown text query", "bench", "--data", "random", "--index", "plain", "--query", "sa", "--build-for", "select")

    def test_what_the_text_cannot_give_draws_a_warning(self):
        for query, flags, warning in [("rank", ["--pattern-length", "200"], "patterns of 100 symbols, not 200"),
                                      ("rank", ["--workload", "absent", "--pattern-length", "1"], "100% of the absent patterns occur"),
                                      ("report", ["--range", "1000"], "ranges of 100 items on average, not 1000")]:
            self.assertIn(warning, self.bench("random(n=100)", ["plain"], query, *flags)[0]["warnings"])
        for row in self.bench("random(n=1000)", ["plain"], "rank,report", "--range", "10"):
            self.assertNotRegex(row["warnings"], "patterns|ranges|S:")

    def test_waiting_draws_a_warning(self):
        self.assertIn("P_t: wall time is", self.bench("random(n=100)", ["faulty(fault=10)"], "sa", "--plugin", FAULTY)[0]["warnings"])

    def test_bench_gives_paired_ratios(self):
        call = ["bench", "--plugin", FAULTY, "--data", "random(n=100)", "--index", "plain", "--query", "sa"]
        flags = ["--index", "faulty(fault=10)", "--json", "--repetitions", "16", "--extra-rounds", "0", "--retakes", "0", "--min-time", "0.001"]
        first, second = json.loads(self.sapq(*call, *flags)[0])["cells"]
        self.assertEqual((second["baseline"], second["rounds"]), ("plain", first["rounds"]))

        # A round is left out if a build that waits of its own accord also queued behind other programs.
        rounds = zip(second["timings"]["build"], first["timings"]["build"])
        ratios = [own_time(sleeping) / own_time(working) for sleeping, working in rounds
                  if not any(timing["waits"] and timing["queued"] > 0.2 for timing in [sleeping, working])]
        self.assertAlmostEqual(second["build_ratio"] / geometric_mean(ratios), 1)
        self.assertTrue(second["build_ratio_low"] < second["build_ratio"] < second["build_ratio_high"])
        self.assertEqual(len(re.findall(r"\d not resolved", self.sapq(*call, "--index", "packed", *BRIEF)[0])), 4)

    def test_google_benchmarks_variables_change_nothing(self):
        variables = {"BENCHMARK_REPETITIONS": "3", "BENCHMARK_REPORT_AGGREGATES_ONLY": "true", "BENCHMARK_DISPLAY_AGGREGATES_ONLY": "true",
                     "BENCHMARK_OUT": "stray.json", "BENCHMARK_LIST_TESTS": "true", "BENCHMARK_MIN_WARMUP_TIME": "1000",
                     "BENCHMARK_MIN_TIME": "nonsense", "BENCHMARK_PERF_COUNTERS": "CYCLES", "V": "3"}
        out, err = self.sapq("bench", "--data", "random(n=1000)", "--index", "plain", "--query", "sa", "--json", *BRIEF, env=variables)
        cell, = json.loads(out)["cells"]
        self.assertTrue(all(cell[name] > 0 for name in ["build_ns", "query_ns", "throughput_ns", "batch_ns", "floor_ns"]))
        self.assertEqual(([line for line in err.splitlines() if not line.startswith("sapq: warning")], list(self.folder.iterdir())), ([], []))
