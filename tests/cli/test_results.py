"""report and compare, mostly on the stored results of format version 1, which every release must read."""
import base64
import csv
import itertools
import json
import re
import shutil
import xml.etree.ElementTree as ElementTree

from support import BRIEF_SWEEP, FAULTY, FIXTURE, ROOT, Stored


class Report(Stored):
    def test_version_1_opens_whole_and_is_left_untouched(self):
        before = {path: path.stat().st_mtime_ns for path in FIXTURE.rglob("*")}
        self.assertEqual(self.sapq("report", FIXTURE, "--out", "out")[1], "")
        self.assertEqual({path: path.stat().st_mtime_ns for path in FIXTURE.rglob("*")}, before)
        rows, stored = self.summary("out"), self.cells(FIXTURE)
        self.assertEqual([(row["index"], row["status"]) for row in rows], [(cell["index"], cell["status"]) for cell in stored])
        for row, cell in zip(rows, stored):
            for column in ["space_bits", "build_ns", "build_peak_bits", "query_ns"] if cell["status"] == "ok" else []:
                self.assertAlmostEqual(float(row[column]) / cell[column], 1, 4)
            self.assertEqual(row["PAPI_TOT_CYC_per_query"], "unavailable" if cell["status"] == "ok" else "")

        page = self.pages()
        opening = [page.index(part) for part in ["What was found", "is the smallest", "<figure>", "Contents", "slope Q"]]
        self.assertEqual(opening, sorted(opening))
        self.assertNotIn("<h2>Counters", page)
        for part in ["against n", "against σ", "Space by component", "Build time by phase", "Query time against space", "Build time against build space", "throughput", "not paired", "cost per item", "key too long"]:
            self.assertIn(part, page)
        out = self.folder / "out"
        figures = sorted(out.glob("figures/*.svg"))
        linked = {(path.parent / link).resolve() for path in out.rglob("*.html") for link in re.findall(r'(?:src|href)="(?!data:)([^"]*)', path.read_text())}
        held = {base64.b64decode(image) for image in re.findall(r"base64,([^\"]*)", page)}
        self.assertEqual(linked | {path for path in figures if path.read_bytes() in held}, {*out.rglob("*.html"), *figures})
        for path in figures:
            self.assertEqual(path.with_suffix(".png").read_bytes()[1:4], b"PNG")
            self.assertEqual(path.with_suffix(".pdf").read_bytes()[:4], b"%PDF")
            self.assertLess(len(path.stem), 32)
            paper = path.with_suffix(".gp").read_text().split("in paper_formats")[1]
            self.assertNotIn("title_font", paper)
            self.assertRegex(self.call("pdfinfo", path.with_suffix(".pdf"))[0], r"Page size: +2(39|40)[. ]")

    def test_version_1_keeps_its_columns_and_their_values(self):
        self.sapq("report", FIXTURE, "--out", "out")
        with open(FIXTURE / "summary.csv", newline="", encoding="utf-8") as file:
            released = list(csv.DictReader(file))
        rows = self.summary("out")
        self.assertEqual([{column: row[column] for column in released[0]} for row in rows], released)
        fixed = [column for column in released[0] if "_per_" not in column]
        self.assertEqual(list(rows[0])[:len(fixed)], fixed)

    def test_a_figure_is_redrawn_from_its_script_and_data_alone(self):
        self.sapq("report", self.copy("out", only="length-*"))
        figure = next((self.folder / "out/figures").glob("length-by-n.svg"))
        for ending in [".gp", ".dat"]:
            shutil.copy(figure.with_suffix(ending), self.folder)
        self.call("gnuplot", figure.with_suffix(".gp").name, env={"LC_ALL": "C.UTF-8"})
        self.assertEqual((self.folder / figure.name).read_bytes(), figure.read_bytes())
        plain = [cell for cell in self.cells() if cell["index"] == "plain"]
        self.assertIn(f"{plain[0]['n']} {plain[0]['space_bits'] / plain[0]['n']:.6g} ", figure.with_suffix(".dat").read_text())

    def test_the_frontier_and_the_fits_are_those_of_the_figures(self):
        def plant(contents):
            cell = contents["cells"][0]
            if cell["experiment"] == "ranges":
                cell["query_ns"] = 700 + 30 * cell["items"]
            if "own_space_bits" in cell:
                cell["own_space_bits"] = cell["input_bits"] ** 0.75
            if cell["experiment"] == "tau" and cell["status"] == "ok":
                cell["space_bits"], cell["query_ns"] = [(cell["n"] * bits, ns) for bits, ns in [(30, 1), (10, 50), (20, 60)]][cell.get("tau", 1) - 1]
        self.sapq("report", self.copy("out", plant))
        self.assertRegex(self.pages(), r">700</td><td[^>]*>30<")
        self.assertIn(">0.75<", self.pages())
        frontier = (self.folder / "out/figures/tau-frontier.dat").read_text().split("Pareto")[1].split("#")[0]
        self.assertEqual([line.split()[:2] for line in frontier.strip().splitlines()[1:]], [["10", "50"], ["30", "50"], ["30", "1"]])

    def test_ratios_come_from_shared_rounds_and_say_when_they_are_not_resolved(self):
        drift = [1, 3, 2, 5]
        factors = {"plain": [1] * 4, "sync(tau=2)": [2, 2.2, 2, 1.8], "sync(tau=3)": [0.8, 1.3, 1, 1.2]}
        def plant(contents):
            cell = contents["cells"][0]
            cell["rounds"] = ["a", "b", "c", "d"]
            cell.setdefault("timings", {})["query"] = [{"real_ns": 100 * both * own} for both, own in zip(drift, factors.get(cell["index"], drift))]
            if cell["index"] == "sync(tau=3)":
                cell["rounds"] = ["d", "c", "b", "other"]
                cell["timings"]["query"].reverse()
        self.sapq("report", self.copy("out", plant, only="tau-*"))
        with open(self.folder / "out/ratios.csv", newline="") as file:
            ratios = {(row["index"], row["baseline"]): [row[name] for name in ["rounds", "query_ratio", "query_ratio_low", "query_ratio_high"]] for row in csv.DictReader(file)}
        self.assertEqual(ratios[("sync(tau=2)", "plain")], ["4", "1.995", "1.751", "2.273"])
        self.assertEqual(ratios[("sync(tau=3)", "plain")][:2], ["3", "1.16"])
        self.assertIn(("sync(tau=3)", "sync(tau=2)"), ratios)
        self.assertIn(">1.99 [1.75, 2.27]<", self.pages())
        self.assertRegex(self.pages(), r">1.16 \[[^<]*\] not resolved<")

    def test_a_family_is_joined_by_its_parameter_and_its_labels_never_overprint(self):
        model = json.loads(next((FIXTURE / "cells").glob("tau-sync-tau-2*")).read_text())
        for order, tau in enumerate([9, 2, 5, 3, 12, 4, 7, 6]):
            model["cells"][0].update(index=f"sync(tau={tau})", spec=f"sync(tau={tau},prefix=wavelet)", order=order, query_ns=100 + tau,
                                     space_bits=40000 + 500 * (tau - 6) ** 2, warnings="Q: planted" if tau == 3 else "")
            self.write(f"out/cells/{tau}.json", json.dumps(model))
        self.sapq("report", "out")
        block = (self.folder / "out/figures/tau-frontier.dat").read_text().split("#")[4].strip().splitlines()[1:]
        self.assertEqual([(float(line.split()[1]) - 100, line[-1]) for line in block], [(tau, "01"[tau == 3]) for tau in [2, 3, 4, 5, 6, 7, 9, 12]])
        image = (self.folder / "out/figures/tau-frontier.svg").read_text()
        places = [(float(x), float(y)) for x, y in re.findall(r'translate\(([\d.]+),([\d.]+)\)[^>]*>\s*<text>(?:<tspan[^>]*>)?τ=', image)]
        self.assertEqual((len(places), "has a warning" in image), (16, True))
        for (x, y), (other_x, other_y) in itertools.combinations(places, 2):
            self.assertTrue(abs(x - other_x) > 24 or abs(y - other_y) > 11)
        for tau in range(20, 60):
            model["cells"][0].update(index=f"sync(tau={tau})", spec=f"sync(tau={tau},prefix=wavelet)")
            self.write(f"out/cells/{tau}.json", json.dumps(model))
        self.sapq("report", "out")
        image = (self.folder / "out/figures/tau-build.svg").read_text()
        self.assertEqual(("τ=" in image, "no room" in image), (False, True), "48 points coincide")

    def test_a_narrow_logarithmic_axis_has_a_tick_between_1_and_2(self):
        model = json.loads(next((FIXTURE / "cells").glob("tau-sync-tau-2*")).read_text())
        for tau, query_ns in [(2, 120), (3, 170)]:
            model["cells"][0].update(index=f"sync(tau={tau})", spec=f"sync(tau={tau},prefix=wavelet)", query_ns=query_ns,
                                     query_min_ns=query_ns, query_max_ns=query_ns)
            self.write(f"out/cells/{tau}.json", json.dumps(model))
        self.sapq("report", "out")
        self.assertRegex((self.folder / "out/figures/tau-frontier.svg").read_text(), ">1[2-7]0<")

    def test_a_doubted_level_line_gets_a_ring_and_no_second_name(self):
        def doubt(contents):
            cell = contents["cells"][0]
            cell["warnings"] = "Q: a reason" if cell["index"] == "plain" else ""
        self.sapq("report", self.copy("out", doubt, only="tau-*"), "--svg-only")
        figure = self.folder / "out/figures/tau-by-tau.svg"
        self.assertEqual(re.findall(r">(plain[^<]*|has a warning[^<]*)<", figure.read_text()), ["plain", "has a warning (!)"])
        self.assertEqual(len(re.findall(r" 1$", figure.with_suffix(".dat").read_text(), re.MULTILINE)), 1)

    def test_settings_of_one_structure_keep_their_dashes_in_the_legend(self):
        self.copy("out", only="tau-sync-*")
        model = json.loads(next((FIXTURE / "cells").glob("tau-plain-*")).read_text())
        for sample in [2, 4, 8]:
            model["cells"][0].update(index=f"fm(sample={sample})", spec=f"fm(sample={sample})", order=100 + sample)
            model["cells"][0]["axes"]["index"] = f"fm(sample={sample})"
            self.write(f"out/cells/{sample}.json", json.dumps(model))
        self.sapq("report", "out", "--svg-only")
        image = (self.folder / "out/figures/tau-by-tau.svg").read_text()
        lines = [(colour, dashes, float(end) - float(start)) for colour, dashes, start, end in
                 re.findall(r"<path stroke='(rgb\(  0, 158, 115\))'( stroke-dasharray='[^']*')? +d='M([\d.]+),[\d.]+ L([\d.]+),", image)]
        in_legend, in_panels = ({dashes for _, dashes, length in lines if (length < 50) == short} for short in [True, False])
        self.assertEqual(len(in_panels), 3)
        self.assertEqual(in_legend, in_panels)

    def test_space_that_was_not_counted_is_named_and_wins_nothing(self):
        self.sapq("report", self.copy("out", lambda contents: contents["cells"][0].update(space_bits=0) if contents["cells"][0]["index"] == "sync" else None, only="length-*"))
        self.assertIn("Not drawn where it is 0 or less: sync", (self.folder / "out/figures/length-frontier.svg").read_text())
        self.assertNotIn("sync is the smallest", self.pages())

    def test_bad_files_are_named_and_the_rest_reported(self):
        self.copy("out", only="length-*")
        good = self.cell_files()[0].read_text()
        bad = {"empty": "", "truncated": good[:300], "foreign": '{"context": {}, "benchmarks": []}', "not JSON": "hello",
               "newer format version 2": good.replace('"format_version": 1', '"format_version": 2'),
               "damaged": good.replace('"space_bits"', '"other"')}
        for number, contents in enumerate(bad.values()):
            self.write(f"out/cells/bad{number}.json", contents)
        for words in [("report", "out"), ("compare", "out", FIXTURE)]:
            _, err = self.sapq(*words, status=2)
            for number, cause in enumerate(bad):
                self.assertRegex(err, f"bad{number}.json .*{cause}")
        self.assertEqual(len(self.summary("out")), 4)
        (self.folder / "nothing").mkdir()
        self.refused("no readable results", "report", "nothing")

    def test_compressed_files_are_read_once_and_damaged_ones_named(self):
        self.sapq("report", self.copy("plain", only="length-*"), "--svg-only")
        files = self.cell_files(self.copy("out", only="length-*"))
        for path, packer in zip(files, [["xz"], ["gzip"], ["zstd", "-q", "--rm"], ["xz", "--keep"]], strict=True):
            self.call(*packer, path)
        self.sapq("report", "out", "--svg-only")
        self.assertEqual(self.summary("out"), self.summary("plain"))
        self.assertEqual({path.suffix for path in (self.folder / "out/figures").iterdir()}, {".svg", ".gp", ".dat"})
        packed = files[0].with_suffix(".json.xz")
        packed.write_bytes(packed.read_bytes()[:-20])
        self.refused(f"{packed.name} is a truncated or corrupt archive", "report", "out", "--svg-only")
        self.assertEqual(len(self.summary("out")), 3)

    def test_machines_are_never_mixed_in_a_figure(self):
        self.copy("out", only="length-plain*")
        self.copy("out", lambda contents: contents["context"].update(cpu="Other"), only="length-sync*")
        self.assertIn("2 different machines", self.sapq("report", "out")[1])
        for path in (self.folder / "out/figures").glob("*by-n*.dat"):
            self.assertNotEqual('"plain"' in path.read_text(), '"sync' in path.read_text())

    def test_names_stay_text(self):
        index = "@`touch${IFS}PWNED`<img/src>'\"&\\"
        data = self.write("=1+1 `touch PWNED` <script>$(touch PWNED)'é", "abracadabra" * 9)
        self.write("s.ini", f"{BRIEF_SWEEP}plugin = {FAULTY}\n[../`touch PWNED`<b>]\ntitle = <script>\ndata = {data}\nn = 50, 99\nquery = sa\nindex = plain")
        self.sapq("sweep", "s.ini", "--out", "out")
        self.sapq("profile", "--plugin", FAULTY, "--index", index, "--data", data, "--query", "sa", "--min-time", "0.001", "--out", "out")
        self.sapq("report", "out")
        self.assertEqual(list(self.folder.rglob("PWNED")), [])
        for path in [*self.cell_files(), *(self.folder / "out/figures").iterdir()]:
            self.assertRegex(path.name, r"^[a-z0-9][a-z0-9-]*\.[a-z]+$")
        self.assertNotRegex(self.pages().replace("<script>\n" + (ROOT / "plots/table.js").read_text(), ""), "<script|<img/|<b>")
        self.assertEqual([self.summary("out")[-1][column] for column in ["index", "data"]], ["'" + index, "'" + data])
        shown = "\n".join(text for path in (self.folder / "out/figures").glob("*.svg") for text in ElementTree.parse(path).getroot().itertext())
        self.assertIn(index, shown)
        self.assertIn(data, shown)


