"""What the command's tests share. Each test runs in its own empty folder."""
import csv
import io
import json
import os
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["SAPQ_BUILD"])
SAPQ = BUILD / "sapq"
FAULTY = BUILD / "tests/faulty.so"
PLAYED_SYSTEM = {"LD_PRELOAD": str(BUILD / "tests/played_system.so")}
FIXTURE = ROOT / "tests/fixtures/version-1"
BRIEF = ["--repetitions", "1", "--min-time", "0.001", "--retakes", "0"]
BRIEF_SWEEP = "[sweep]\nrepetitions = 1\nmin-time = 0.001\nretakes = 0\n"


def wait_until(condition, seconds):
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise AssertionError(f"still not so after {seconds} s")
        time.sleep(0.05)


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def needs_machine_with(self, has_it, what):
        """Skips a test for what no package can give a machine. Any other skip fails CI."""
        if not has_it:
            self.is_excused = True
            self.skipTest(f"it needs {what}")

    def write(self, name, contents):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return name

    def call(self, *words, stdin=b"", status=0, env=None, **options):
        """Runs a program, checks its exit status, and returns its output and its messages."""
        done = subprocess.run([str(word) for word in words], input=stdin.encode() if isinstance(stdin, str) else stdin,
                              capture_output=True, env={**os.environ, **(env or {})}, timeout=600,
                              **{"cwd": self.folder, **options})
        out, err = done.stdout.decode(errors="replace"), done.stderr.decode(errors="replace")
        self.assertEqual(done.returncode, status, f"{words}\n{out[-2000:]}\n{err[-4000:]}")
        self.assertNotIn("Sanitizer", err)
        return out, err

    def sapq(self, *words, **options):
        return self.call(SAPQ, *words, **options)

    def refused(self, cause, *words, status=2, **options):
        self.assertIn(cause, self.sapq(*words, status=status, **options)[1])

    def bench(self, data, indexes, queries, *more, **options):
        flags = [word for index in indexes for word in ("--index", index)]
        brief = [] if "--repetitions" in more else BRIEF
        out, _ = self.sapq("bench", "--data", data, *flags, "--query", queries, "--csv", *brief, *more, **options)
        return list(csv.DictReader(io.StringIO(out)))

    def cell_files(self, results="out"):
        return sorted((self.folder / results / "cells").glob("*.json"))

    def cells(self, results="out"):
        cells = [json.loads(path.read_text())["cells"][0] for path in self.cell_files(results)]
        return sorted(cells, key=lambda cell: cell.get("order", 0))

    def pages(self, results="out"):
        """The text of all pages of a report, from the first on."""
        return "".join(path.read_text() for path in [self.folder / results / "report.html", *sorted((self.folder / results).glob("pages/*.html"))])


class Stored(Case):
    def copy(self, name, change=None, only="*"):
        """Copies the fixture's cells that match `only`, passing each file's contents through `change`."""
        for path in (FIXTURE / "cells").glob(only + ".json"):
            contents = json.loads(path.read_text())
            if change:
                change(contents)
            self.write(f"{name}/cells/{path.name}", json.dumps(contents))
        return name

    def summary(self, name):
        with open(self.folder / name / "summary.csv", newline="", encoding="utf-8") as file:
            return list(csv.DictReader(file))
