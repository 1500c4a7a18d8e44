import csv
import json
import os
import resource
import signal
import subprocess

from support import BUILD, FAULTY, SAPQ, Case, wait_until

TEXT_QUERIES = "sa,isa,rank,interval,count,locate,report,empty,min"
PREFIX_QUERIES = "select,special-rank,rank,report,empty,min"


class Bench(Case):
    def test_a_row_for_each_index_and_query_in_order(self):
        for data, indexes, queries in [("run-rich(n=5000)", ["sync(tau=3,prefix=lists)", "plain"], TEXT_QUERIES),
                                       ("words(n=5000,sigma=4)", ["wavelet", "via-text"], PREFIX_QUERIES)]:
            rows = self.bench(data, indexes, queries)
            self.assertEqual([(row["index"], row["query"]) for row in rows],
                             [(index, query) for index in indexes for query in queries.split(",")])
            for row in rows:
                self.assertEqual((row["data"], row["n"], row["sigma"], row["status"]), (data, "5000", "4", "ok"))
                self.assertGreaterEqual(int(row["build_peak_bits"]), int(row["space_bits"]))
                for column in ["space_bits", "build_ns", "query_ns", "throughput_ns", "floor_ns", "checked"]:
                    self.assertGreater(float(row[column]), 0)

    def test_an_interruption_prints_the_rows_so_far(self):
        words = [SAPQ, "bench", "--data", "random(n=99)", "--query", "sa", "--csv", "--min-time", "0.001", "--retakes", "0", "--plugin", FAULTY,
                 "--index", "faulty(fault=11)", "--index", "faulty(fault=11,inner=fm)"]
        for stop, number, hang_at, repetitions in [(os.killpg, signal.SIGINT, 4, ["1", "2"]), (os.kill, signal.SIGTERM, 2, ["1"]), (os.kill, signal.SIGINT, 1, [])]:
            told = self.folder / self.write("told", "")
            with subprocess.Popen(words, cwd=self.folder, env={**os.environ, "HANG_AT": str(hang_at)}, start_new_session=True, text=True, stdout=subprocess.PIPE,
                                  stderr=subprocess.PIPE, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
                wait_until(lambda: told.read_text().count("\n") == hang_at, 60)
                stop(process.pid, number)
                out, err = process.communicate(timeout=60)
            rows = list(csv.DictReader(out.splitlines()))
            self.assertEqual((process.returncode, [(row["status"], row["repetitions"]) for row in rows]), (-number, [("ok", count) for count in repetitions]))
            self.assertIn(f"interrupted, with {len(rows)} of 2 rows", err)
            for row in rows:
                self.assertIn(f"interrupted after {row['repetitions']} of 5", row["warnings"])

    def test_space_and_build_space_are_told_apart_and_the_resident_size_agrees(self):
        row, = self.bench("random(n=1000)", ["faulty(fault=5)"], "sa", "--plugin", FAULTY)
        mebibyte = 8 * 2**20
        self.assertAlmostEqual(int(row["space_bits"]) / mebibyte, 1, delta=0.01)
        self.assertAlmostEqual(int(row["build_peak_bits"]) / mebibyte, 65.3, delta=0.3)
        self.assertAlmostEqual(int(row["rss_peak_bits"]) / mebibyte, 65, delta=4)

    def test_each_share_is_what_its_part_holds(self):
        n = 2**16
        row, = self.bench(f"random(n={n},sigma=4)", ["binary"], "sa")
        alone, = self.bench(f"random(n={7 * n},sigma=2)", ["plain"], "sa")
        self.assertEqual((float(row["growth"]), float(row["inner_calls"])), (3.5, 1))
        for column in ["space_bits", "build_peak_bits"]:
            self.assertEqual(row["inner_" + column], alone[column])
        # It keeps a few words. At its peak it holds the text and its encoding.
        self.assertTrue(0 < float(row["own_space_bits"]) < 2000)
        self.assertAlmostEqual(float(row["own_build_peak_bits"]), (2 + 7) * n, delta=2000)

    def test_a_wrong_answer_fails_its_cell_and_the_run(self):
        rows = self.bench("random(n=100)", ["faulty(fault=1)", "faulty(fault=7)", "faulty(fault=6)"], "sa", "--plugin", FAULTY, status=1)
        self.assertEqual([(row["status"], row["query_ns"] != "") for row in rows], [("wrong", False), ("wrong", False), ("ok", True)])

    def test_without_a_reference_neighbours_are_checked(self):
        rows = self.bench("random(n=3000)", ["minimizer"], "sa,isa,rank,interval,min", "--reference-limit", "10")
        self.assertEqual([(row["status"], row["check"]) for row in rows], [("ok", "neighbours")] * 4 + [("skipped", "")])
        # The second fault keeps isa(sa(i)) = i, so that only the order of the suffixes shows it.
        rows = self.bench("random(n=100)", ["faulty(fault=1)", "faulty(fault=8)"], "sa", "--reference-limit", "10", "--plugin", FAULTY, status=1)
        self.assertEqual([row["status"] for row in rows], ["wrong", "wrong"])

    def test_each_workload_takes_its_path(self):
        # A bucket runs on over windows that do not occur, so the directory settles only some absent patterns.
        for data, workload, path, least in [("random(n=20k)", "long", "anchored", 98), ("random(n=20k)", "short", "short", 98),
                                            ("fibonacci(n=20k)", "long", "anchored", 98), ("fibonacci(n=20k)", "absent", "absent", 25),
                                            ("periodic(n=20k)", "periodic", "periodic", 98)]:
            row, = self.bench(data, ["minimizer(tau=10,k=3)"], "rank", "--workload", workload)
            words = row["paths"].replace("%", "").split()
            self.assertGreater(float(words[words.index(path) + 1]), least)

    def test_a_range_has_the_size_asked_for(self):
        for data, index in [("random(n=50k)", "sync"), ("words(n=50k)", "wavelet")]:
            for row in self.bench(data, [index], "report,empty,min", "--range", "1000"):
                self.assertEqual(float(row["items"]), 1000)

    def test_cells_that_cannot_exist_have_a_reason(self):
        rows = self.bench("random(n=100)", ["faulty", "via-rank"], "rank", "--plugin", FAULTY)
        self.assertEqual([row["status"] for row in rows], ["skipped"] * 2)
        rows = self.bench("random(n=100)", ["sync(tau=12)", "plain"], "sa", status=2)
        self.assertIn("largest that works is 11", rows[0]["reason"])
        self.assertEqual(rows[1]["status"], "ok")

    def test_a_key_that_is_too_long_is_refused_before_the_text_is_made(self):
        little_memory = lambda: resource.setrlimit(resource.RLIMIT_AS, (2**28, 2**28))
        cell = ["--index", "sync(tau=12)", "--data", "random(n=2^35)", "--query", "sa"]
        for words in [["bench", *cell], ["profile", *cell], ["query", *cell[:2], cell[3]]]:
            self.refused("largest that works is 11", *words, preexec_fn=little_memory)

    def test_a_file_and_a_pipe_and_any_locale_give_the_same_figures(self):
        self.call("localedef", "-i", "de_DE", "-f", "UTF-8", "./de_DE.UTF-8")
        german = {"LOCPATH": str(self.folder), "LC_ALL": "de_DE.UTF-8"}
        self.assertEqual(self.call("locale", "decimal_point", env=german)[0], ",\n")
        text = bytes(range(256)) * 9
        piped, = self.bench("-", ["sync"], "rank", stdin=text, env=german)
        filed, = self.bench(self.write("t", text), ["sync"], "rank")
        for column in ["n", "sigma", "text_hash", "space_bits", "build_peak_bits", "growth", "paths"]:
            self.assertEqual(piped[column], filed[column])

    def test_json_is_google_benchmarks_and_its_own_script_compares_it(self):
        for name in ["old.json", "new.json"]:
            out, _ = self.sapq("bench", "--data", "random(n=1000)", "--index", "plain", "--query", "sa", "--json",
                               "--repetitions", "3", "--extra-rounds", "0", "--min-time", "0.001")
            self.write(name, out)
        results = json.loads(out, parse_constant=self.fail)
        self.assertEqual(results["context"]["format_version"], 1)
        for key in ["commit", "compiler", "flags", "cpu"]:
            self.assertTrue(results["context"][key])
        times = sorted(run["real_time"] for run in results["benchmarks"] if run["name"].endswith("/query"))
        self.assertEqual(times[1], results["cells"][0]["query_ns"])
        script = "/usr/share/benchmark/compare.py"
        if not os.path.exists(script):
            self.skipTest("libbenchmark-tools is not installed")
        self.assertIn("query_pvalue", self.call("/usr/bin/python3", "-B", script, "--no-color", "benchmarks", "old.json", "new.json")[0])


class Peers(Case):
    def test_they_answer_every_query_and_keep_only_the_samples_that_it_needs(self):
        for index in ["sdsl-fm(sample=4)", "sdsl-csa(sample=4)", "fm(sample=4)"]:
            rows = {row["query"]: row for row in self.bench("skewed(n=20k,sigma=20)", [index], TEXT_QUERIES)}
            self.assertEqual({row["status"] for row in rows.values()}, {"ok"})
            self.assertLess(int(rows["interval"]["space_bits"]) + 3 * 20000, min(int(rows[query]["space_bits"]) for query in ["sa", "isa"]))
            self.assertEqual(self.bench("random(n=2000)", [index], "rank,interval", "--workload", "absent")[1]["status"], "ok")

    def test_fm_takes_every_byte_in_no_more_space_than_sdsl(self):
        self.assertEqual({row["status"] for row in self.bench("skewed(n=20k,sigma=256)", ["fm(sample=1)", "fm(sample=7)"], "sa,isa,interval")}, {"ok"})
        self.assertIn("up to 256", self.bench("random(n=900,sigma=257)", ["fm"], "sa")[0]["reason"])
        rows = self.bench("skewed(n=2^18,sigma=90)", ["fm(sample=4)", "sdsl-fm(sample=4)"], "sa,count")
        for ours, theirs in zip(rows[:2], rows[2:]):
            self.assertLess(int(ours["space_bits"]), int(theirs["space_bits"]))

    def test_packed_holds_log_n_bits_a_slot_and_its_table_only_for_patterns(self):
        rows = self.bench("random(n=2^14)", ["packed(table=12)"], "sa,interval")
        self.assertAlmostEqual(int(rows[0]["space_bits"]), 14 * 2**14, delta=4000)
        self.assertAlmostEqual(int(rows[1]["space_bits"]), 16 * 2**14 + 15 * 2**12, delta=4000)

    def test_a_zero_byte_is_a_skipped_cell(self):
        row, = self.bench(self.write("t", b"a\0b"), ["sdsl-fm"], "sa")
        self.assertEqual(row["status"], "skipped")
        self.assertIn("zero byte", row["reason"])

    def test_only_the_module_links_sdsl_and_it_keeps_its_own_code(self):
        for binary in [SAPQ, BUILD / "libsapq.so"]:
            self.assertNotIn("sdsl", self.call("readelf", "--dynamic", binary)[0])
        module = BUILD / "share/sapq-sdsl.so"
        self.assertEqual(self.call("nm", "-D", "--defined-only", "--format=just-symbols", module)[0].split(), ["sapq_plugin_entry"])
        if "-mpopcnt" in self.sapq("--version")[0]:
            self.assertIn("popcnt", self.call("objdump", "-d", module)[0])


class Profile(Case):
    CELL = ["--data", "random(n=4000)", "--query", "sa", "--min-time", "0.001"]

    def test_events_are_counted_by_phase_and_by_query_over_several_passes(self):
        out, _ = self.sapq("profile", *self.CELL, "--index", "counting", "--plugin", BUILD / "tests/counting.so", "--json",
                           "--events", "perf::TASK-CLOCK,sde:::counting::steps,PAPI_TOT_CYC")
        cell, = json.loads(out)["cells"]
        steps = cell["counters"]["sde:::counting::steps"]
        self.assertEqual((steps["build"], steps["query"]), (2, 3))
        by_phase = {phase["name"]: phase["counters"]["sde:::counting::steps"]["count"] for phase in cell["phases"]}
        self.assertEqual((by_phase["stepping"], by_phase["sort suffixes"]), (8000, 0))
        for note in cell["counters"].values():
            self.assertTrue(note["remedy"] if "unavailable" in note else note["query"] > 0)
        if "unavailable" not in cell["counters"]["perf::TASK-CLOCK"]:
            self.assertGreaterEqual(cell["counter_passes"], 2)

    def test_an_unknown_event_is_named(self):
        self.refused("nearest is 'PAPI_TOT_INS'", "profile", *self.CELL, "--index", "plain", "--events", "PAPI_TOT_ISN")

    def test_a_pipe_can_be_simulated(self):
        cell = ["--data", "-", "--index", "plain", "--query", "sa", "--min-time", "0.001"]
        out, _ = self.sapq("profile", *cell, "--simulate", "--json", stdin="abracadabra" * 50)
        self.assertGreater(json.loads(out)["cells"][0]["counters"]["simulated instructions"]["query"], 5)

    def test_simulated_counts_are_labelled_and_join_the_report(self):
        for index in ["plain", "minimizer"]:
            out, _ = self.sapq("profile", *self.CELL, "--index", index, "--simulate", "--out", "out")
            self.assertIn("simulated branch misses", out)
        work = {cell["index"]: cell["counters"]["simulated instructions"] for cell in self.cells()}
        self.assertTrue(5 < work["plain"]["query"] < work["minimizer"]["query"] < 5000)
        self.assertGreater(work["plain"]["build"], 10)
        self.sapq("report", "out")
        self.assertIn("simulated L1 misses", "".join(path.read_text() for path in (self.folder / "out/figures").glob("*counters*.svg")))
