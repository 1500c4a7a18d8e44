"""How run_all.sh installs packages, with stand-ins for the package tools."""
import os
import shutil

from support import ROOT, Case


class Dependencies(Case):
    def deps(self, tools, status=0):
        for name, body in tools.items():
            (self.folder / self.write(f"bin/{name}", f"#!/bin/sh\n{body}\n")).chmod(0o755)
        for name in ["dirname", "env"]:
            (self.folder / "bin" / name).symlink_to(shutil.which(name))
        return self.call(shutil.which("bash"), ROOT / "run_all.sh", "deps", env={"PATH": str(self.folder / "bin")}, status=status)

    def test_only_what_is_missing_is_installed_and_it_is_said_first(self):
        _, err = self.deps({"dpkg-query": 'case "$4" in libpapi-dev) exit 1;; *) echo installed;; esac',
                            "apt-get": 'echo "apt-get $*" >&2', "sudo": 'echo sudo >&2; "$@"'})
        lines = err.splitlines()
        self.assertRegex(lines[0], "^Installing .*: libpapi-dev$")
        self.assertRegex(lines[-1], "install .*recommends libpapi-dev$")
        self.assertEqual("sudo" in lines, os.geteuid() != 0)

    def test_elsewhere_what_is_missing_is_named(self):
        _, err = self.deps({"make": "", "cc": "", "c++": "", "pkg-config": '[ "$2" != jansson ]'}, status=1)
        self.assertIn("Missing here: gnuplot jansson\n", err)
