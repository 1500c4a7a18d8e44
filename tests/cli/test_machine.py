"""Full disks, pipes and little memory."""
import os
import resource
import subprocess
from pathlib import Path

from support import BRIEF, PLAYED_SYSTEM, SAPQ, Case, wait_until

# Its build would take far longer than a test may.
HUGE = "random(n=2^34)"


def limited(kind, size):
    return {"preexec_fn": lambda: resource.setrlimit(kind, (size, size))}


class TemporaryFiles(Case):
    def test_sdsl_fails_cleanly_whichever_of_its_files_does_not_fit(self):
        for index in ["sdsl-fm", "sdsl-csa"]:
            call = ["query", "--index", index, "random(n=1e5)"]
            self.assertEqual(self.sapq(*call, stdin="sa 0")[0], "35939\n")
            for size in [50_000, 150_000]:
                out, err = self.sapq(*call, stdin="sa 0", status=1, env={"TMPDIR": str(self.folder)}, **limited(resource.RLIMIT_FSIZE, size))
                self.assertEqual((out, list(self.folder.iterdir())), ("", []))
                self.assertIn(f"TMPDIR ({self.folder}): File too large", err)

    def test_a_full_file_system(self):
        script = 'mount -t tmpfs -o size=$1 none "$TMPDIR" && echo sa 0 | "$0" query --index sdsl-csa "random(n=1e5)"'
        mounting = subprocess.run(["unshare", "--map-root-user", "--mount", "mount", "-t", "tmpfs", "none", self.folder], capture_output=True)
        self.needs_machine_with(mounting.returncode == 0, "a kernel that lets it mount a private file system")
        for size in ["50k", "200k", "350k", "500k"]:
            _, err = self.call("unshare", "--map-root-user", "--mount", "sh", "-c", script, SAPQ, size, env={"TMPDIR": str(self.folder)}, status=1)
            self.assertRegex(err, "TMPDIR .*No space left")

    def test_a_missing_tmpdir_is_named(self):
        for words in [["query", "--index", "sdsl-fm", "random(n=9)"], ["profile", "--index", "plain", "--data", HUGE, "--query", "sa", "--simulate"]]:
            self.refused("TMPDIR (gone): No such file", *words, status=1, env={"TMPDIR": "gone"})

    def test_a_killed_build_leaves_nothing(self):
        def holds_a_file(process):
            try:
                return any(os.readlink(link).endswith("(deleted)") and "sapq-sdsl" in os.readlink(link) for link in Path(f"/proc/{process.pid}/fd").iterdir())
            except OSError:
                return False
        with subprocess.Popen([SAPQ, "query", "--index", "sdsl-fm", "random(n=2^24)"], stdin=subprocess.PIPE, env={**os.environ, "TMPDIR": str(self.folder)}) as process:
            wait_until(lambda: holds_a_file(process), 60)
            process.kill()
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_a_large_alphabet_is_blamed_and_not_its_zero(self):
        self.assertIn("300 different symbols", self.bench("random(n=9000,sigma=300)", ["sdsl-fm"], "sa")[0]["reason"])


class Early(Case):
    def test_files_are_checked_before_any_work(self):
        little = limited(resource.RLIMIT_AS, 2**29)
        self.refused("cannot read gone", "query", "--index", "plain", HUGE, "--input", "gone", **little)
        self.refused("it is a folder", "query", "--index", "plain", HUGE, "--input", ".", **little)
        self.write("s.ini", f"data = {HUGE}\nindex = plain\nquery = sa")
        for words in [["profile", "--index", "plain", "--data", HUGE, "--query", "sa"], ["sweep", "s.ini"], ["report", "."]]:
            self.refused("s.ini/out: Not a directory", *words, "--out", "s.ini/out", **little)
            self.refused("cannot write in /proc", *words, "--out", "/proc", status=1, **little)

    def test_memory_is_checked_before_a_text_or_its_reference_is_made(self):
        little = limited(resource.RLIMIT_AS, 2**29)
        self.refused("needs 4295 MB", "query", "--index", "plain", HUGE, **little)
        self.refused("largest n that works here", "query", "--index", "scan", "words(n=2^27)", **little)
        self.refused("the reference needs 671 MB", "bench", "--index", "plain", "--data", "random(n=2^27)", "--query", "sa", *BRIEF, **little)

    def test_the_first_failed_write_ends_it(self):
        _, err = self.call("sh", "-c", 'yes "sa 0" | timeout 60 "$0" query --index plain "random(n=9)" >/dev/full', SAPQ, status=1)
        self.assertEqual(err.splitlines()[0], "sapq: cannot write to standard output: No space left on device")


class Threads(Case):
    def test_what_threads_reserve_does_not_use_up_a_limit(self):
        self.write("root/proc/self/cgroup", "0::/\n")
        self.write("root/sys/fs/cgroup/memory.max", f"{2**30}\n")
        in_group = {"env": {**PLAYED_SYSTEM, "PLAYED_ROOT": str(self.folder / "root")}}
        self.write("reads", "ACGTACG\n" * 70_000)
        words = ["locate", "random(n=2^17)", "reads"]
        expected, _ = self.sapq(*words)
        for limit in [in_group, limited(resource.RLIMIT_AS, 2**30)]:
            for threads in [16, 256]:
                self.assertTrue(self.sapq(*words, "--threads", threads, **limit)[0] == expected)


class Pipes(Case):
    def refused_in_shell(self, cause, command):
        self.assertIn(cause, self.call("bash", "-c", f'"$0" {command}', SAPQ, stdin="abc", status=2)[1])

    def test_none_is_read_twice_under_any_name(self):
        os.mkfifo(self.folder / "fifo")
        cell = "--index plain --query count"
        for name in ["-", "/dev/stdin", "/dev/fd/0", "/proc/self/fd/0"]:
            self.refused_in_shell("both the data and the queries", f"query --index plain {name}")
            self.refused_in_shell("both the data and the queries", f"query --index plain - --input {name}")
            self.refused_in_shell("both the data and the patterns", f"bench {cell} --data {name} --patterns /dev/stdin")
        self.refused_in_shell("both the data and the queries", "query --index plain fifo --input ./fifo")
        for name in ["/dev/stdin", "<(echo abc)", "fifo"]:
            self.refused_in_shell("a sweep that is a file", f"sweep {name} --slurm --out out")
        for name in ["/dev/stdin", "fifo"]:
            self.refused_in_shell("or a pipe", "sweep --dry-run " + self.write("s.ini", f"data = {name}\nindex = plain\nquery = sa"))

    def test_two_different_ones_serve(self):
        self.assertEqual(self.call("bash", "-c", '"$0" query --index plain <(printf abab) --input <(echo count ab)', SAPQ)[0], "2\n")
