"""The figures and tables of the README and the manual against the tracked results."""
import lzma
import re
import socket
import sys

from support import BRIEF_SWEEP, ROOT, SAPQ, Stored

sys.path.insert(0, str(ROOT / "docs/tables"))
import update
from track import track
from tracked import Results


class Docs(Stored):
    def test_the_tracked_cells_redraw_every_tracked_figure_and_csv(self):
        files = update.redrawn(SAPQ)
        changed = [path for path, contents in files.items() if path.read_bytes() != contents]
        self.assertEqual([path for path in changed if path.suffix == ".csv"], [], "run ./run_all.sh redraw")
        versions = {re.search(rb"GNUPLOT [^<]*", image)[0] for path in changed for image in [path.read_bytes(), files[path]]}
        if len(versions) > 1:
            self.skipTest("the tracked figures are those of another gnuplot")
        self.assertEqual(changed, [], "run ./run_all.sh redraw")

    def test_tracking_keeps_the_figures_and_the_other_experiments_and_drops_the_host(self):
        axes = "data = random(n=2000)\nquery = sa\nindex = plain, sdsl-fm\n"
        self.write("tracked/cells/gone.json.xz", "")
        for name in ["length", "human"]:
            self.sapq("sweep", self.write("s.ini", f"{BRIEF_SWEEP}[{name}]\n{axes}"), "--out", name)
            self.sapq("report", name, "--svg-only")
            track(self.folder / name, self.folder / "tracked")
        self.sapq("report", "tracked", "--svg-only")
        without_plugins = lambda rows: [{**row, "plugins": ""} for row in rows]
        self.assertEqual(without_plugins(self.summary("tracked")), without_plugins(self.summary("human") + self.summary("length")))
        text = lzma.decompress((self.folder / "tracked/cells/human.json.xz").read_bytes()).decode()
        self.assertIn('"sapq-sdsl.so"', text)
        self.assertNotIn(f'"{socket.gethostname()}"', text)

        other = self.cell_files("human")[0]
        other.write_text(re.sub('"commit": "', '"commit": "0', other.read_text()))
        with self.assertRaisesRegex(SystemExit, "several builds"):
            track(self.folder / "human", self.folder / "tracked")

    def test_the_tables_are_those_of_the_tracked_results(self):
        shown = []
        for page in update.PAGES:
            text = page.read_text()
            self.assertEqual(text, update.updated(text, Results()), "run ./run_all.sh redraw")
            shown += [match[2] for match in update.MARKED.finditer(text)]
        self.assertEqual(set(shown), set(update.TABLES))

    def test_a_run_with_other_outcomes_changes_the_tables_and_no_prose(self):
        results = Results()
        for row in results.verdicts:
            row["verdict"] = {"within": "outside", "outside": "unclear", "unclear": "within"}[row["verdict"]]
        for row in results.ratios:
            row["index"], row["baseline"] = row["baseline"], row["index"]
        for row in results.reads:
            row["seconds"] = "1"
        for page in update.PAGES:
            text = page.read_text()
            other = update.updated(text, results)
            self.assertNotEqual(other, text)
            self.assertEqual(update.MARKED.sub("", other), update.MARKED.sub("", text))

    def test_a_cell_that_ran_at_a_tau_of_one_is_marked(self):
        results = Results()
        for row in update.TABLES["builds"](results)[1:]:
            self.assertEqual("‡" in row[3], results.cell("sorters", "sync", data=row[0].strip("`")).row["tau"] == "1", row)
        self.assertIn("‡", (ROOT / "docs/findings.md").read_text().split("<!-- table builds -->")[1].split("<!-- end -->")[0])

    def test_each_tracked_experiment_is_of_one_clean_commit_and_the_figures_are_those_shown(self):
        runs = {(row["experiment"], row["commit"], row["cpu"]) for row in Results().summary}
        self.assertEqual(len(runs), len({experiment for experiment, _, _ in runs}))
        for _, commit, _ in runs:
            self.assertRegex(commit, "^[0-9a-f]+$")
        self.assertEqual({path.name for path in (ROOT / "plots/reference").iterdir()}, update.figures_shown())

    def test_every_file_that_the_manual_names_exists(self):
        for page in [*ROOT.glob("*.md"), *(ROOT / "docs").glob("*.md")]:
            linked = [page.parent / path for path in re.findall(r"\]\(([\w/.-]+)[#)]", page.read_text())]
            named = [ROOT / path for path in re.findall(r"`((?:src|harness|include|tests|examples|docs|fuzz)/[\w/.-]*)`", page.read_text())]
            self.assertEqual([path for path in linked + named if not path.exists()], [], page)

    def test_every_link_to_a_heading_has_its_target(self):
        for page in [*ROOT.glob("*.md"), *(ROOT / "docs").glob("*.md")]:
            for path, heading in re.findall(r"\]\(([\w/.]*)#([^)]+)\)", page.read_text()):
                titles = re.findall(r"^#+ (.*)", (page.parent / path if path else page).read_text(), re.MULTILINE)
                self.assertIn(heading, [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles], page)
