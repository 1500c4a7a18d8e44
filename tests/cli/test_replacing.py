"""A file that sapq replaces: who may use it, and what an interruption leaves."""
import os
import signal
import struct
import subprocess

from support import PLAYED_SYSTEM, SAPQ, Stored, wait_until

NFS = {**PLAYED_SYSTEM, "PLAYED_SYSTEM": "nfs"}
ACCESS = "system.posix_acl_access"


def access_list(user):
    """The owner and `user` may read and write, the group may read, and others may do nothing."""
    owner, named, group, mask, others, nobody = 1, 2, 4, 16, 32, 2**32 - 1
    entries = [(owner, 6, nobody), (named, 6, user), (group, 4, nobody), (mask, 6, nobody), (others, 0, nobody)]
    return struct.pack("<I", 2) + b"".join(struct.pack("<HHI", *entry) for entry in entries)


class Replacing(Stored):
    def writers(self):
        self.copy("in", only="length-plain*")
        return [("out/sa", ["export", "sa", "random(n=9)", "--out", "out/sa"]),
                ("out/index", ["index", "random(n=9)", "--out", "out/index"]),
                ("out/summary.csv", ["report", "in", "--out", "out", "--svg-only"]),
                ("out/figures/length-by-n.svg", ["report", "in", "--out", "out", "--svg-only"])]

    def test_an_access_list_is_kept_and_none_is_gained(self):
        for env in [{}, NFS]:
            for name, words in self.writers():
                path = self.folder / self.write(name, "old")
                os.setxattr(path.parent, "system.posix_acl_default", access_list(4321))
                os.setxattr(path, ACCESS, access_list(1234))
                self.sapq(*words, env=env)
                self.assertEqual((os.getxattr(path, ACCESS), path.read_bytes() == b"old"), (access_list(1234), False))
                os.removexattr(path, ACCESS)
                self.sapq(*words, env=env)
                self.assertNotIn(ACCESS, os.listxattr(path))

    def test_a_read_only_file_stays(self):
        for name, words in self.writers():
            path = self.folder / self.write(name, "old")
            path.chmod(0o444)
            self.refused(f"cannot write {name}: Permission denied", *words, status=1)
            self.assertEqual(path.read_text(), "old")
            path.chmod(0o644)

    def test_an_interruption_leaves_nothing_where_every_file_needs_a_name(self):
        words = [SAPQ, "export", "sa", "random(n=2^26)", "--out", "sa"]
        for number in [signal.SIGINT, signal.SIGTERM, signal.SIGKILL]:
            with subprocess.Popen(words, cwd=self.folder, stderr=subprocess.PIPE, env={**os.environ, **NFS},
                                  start_new_session=True,
                                  preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
                self.assertIn(b"sorting", process.stderr.readline())
                self.assertEqual(len(os.listdir(self.folder)), 1)
                os.killpg(process.pid, number)
            if number == signal.SIGKILL:
                wait_until(lambda: not os.listdir(self.folder), 60)
            self.assertEqual((process.returncode, os.listdir(self.folder)), (-number, []))

    def test_a_killed_report_leaves_the_figures_as_they_were(self):
        self.sapq("report", self.copy("out", only="length-plain*"))
        before = {path: path.read_bytes() for path in (self.folder / "out/figures").iterdir()}
        self.write("bin/gnuplot", '#!/bin/sh\nfor script; do :; done\necho "<svg" >"${script%.gp}.svg"\nkill -9 $PPID')
        (self.folder / "bin/gnuplot").chmod(0o755)
        (self.folder / "tmp").mkdir()
        env = {"PATH": f"{self.folder}/bin:{os.environ['PATH']}", "TMPDIR": str(self.folder / "tmp")}
        self.sapq("report", "out", status=-signal.SIGKILL, env=env,
                  preexec_fn=lambda: os.sched_setaffinity(0, [min(os.sched_getaffinity(0))]))
        self.assertEqual({path: path.read_bytes() for path in (self.folder / "out/figures").iterdir()}, before)
        self.assertEqual(os.listdir(self.folder / "tmp"), [])

    def test_a_write_that_fails_only_as_standard_output_is_closed_is_a_failure(self):
        for words in [["list"], ["export", "sa", "random(n=9)", "--out", "-"]]:
            self.refused("cannot write to standard output: Disk quota exceeded", *words, status=1,
                         env={**PLAYED_SYSTEM, "PLAYED_SYSTEM": "full-at-close"})
