import json
import os
import re
import resource
import shutil
import signal
import subprocess
from pathlib import Path

from support import BRIEF_SWEEP, FAULTY, SAPQ, Case, wait_until


def sweep_of(indexes, data="random(n=500)", more=""):
    return f"{BRIEF_SWEEP}plugin = {FAULTY}\nquery = sa\ndata = {data}\nindex = {indexes}\n{more}"


def processes_naming(word):
    found = []
    for path in Path("/proc").glob("[0-9]*/cmdline"):
        try:
            found += [path] if word.encode() in path.read_bytes() else []
        except OSError:
            pass
    return found


class Sweeps(Case):
    def sweep(self, contents, *flags, **options):
        """Returns the indexes of the cells that were written anew."""
        before = {path: path.stat().st_ino for path in self.cell_files()}
        self.messages = self.sapq("sweep", self.write("s.ini", contents), "--out", "out", *flags, **options)[1]
        return sorted(json.loads(path.read_text())["cells"][0]["index"] for path in self.cell_files() if before.get(path) != path.stat().st_ino)

    def test_cells_that_fail_are_recorded_and_the_rest_go_on(self):
        contents = sweep_of("faulty(fault=1), faulty(fault=2), faulty(fault=3), faulty(fault=4), sync(tau=12), plain", more="time-limit = 2\nmemory-limit = 200M")
        self.sweep(contents, status=1)
        self.assertEqual([cell["status"] for cell in self.cells()], ["wrong", "crashed", "timeout", "out-of-memory", "skipped", "ok"])
        self.assertIn("left]", self.messages)
        self.assertEqual(self.sweep(contents, status=1), [])
        self.assertEqual(len(self.sweep(contents, "--redo-failed", status=1)), 5, "those that failed, and their peer")
        self.sapq("report", "out")
        self.assertIn("key too long", self.pages())

    def test_a_rerun_redoes_only_what_is_partial_or_has_changed(self):
        self.write("t", "abracadabra")
        shutil.copy(FAULTY, self.folder / "mine.so")
        contents = sweep_of("faulty, plain, sync", "t").replace(str(FAULTY), "mine.so")
        everything = ["faulty", "plain", "sync"]
        self.assertEqual(self.sweep(contents), everything)
        self.assertEqual(self.sweep(contents), [])
        cut = next(path for path in self.cell_files() if "sync" in path.name)
        cut.write_text(cut.read_text()[:500])
        self.assertEqual(self.sweep(contents), ["sync"])
        self.write("mine.so", FAULTY.read_bytes() + b"changed")
        self.assertEqual(self.sweep(contents), everything)
        self.assertEqual(len({tuple(cell["rounds"]) for cell in self.cells()}), 1)
        self.write("t", "abracadabrb")
        self.assertEqual(self.sweep(contents), everything)
        self.assertEqual(self.sweep(contents + "seed = 2"), everything)
        (self.folder / self.write("other", SAPQ.read_bytes() + b"changed")).chmod(0o755)
        self.assertIn("0 kept", self.call("./other", "sweep", "s.ini", "--out", "out")[1])

    def test_a_kill_loses_only_the_cell_in_hand_and_leaves_no_child(self):
        for number in [signal.SIGINT, signal.SIGKILL]:
            results = self.folder / f"out-{number}"
            self.write("s.ini", sweep_of("plain, faulty(fault=3), sync"))
            with subprocess.Popen([SAPQ, "sweep", "s.ini", "--out", results], cwd=self.folder, stderr=subprocess.DEVNULL,
                                  preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
                wait_until(lambda: self.cell_files(results) and len(processes_naming(str(results))) == 3, 60)
                process.send_signal(number)
            wait_until(lambda: not processes_naming(str(results)), 10)
            self.assertEqual([(cell["index"], cell["status"]) for cell in self.cells(results)], [("plain", "ok")])

    def told(self):
        return [line.split() for line in (self.folder / "told").read_text().splitlines()] if (self.folder / "told").exists() else []

    def test_compared_cells_take_turns_on_one_cpu_and_a_kill_loses_one_repetition(self):
        contents = sweep_of("faulty(fault=11), faulty(fault=11,inner=sync)").replace("repetitions = 1", "repetitions = 4\nextra-rounds = 0")
        with subprocess.Popen([SAPQ, "sweep", self.write("s.ini", contents), "--out", "out"], cwd=self.folder, env={**os.environ, "HANG_AT": "6"}) as process:
            wait_until(lambda: len(self.told()) == 6, 60)
            process.kill()
        self.assertEqual((self.told(), self.cells()), ([[name, "1"] for name in ["plain", "sync", "sync", "plain", "plain", "sync"]], []))
        self.sweep(contents)
        first, second = self.cells()
        self.assertEqual((len(self.told()), first["repetitions"], second["repetitions"]), (9, 4, 4))
        self.assertEqual(len(set(first["rounds"]) & set(second["rounds"])), 3)
        self.assertEqual(list((self.folder / "out/partial").iterdir()), [])
        self.sweep(contents + "pin = no")
        self.assertEqual(self.told()[-1][1], str(len(os.sched_getaffinity(0))))

    def test_a_new_index_is_paired_with_the_others_of_its_group_and_other_groups_are_kept(self):
        contents = lambda indexes: sweep_of("packed", more=f"[a]\nindex = {indexes}\n[b]\nseed = 2").replace("repetitions = 1", "repetitions = 2")
        self.sweep(contents("plain"))
        self.assertEqual(self.sweep(contents("plain, fm")), ["fm", "plain"])
        self.assertEqual(self.cells()[0]["rounds"], self.cells()[1]["rounds"])

    def test_keys_and_the_length_of_the_pattern_get_their_curves(self):
        self.write("p.txt", "ACG\nT\n")
        self.sweep(sweep_of("plain, fm", more="[a]\nsample = 1, 3\n[b]\nquery = count\npattern-length = 2, 20\n[c]\nquery = locate\npatterns = p.txt\nbuild-for = isa,\n  min"))
        self.assertEqual(self.cells()[-1]["build_for"], "isa,min,locate")
        self.sapq("report", "out")
        self.assertIn("latency Q", (self.folder / "out/figures/a-by-sample.dat").read_text())
        curve = (self.folder / "out/figures/b-by-length.dat").read_text()
        self.assertEqual(set(re.findall(r'" in "(.*)"', curve)), {"latency Q", "throughput, in single calls", "throughput, in batches"})
        self.assertEqual(curve.count("\n20 "), 2 * 3)

    def test_a_write_that_fails_is_reported_and_spoils_no_cell(self):
        self.sweep(sweep_of("plain"))
        before = {path: path.read_bytes() for path in self.cell_files()}
        self.sweep(sweep_of("plain, sync", more="seed = 2"), status=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)))
        self.assertIn("cannot write", self.messages)
        self.assertEqual({path: path.read_bytes() for path in (self.folder / "out/cells").iterdir()}, before)

    def test_a_result_of_a_newer_format_is_not_replaced(self):
        self.sweep(sweep_of("plain"))
        path, = self.cell_files()
        path.write_text(path.read_text().replace('"format_version": 1', '"format_version": 2'))
        self.assertEqual(self.sweep(sweep_of("plain"), status=2), [])
        self.assertIn("newer format", self.messages)

    def test_a_dataset_that_cannot_be_had_is_skipped(self):
        (self.folder / self.write("bin/apt-get", "#!/bin/sh\nexit 100\n")).chmod(0o755)
        if Path("/usr/share/doc/mmseqs2/example-data/DB.fasta.gz").exists():
            self.skipTest("the dataset is installed")
        self.sweep(sweep_of("plain", "protein, random(n=9)"), env={"SAPQ_CACHE": "cache", "PATH": f"{self.folder}/bin:{os.environ['PATH']}"})
        self.assertEqual([cell["status"] for cell in self.cells()], ["skipped", "ok"])
        self.assertIn("mmseqs2-examples", self.cells()[0]["reason"])
        self.assertIn("1 skipped since their dataset could not be had", self.messages.splitlines()[-1])
        self.sapq("report", "out")
        self.assertIn("1 cells were skipped since their dataset could not be had: protein", (self.folder / "out/report.html").read_text())

    def test_events_go_on_over_indented_lines(self):
        self.sweep(sweep_of("plain", more="events = perf::TASK-CLOCK,\n  perf::PAGE-FAULTS\n  perf::MINOR-FAULTS:u=1, sde:::a::b\n  L2_RQSTS:MISS\nseed: 4"))
        cell, = self.cells()
        self.assertEqual((list(cell["counters"]), cell["seed"]), (["perf::TASK-CLOCK", "perf::PAGE-FAULTS", "perf::MINOR-FAULTS:u=1", "sde:::a::b", "L2_RQSTS:MISS"], 4))

    def test_shards_share_one_folder(self):
        self.write("s.ini", sweep_of("plain, sync, minimizer", "random", "n = 100, 200, 300, 400"))
        shards = [subprocess.Popen([SAPQ, "sweep", "s.ini", "--out", "out", "--shard", f"{number}/3"], cwd=self.folder, stderr=subprocess.DEVNULL) for number in range(3)]
        self.assertEqual([shard.wait() for shard in shards], [0] * 3)
        self.assertEqual([cell["order"] for cell in self.cells()], list(range(12)))
        self.assertIn("12 kept", self.sapq("sweep", "s.ini", "--out", "out")[1])
