"""The README and the findings against the tracked results."""
import re
import sys

from support import ROOT, Case

sys.path.insert(0, str(ROOT / "docs/templates"))
import render

# What a template may spell out: code, links, sizes of inputs, and facts that are not measurements of sapq.
NOT_MEASURED = [r"```.*?```", r"`[^`]*`", r"\]\([^)]*\)", r"2\^\d+", r"σ = \d+", r"95%", r"arXiv 2510.19815", r"100 bases", r"20 bases",
                r"Debian 12, gcc 12.2", r"AVX2 and BMI2", r"2 CPUs and 24 GiB", r"about 2.5 times", r"libsais 2.10.4", r"over 20%"]


class Docs(Case):
    def test_the_pages_are_their_templates_filled_in_from_the_tracked_results(self):
        for template, page in render.PAGES.items():
            self.assertEqual((ROOT / page).read_text(), render.rendered(template), "run docs/templates/render.py")

    def test_no_template_spells_out_a_measurement(self):
        for template in render.PAGES:
            text = render.EXPRESSION.sub("", (ROOT / "docs/templates" / template).read_text())
            self.assertEqual(re.findall(r".*\d.*", re.sub("|".join(NOT_MEASURED), "", text, flags=re.DOTALL)), [])

    def test_a_win_that_the_results_do_not_bear_out_cannot_be_written(self):
        results = render.Results()
        plain, minimizer = results.cell("human", "plain"), results.cell("human", "minimizer")
        self.assertGreater(float(results.times(plain, minimizer, "build")), 1)
        self.assertRaises(ValueError, results.times, minimizer, plain, "build")

    def test_each_tracked_run_is_of_one_clean_commit_and_the_figures_are_those_shown(self):
        for of_theorems in [False, True]:
            self.assertRegex(render.Results().run(of_theorems)["commit"], "^[0-9a-f]+$")
        self.assertEqual({path.name for path in (ROOT / "plots/reference").iterdir()}, render.figures_shown())
