"""Runs the tests of the sapq command. Usage: run.py BUILD_FOLDER [MODULE ...]"""
import os
import sys
import unittest

os.environ["SAPQ_BUILD"] = os.path.abspath(sys.argv[1])
loader = unittest.TestLoader()
suite = loader.loadTestsFromNames(sys.argv[2:]) if sys.argv[2:] else loader.discover(os.path.dirname(__file__))
result = unittest.TextTestRunner(stream=sys.stdout).run(suite)
failed, skipped = len(result.failures) + len(result.errors), len(result.skipped)
for test, reason in result.skipped:
    print(f"skipped {test}: {reason}")
print(f"{max(result.testsRun - failed - skipped, 0)} passed, {failed} failed, {skipped} skipped")
sys.exit(not result.wasSuccessful())
