"""Runs the tests of the sapq command, as many at once as there are processors. Usage: run.py BUILD_FOLDER [MODULE ...]

With SAPQ_NO_SKIPS set, a test that is skipped fails, unless the machine itself excuses it.
"""
import io
import os
import sys
import time
import unittest
from concurrent.futures import ProcessPoolExecutor

# These take longest, so they start first.
SLOW = ("test_install", "test_slurm", "test_equivalences", "test_verdicts")


def each_test(suite):
    for part in suite:
        yield from each_test(part) if isinstance(part, unittest.TestSuite) else [part]


def run(number):
    began = time.monotonic()
    result = unittest.TextTestRunner(stream=io.StringIO()).run(unittest.TestSuite(JOBS[number]))
    failures = [f"FAIL: {test}\n{trace}" for test, trace in result.failures + result.errors]
    skips = []
    for test, reason in result.skipped:
        if os.environ.get("SAPQ_NO_SKIPS") and not getattr(test, "is_excused", False):
            failures.append(f"FAIL: {test} was skipped: {reason}")
        else:
            skips.append(f"skipped {test}: {reason}")
    return result.testsRun, failures, skips, time.monotonic() - began


os.environ["SAPQ_BUILD"] = os.path.abspath(sys.argv[1])
loader = unittest.TestLoader()
groups = {}
for test in each_test(loader.loadTestsFromNames(sys.argv[2:]) if sys.argv[2:] else loader.discover(os.path.dirname(__file__))):
    # The tests of a class that sets something up for them all stay together.
    groups.setdefault(type(test) if "setUpClass" in vars(type(test)) else test.id(), []).append(test)
JOBS = sorted(groups.values(), key=lambda job: not job[0].id().startswith(SLOW))

if __name__ == "__main__":
    with ProcessPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        counts, failures, skips, seconds = zip(*pool.map(run, range(len(JOBS))))
    failures, skips = sum(failures, []), sum(skips, [])
    slowest = [f"{taken:.0f} s: {job[0].id()}" for taken, job in sorted(zip(seconds, JOBS), key=lambda pair: -pair[0])[:5] if taken > 10]
    print(*failures, *skips, *slowest, f"{max(sum(counts) - len(failures) - len(skips), 0)} passed, {len(failures)} failed, {len(skips)} skipped", sep="\n")
    sys.exit(bool(failures))
