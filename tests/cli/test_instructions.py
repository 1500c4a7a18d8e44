"""Exact counts. They do not depend on the machine's speed, so they can hold the reductions' cost on hard inputs."""
import json
import os
import platform
import shutil

from support import BRIEF, BRIEF_SWEEP, BUILD, ROOT, Case

KNOWN = ["--plugin", BUILD / "tests/known_work.so"]
COUNTS = ["build_instructions", "own_build_instructions", "query_instructions", "own_query_instructions", "query_lines"]


class Counts(Case):
    def counted(self, data, indexes, queries, *more):
        rows = self.bench(data, indexes, queries, "--instructions", *more)
        return [{key: float(value) for key, value in row.items() if value and key.endswith(("_instructions", "_lines"))} for row in rows]

    def swept(self, text):
        self.sapq("sweep", self.write("s.ini", BRIEF_SWEEP + "instructions = yes\n" + text), "--out", "out")
        return self.cells()

    def wrapped_valgrind(self, script):
        """An environment in which `script` runs before valgrind does."""
        self.write("bin/valgrind", f'#!/bin/sh\n{script}\nexec {shutil.which("valgrind")} "$@"\n')
        (self.folder / "bin/valgrind").chmod(0o755)
        return {"PATH": f"{self.folder}/bin:{os.environ['PATH']}"}

    def test_known_work_is_counted_as_the_own_share_and_the_harness_is_not(self):
        plain, idle, nops, lines = self.counted("random(n=5000)", ["plain", "known-work", "known-work(nops=1)", "known-work(lines=300)"], "sa", *KNOWN)
        self.assertTrue(5 < plain["query_instructions"] < 45)
        self.assertNotIn("own_query_instructions", plain)
        self.assertAlmostEqual(idle["inner_query_instructions"], plain["query_instructions"], delta=0.1)
        self.assertAlmostEqual(idle["inner_build_instructions"] / plain["build_instructions"], 1, delta=0.01)
        self.assertAlmostEqual(nops["own_query_instructions"] - idle["own_query_instructions"], 100, delta=3)
        self.assertAlmostEqual((nops["own_build_instructions"] - idle["own_build_instructions"]) / 5000, 103, delta=3)
        self.assertAlmostEqual(lines["query_lines"] - idle["query_lines"], 300, delta=2)

    def test_two_runs_agree_within_a_hundredth(self):
        first, second = (self.counted("run-rich(n=5000)", indexes, "rank,report") for indexes in [["sync", "binary"], ["binary", "sync"]])
        for one, other in zip(first, second[2:] + second[:2]):
            for column in COUNTS:
                self.assertAlmostEqual(one[column] / other[column], 1, delta=0.01, msg=column)

    def test_cells_that_are_counted_at_once_get_their_own_counts(self):
        self.needs_machine_with(len(os.sched_getaffinity(0)) >= 2, "two CPUs")
        logged = self.wrapped_valgrind(f'echo "$*" >>{self.folder}/started')
        sweep = BRIEF_SWEEP + "instructions = yes\n[a]\ndata = random(n=5000)\nquery = sa\nindex = known-work\nnops = 1, 0\nlines = 0, 900, 100\n"
        self.sapq("sweep", self.write("s.ini", sweep), "--out", "out", *KNOWN, env=logged)
        self.assertGreater((self.folder / "started").read_text().count("--tool=callgrind"), 1)
        cells = {(int(cell["axes"]["nops"]), int(cell["axes"]["lines"])): cell for cell in self.cells()}
        self.assertEqual(len(cells), 6)
        for (nops, lines), cell in cells.items():
            self.assertAlmostEqual((cell["own_build_instructions"] - cells[0, lines]["own_build_instructions"]) / 5000, 103 * nops, delta=3)
            self.assertAlmostEqual(cell["query_lines"] - cells[nops, 0]["query_lines"], lines, delta=3)

    def test_cells_of_different_workloads_are_counted_together_and_each_with_its_own(self):
        """callgrind is held back until eight cells are timed, which a sweep that counted after each would never reach."""
        lengths = [100 * step for step in range(1, 11)]
        held = self.wrapped_valgrind(f"""case $* in *callgrind*) cd {self.folder}
            timeout 60 sh -c 'until [ $(find out -name "a-fm-*" | wc -l) -ge 8 ]; do sleep 0.1; done' 2>/dev/null || exit; esac""")
        sweep = f"instructions = yes\n[a]\ndata = random(n=5000)\nquery = count\nindex = fm\npattern-length = {', '.join(map(str, lengths))}\n"
        self.sapq("sweep", self.write("s.ini", BRIEF_SWEEP + sweep), "--out", "out", env=held)
        each = [cell["query_instructions"] / cell["pattern_length"] for cell in self.cells()]
        self.assertEqual(len(each), len(lengths))
        self.assertLess(max(each), 1.1 * min(each))

    def test_profile_gives_the_phases(self):
        cell = ["profile", "--data", "random(n=5000)", "--index", "known-work(nops=1)", "--query", "sa", "--instructions", *BRIEF, *KNOWN]
        phases = json.loads(self.sapq(*cell, "--json")[0])["cells"][0]["phases"]
        self.assertAlmostEqual(next(phase["instructions"] for phase in phases if phase["name"] == "idle") / 5000, 103, delta=3)
        self.assertRegex(self.sapq(*cell)[0], r"known-work: idle +10\d\n")

    def test_without_valgrind_bench_stops_and_a_sweep_warns(self):
        bare = {"PATH": str(self.folder)}
        self.refused("needs valgrind", "bench", "--data", "random(n=100)", "--index", "plain", "--query", "sa", "--instructions", env=bare, status=1)
        self.write("s.ini", BRIEF_SWEEP + "instructions = yes\ndata = random(n=100)\nindex = plain\nquery = sa\n")
        self.assertIn("no instructions were counted", self.sapq("sweep", "s.ini", "--out", "out", env=bare)[1])
        self.assertEqual(self.cells()[0]["status"], "ok")

    def test_counting_leaves_no_file(self):
        os.mkdir(self.folder / "tmp")
        row, = self.bench("-", ["plain"], "count", "--instructions", stdin="abracadabra", env={"TMPDIR": str(self.folder / "tmp")})
        self.assertGreater(float(row["query_instructions"]), 0)
        self.assertEqual([path.name for path in self.folder.rglob("*")], ["tmp"])

    def test_a_plug_in_with_clangs_debugging_information_is_counted_whatever_tmpdir_is_called(self):
        self.call("clang", "-g", "-O2", "-shared", "-fPIC", f"-I{ROOT}/include", ROOT / "examples/checkpoints.c", ROOT / "src/base/fraction.c", f"-I{ROOT}/src", "-o", "c.so")
        os.mkdir(self.folder / "50%p %")
        cell, env = ["--plugin", "c.so", "--plugin", "./c.so"], {"TMPDIR": str(self.folder / "50%p %")}
        self.assertGreater(float(self.bench("words(n=100)", ["checkpoints"], "select", "--instructions", *cell, env=env)[0]["query_instructions"]), 0)
        out, _ = self.sapq("profile", "--data", "words(n=100)", "--index", "checkpoints", "--query", "select", "--simulate", "--json", "--min-time", "0.001", *cell, env=env)
        self.assertGreater(json.loads(out)["cells"][0]["counters"]["simulated instructions"]["query"], 0)

    def test_valgrinds_own_reason_is_passed_on(self):
        self.needs_machine_with(platform.machine() == "x86_64", "x86-64")
        self.write("wide.c", '#include <valgrind/valgrind.h>\n__attribute__((constructor)) static void f(void) { if (RUNNING_ON_VALGRIND) __asm__("vpxord %zmm0, %zmm0, %zmm0"); }')
        self.call("cc", "-shared", "-fPIC", f"-I{ROOT}/include", ROOT / "examples/checkpoints.c", "wide.c", "-o", "c.so")
        row, = self.bench("words(n=100)", ["checkpoints"], "select", "--instructions", "--plugin", "c.so")
        _, err = self.sapq("profile", "--data", "words(n=100)", "--index", "checkpoints", "--query", "select", "--simulate", "--min-time", "0.001", "--plugin", "c.so", status=1)
        for message in [row["warnings"], err]:
            self.assertRegex(message, "valgrind says: .*unhandled instruction bytes: 0x62.*AVX-512")

    def test_what_via_text_adds_to_rank_does_not_grow_with_the_list(self):
        small, large = self.swept("data = words\nn = 2^4, 2^12\nindex = via-text\nquery = rank\n")
        self.assertLess(large["own_query_instructions"] / small["own_query_instructions"], 1.15)

    def test_a_build_does_not_read_long_repeats_again_and_again(self):
        cells = self.swept("data = repetitive(copies=2,distance=1000000), repetitive(copies=60,distance=1000000)\n"
                           "n = 2^15, 2^18\nindex = sync(tau=4)\nquery = sa\n")
        for small, large in zip(cells[0::2], cells[1::2]):
            self.assertEqual(8 * small["n"], large["n"])
            self.assertLess(large["own_build_instructions"] / small["own_build_instructions"], 8 * 1.3, large["data"])

    def test_a_long_pattern_is_read_once_whatever_the_length_of_the_text(self):
        runs = "periodic(root=bbbbbbbbbbbbbbbbbbbbbbbba)"
        cells = self.swept(f"data = fibonacci, {runs}\nn = 2^15, 2^19\nindex = sync(tau=4)\nquery = rank, interval\npattern-length = 8192\n")
        for small, large in zip(cells[0:2] + cells[4:6], cells[2:4] + cells[6:8]):
            self.assertEqual((small["query"], 16 * small["n"]), (large["query"], large["n"]))
            self.assertLess(large["own_query_instructions"] / small["own_query_instructions"], 1.2, (large["data"], large["query"]))
