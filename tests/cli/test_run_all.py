"""How run_all.sh installs packages, with stand-ins for the package tools."""
import re
import shutil

from support import ROOT, Case


class Dependencies(Case):
    def deps(self, tools, status=0):
        for name, body in tools.items():
            (self.folder / self.write(f"bin/{name}", f"#!/bin/sh\n{body}\n")).chmod(0o755)
        for name in ["dirname", "env"]:
            (self.folder / "bin" / name).symlink_to(shutil.which(name))
        return self.call(shutil.which("bash"), ROOT / "run_all.sh", "deps", env={"PATH": str(self.folder / "bin")}, status=status)

    def lacking(self, packages, ending="", status=0, **more):
        """Returns what is shown, and the last call of apt-get."""
        out, err = self.deps({"dpkg-query": f'case "$4" in {packages}) exit 1;; *) echo installed;; esac', "sudo": '"$@"',
                              "apt-get": f'echo "$*" >{self.folder}/call; echo chatter; echo noise >&2; {ending}', **more}, status)
        return out + err, (self.folder / "call").read_text()

    def test_only_what_is_missing_is_installed_and_nothing_is_removed(self):
        shown, call = self.lacking("libpapi-dev | gnuplot*", gnuplot="")
        self.assertRegex(shown, "^Installing .*: libpapi-dev\n$")
        self.assertRegex(call, "install .*--no-remove .*recommends libpapi-dev$")

    def test_without_any_gnuplot_one_is_installed(self):
        self.assertRegex(self.lacking("gnuplot*")[1], "gnuplot-nox$")

    def test_apt_is_heard_when_it_fails(self):
        self.assertIn("chatter\nnoise", self.lacking("libpapi-dev", '[ "$2" = update ]', status=1)[0])

    def test_no_package_with_a_daemon_is_asked_for(self):
        self.assertNotRegex(re.sub("#.*", "", (ROOT / "run_all.sh").read_text()), r"munge|slurm(d|ctld|-client|-wlm(?!-basic))")

    def test_elsewhere_what_is_missing_is_named(self):
        _, err = self.deps({"make": "", "cc": "", "c++": "", "pkg-config": '[ "$2" != jansson ]'}, status=1)
        self.assertIn("Missing here: gnuplot jansson\n", err)


class Sweeping(Case):
    def sweep(self, last_lines, status):
        shutil.copy(ROOT / "run_all.sh", self.folder)
        lines = ["sapq: [1/2, 0:01 left] a/plain/sa/x: ok", "sapq: warning: a/plain/sa/x: Q: spread", *last_lines]
        sapq = "[ $1 = report ] && exit\n" + "".join(f"echo '{line}' >&2\n" for line in lines) + f"exit {status}"
        for name, body in [("bin/make", "echo compiling"), ("bin/dpkg-query", "echo installed"), ("bin/apt-get", "exit 1"), ("build/sapq", sapq)]:
            (self.folder / self.write(name, f"#!/bin/sh\n{body}\n")).chmod(0o755)
        out, err = self.call("./run_all.sh", env={"PATH": f"{self.folder}/bin:/usr/bin:/bin"}, status=status)
        self.assertEqual((self.folder / "results/quick/sweep.log").read_text().splitlines(), lines)
        return (out + err).splitlines()[2:]

    def test_only_the_closing_line_and_the_failures_reach_the_screen(self):
        self.assertEqual(self.sweep(["sapq: 2 cells"], 0), ["sapq: 2 cells"])
        failing = ["sapq: [2/2, 0:00 left] a/fm/sa/x: wrong: query 3", "sapq: 2 cells"]
        self.assertEqual(self.sweep(failing, 1), failing)