class Compare(Stored):
    @staticmethod
    def timed(times):
        def change(contents):
            cell = contents["cells"][0]
            cell["timings"]["query"] = [{"real_ns": time} for time in times]
            cell["query_ns"] = sorted(times)[len(times) // 2]
        return change

    def compare(self, old, new, status):
        self.copy("old", old, only="tau-plain*")
        self.copy("new", new, only="tau-plain*")
        return self.sapq("compare", "old", "new", "--fail-on-regression", status=status)

    def test_a_slower_query_is_a_regression_only_if_the_test_says_so(self):
        usual = self.timed([100, 101, 102, 103, 104])
        out, _ = self.compare(usual, self.timed([200, 202, 204, 206, 208]), 1)
        self.assertRegex(out, r"Q +ns +102 +204 +2 +0.00794 +worse")
        self.sapq("compare", "old", "new")
        self.sapq("compare", "old", "new", "--fail-on-regression", "--threshold", "2.5")
        self.assertNotIn("worse", self.compare(usual, self.timed([50, 60, 204, 206, 208]), 1)[0])
        self.assertIn("better", self.compare(usual, self.timed([50, 51, 52, 53, 54]), 0)[0])

    def test_more_space_or_a_failure_is_a_regression(self):
        self.compare(None, lambda contents: contents["cells"][0].update(space_bits=10**9), 1)
        self.assertIn("crashed", self.compare(None, lambda contents: contents["cells"][0].update(status="crashed"), 1)[0])

    def test_other_machines_and_unmatched_cells_are_named(self):
        self.assertIn("machines differ", self.compare(None, lambda contents: contents["context"].update(cpu="Other"), 0)[1])
        self.copy("old", only="length-plain*")
        self.copy("new", only="length-sync*")
        out, _ = self.sapq("compare", "old", "new")
        self.assertEqual((out.count("only in old: length/plain"), out.count("only in new: length/sync")), (2, 2))
