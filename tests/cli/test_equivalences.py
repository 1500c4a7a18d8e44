"""The counts of operations, the cost model that is fitted to them, and the curve-to-curve figures."""
import csv
import json
import re

from support import BRIEF, BRIEF_SWEEP, BUILD, Case

COUNTED = BRIEF_SWEEP + f"instructions = yes\nplugin = {BUILD}/tests/known_work.so\n"


class Swept(Case):
    def report(self, sweep=None):
        if sweep:
            self.sapq("sweep", self.write("s.ini", sweep), "--out", "out")
        self.sapq("report", "out")

    def table(self, name):
        with open(self.folder / "out" / name, newline="", encoding="utf-8") as file:
            return list(csv.DictReader(file))

    def figure(self, name):
        """The points of each series, by its label and its panel."""
        blocks = (self.folder / f"out/figures/{name}.dat").read_text().split("# index ")[1:]
        return {tuple(re.sub(r"\\(\d{3})", lambda code: chr(int(code[1], 8)), text) for text in re.findall('"(.*?)"', block.splitlines()[0])):
                [tuple(map(float, line.split()[:2])) for line in block.splitlines()[1:] if line] for block in blocks}


class Operations(Case):
    def profiled(self, data, index, query="sa"):
        cell = json.loads(self.sapq("profile", "--data", data, "--index", index, "--query", query, "--json", *BRIEF)[0])["cells"][0]
        return cell, {phase["name"]: phase.get("operations", {}) for phase in cell["phases"]}

    def test_a_build_counts_its_anchors_and_blocks_on_any_number_of_threads(self):
        for threads in [1, 3]:
            cell, phases = self.profiled("random(n=2^16,sigma=2)", f"sync(tau=3,scan-block=4,threads={threads})")
            self.assertEqual((phases["scan"]["by table"], phases["scan"]["blocks"]), (1, (2**16 - 7) // 4))
            self.assertEqual(phases["contexts"]["anchors"], cell["inner_strings"])
            for name in ["bucket anchors", "sort anchors"]:
                self.assertAlmostEqual(phases[name]["anchors"], cell["inner_strings"], delta=3)

    def test_the_counts_say_which_path_ran(self):
        for data, index, phase, method in [("random(n=2^16,sigma=2)", "sync(tau=7)", "scan", "by search"), ("skewed(n=2^19,sigma=20)", "minimizer(tau=4,least=256)", "scan", "by automaton"),
                                           ("fibonacci(n=2^20)", "minimizer", "break ties", "by successors")]:
            counts = self.profiled(data, index)[1][phase]
            self.assertGreaterEqual(counts.get(method, 0), 1, counts)
            self.assertNotIn("by table", counts)
        self.assertGreater(self.profiled("repetitive(n=2^16,copies=3)", "minimizer")[1]["break ties"]["comparisons"], 0)

    def test_strings_move_once_a_stride(self):
        for stride, moves in [(4, 7), (7, 3), (8, 3), (32, 0)]:
            self.assertEqual(self.profiled("words(n=5000,length=32)", f"wavelet(stride={stride})", "select")[1]["levels"].get("moved strings", 0), 5000 * moves)

    def test_a_query_counts_its_steps_and_those_of_its_inner_structure(self):
        steps = [self.profiled("words(n=2000,length=32)", index, "rank")[0]["steps"]["steps"] for index in ["wavelet(width=1)", "wavelet", "jump", "lists"]]
        self.assertEqual(steps, sorted(set(steps), reverse=True))
        self.assertTrue(1 < steps[-1] <= 2, steps)
        short, long = (self.profiled(f"fibonacci(n={n})", "sync(tau=4)", "rank")[0]["steps"] for n in ["2^12", "2^16"])
        self.assertAlmostEqual(long["anchor steps"] - short["anchor steps"], 4, delta=2.5)
        self.assertGreater(long["inner steps"], 0)
        self.assertRegex(self.sapq("profile", "--data", "random(n=999)", "--index", "sync(tau=2)", "--query", "sa", *BRIEF)[0], r"sync: sort anchors +symbol .*anchors 0\.")

    def test_a_block_of_another_length_is_refused(self):
        self.refused("power of two", "query", "--index", "sync(scan-block=3)", "random(n=99)", stdin="sa 0")


class CostModel(Swept):
    def terms(self, index, phase):
        return {row["term"]: row for row in self.table("costs.csv") if (row["index"], row["phase"]) == (index, phase)}

    def test_a_planted_pass_of_two_instructions_a_bit_shows_as_two(self):
        self.report(COUNTED + "data = random(sigma=2)\nn = 2^13, 2^14, 2^15\ntau = 2, 4, 8, 16, 64\nquery = sa\nindex = known-work, known-work(pass=1)\n")
        for index, planted in [("known-work", 0), ("known-work(pass=1)", 2)]:
            terms = self.terms(index, "sample")
            self.assertAlmostEqual(float(terms["bits"]["coefficient"]), planted, delta=0.2)
            self.assertAlmostEqual(float(terms["anchors"]["coefficient"]), 104, delta=4)
            self.assertLess(float(terms["bits"]["residual_share"]), 0.01)
            self.assertEqual("pays by the position" in terms["bits"]["remark"], planted > 0)
            self.assertEqual([terms["bits"][column] for column in ["method", "fitted", "points"]], ["by skipping", "12", "15"])
            self.assertEqual(terms["bits"]["left_out"].count("tau=64"), 3)

    def test_so_it_does_in_the_phases_of_sync(self):
        self.report(COUNTED + "data = random(sigma=2)\nn = 2^14, 2^15, 2^16\ntau = 1, 2, 3, 4\nquery = sa\nindex = sync\n")
        before = self.terms("sync", "bucket anchors")
        figure = self.figure("sweep-sync-costs")
        cells = {(cell["n"], cell["tau"]): cell for cell in self.cells()}
        for tau, density in next(points for (label, panel), points in figure.items() if label == "n = 2^16" and "anchors" in panel):
            self.assertAlmostEqual(density, cells[2**16, tau]["inner_strings"] * tau / 2**16, places=3)
        self.assertIn((2**16, 0.25), next(points for (label, _), points in figure.items() if "swept" in label))
        for path in self.cell_files():
            result = json.loads(path.read_text())
            cell = result["cells"][0]
            next(phase for phase in cell["phases"] if phase["name"] == "bucket anchors")["instructions"] += 2 * cell["n"]
            path.write_text(json.dumps(result))
        self.report()
        after = self.terms("sync", "bucket anchors")
        self.assertAlmostEqual(float(after["bits"]["coefficient"]) - float(before["bits"]["coefficient"]), 2, delta=0.3)


class Curves(Swept):
    def test_a_plug_in_joins_the_curves_and_the_arrows_are_equal(self):
        self.report(COUNTED + "data = words(n=300)\nquery = select\nindex = wavelet, via-text\ninner = fm(sample=2), fm(sample=16), packed, known-work(nops=1)\n")
        self.assertEqual([path.name for path in (self.folder / "out/figures").glob("*-curves.svg")], ["sweep-via-text-curves.svg"])
        figure = self.figure("sweep-via-text-curves")
        inner, whole = figure["the inner structure alone", "the structure"], figure["via-text over it", "the structure"]
        cells = [cell for cell in self.cells() if "inner_spec" in cell]
        self.assertEqual(len(inner), 4)
        for point, cell in zip(sorted(inner), sorted(cells, key=lambda cell: cell["inner_space_bits"])):
            self.assertAlmostEqual(point[1], cell["inner_query_instructions"], delta=0.01)
        self.assertEqual(figure["what the reduction adds", "the structure"], [point for pair in zip(inner, whole) for point in pair])
        for start, end in zip(inner, whole):
            self.assertAlmostEqual(end[0] - start[0], cells[0]["own_space_bits"] / 300, delta=0.01)
            self.assertAlmostEqual(end[1] - start[1], cells[0]["own_query_instructions"], delta=2)
        image = (self.folder / "out/figures/sweep-via-text-curves.svg").read_text()
        self.assertTrue("known-work(nops=1)" in image and "instructions per query" in image)

    def test_each_outer_setting_has_its_own_figure_and_without_counts_it_is_in_nanoseconds(self):
        self.report(BRIEF_SWEEP + "data = random(n=3000)\nquery = sa\nindex = sync(tau=2), sync(tau=2,prefix=lists), sync(tau=3), sync(prefix=jump,tau=3), sync(tau=4)\n")
        images = sorted((self.folder / "out/figures").glob("*-curves.svg"))
        self.assertEqual([path.name for path in images], ["sweep-sync-2-curves.svg", "sweep-sync-curves.svg"])
        self.assertRegex(images[0].read_text(), r"Inner Q is [^<,]+ ns, and")

    def test_the_figure_of_the_stride_marks_its_least_cost(self):
        self.report(COUNTED + "data = words(n=4000)\nwords.length = 16, 48\nstride = 4, 8, 48\nquery = select\nindex = wavelet\n")
        figure = self.figure("sweep-strides")
        curves = [figure[f"strings of {length} bits", "wavelet"] for length in [16, 48]]
        self.assertEqual(sorted(y for _, y in figure["the least", "wavelet"]), sorted(min(y for _, y in curve) for curve in curves))
        self.assertGreater(curves[1][-1][1], 1.5 * min(y for _, y in curves[1]))
