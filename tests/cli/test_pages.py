"""The report's pages: what the first one says, the tables for LaTeX, and the pages as Chromium shows them."""
import html
import json
import os
import re

from support import BRIEF_SWEEP, FIXTURE, Stored


def steady(cell, query_ns):
    """Gives a stored cell four rounds of one time."""
    cell.update(rounds=list("abcd"), query_ns=query_ns, query_min_ns=query_ns, query_max_ns=query_ns, warnings="")
    cell["timings"]["query"] = [{"real_ns": query_ns, "cpu_ns": query_ns}] * 4


class Planted(Stored):
    def plant(self, cells):
        """Each is an index, its bits a symbol, its Q, and further members."""
        model = next((FIXTURE / "cells").glob("tau-sync-tau-2*")).read_text()
        for order, (index, bits, query_ns, more) in enumerate(cells):
            contents = json.loads(model)
            cell = contents["cells"][0]
            steady(cell, query_ns)
            cell.update(index=index, spec=index, order=order, space_bits=cell["n"] * bits, **more)
            self.write(f"out/cells/{order}.json", json.dumps(contents))
        self.sapq("report", "out", "--latex")
        return html.unescape((self.folder / "out/report.html").read_text())


class FirstPage(Planted):
    def test_a_doubted_cell_decides_no_finding(self):
        for query_ns, warnings, findings in [(1, "", ["mine has the lowest latency", "Beaten in both at every setting: fm"]),
                                             (1, "Q: planted", ["not settled which has the lowest latency", "Of the rest it is fm", "Left out, as doubted: mine", "Not placed, as doubted: mine"]),
                                             (4e7, "", ["Beaten in both at every setting: mine"]),
                                             (4e7, "Q: planted", ["fm has the lowest latency", "Not placed, as doubted: mine"])]:
            page = self.plant([("packed", 5, 300, {}), ("fm", 10, 100, {}), ("mine", 8, query_ns, {"warnings": warnings})])
            for finding in findings:
                self.assertIn(finding, page)
            self.assertEqual("Beaten" in page, not warnings)

    def test_a_plug_in_opens_the_page_against_the_fastest_other_in_no_more_space(self):
        others = [("small", 5, 400, {}), ("slow", 7, 900, {}), ("large", 10, 100, {}), ("sdsl-fm", 20, 90, {"plugins": [{"file": "a/sapq-sdsl.so"}]})]
        self.assertNotIn("Your structure", self.plant(others))
        for bits, standing in [(8, "in no more space is small, with 5. Against that its queries take 0.5 times"), (10, "is large, with 10. Against that its queries take 2 times"),
                               (2, "It is smaller than every other, of which the smallest is small")]:
            page = self.plant([*others, ("mine", bits, 200, {"plugins": [{"file": "mine.so"}]})])
            opening = [page.index(part) for part in ["Your structure", standing, "<figure>", "What was found"]]
            self.assertEqual(opening, sorted(opening))

    def test_each_figure_comes_from_the_machine_that_has_the_best_one(self):
        self.copy("out", only="tau-*")
        self.copy("out", only="length-plain*")
        def elsewhere(contents):
            contents["context"].update(cpu="Other")
            contents["cells"][0].update(experiment="later", order=contents["cells"][0]["order"] + 100)
        for path in (self.folder / self.copy("other", elsewhere, only="length-*") / "cells").iterdir():
            path.rename(self.folder / f"out/cells/other-{path.name}")
        self.sapq("report", "out", "--svg-only")
        titles = re.findall('<img alt="(.*?)"', (self.folder / "out/report.html").read_text())
        self.assertEqual([(title.split(":")[0], "on Other" in title) for title in titles[:3]],
                         [("The four measures against n", True), ("The four measures against τ", False), ("Query time against space", False)])

    def test_it_stays_small_however_many_experiments_there_are(self):
        for number in range(14):
            self.copy(f"out/{number}", lambda contents: contents["cells"][0].update(experiment=f"e{number}", data=f"d{number}", axes={**contents["cells"][0]["axes"], "data": f"d{number}"}), only="tau-*")
            for path in (self.folder / f"out/{number}/cells").iterdir():
                path.rename(self.folder / f"out/{number}-{path.name}")
        self.sapq("report", "out")
        page = (self.folder / "out/report.html").read_text()
        self.assertIn(page.count("<figure>"), range(6, 13))
        self.assertLess(len(page), 1.5e6)
        self.assertEqual(len(set(re.findall(r'href="pages/e\d+.html"', page))), 14)
        for caption in re.findall("<figcaption>(.*?)<", page):
            self.assertRegex(caption, r"^[^.]*\. ?$")


class Tables(Planted):
    def test_latex_has_booktabs_rules_and_names_that_stay_text(self):
        self.plant([("plain", 5, 300, {}), (r"[a_b%c&d#e$f{g}h~i^j\input", 10, 100, {})])
        table = (self.folder / "out/tables/all-cells.tex").read_text()
        rules = [table.index(rule) for rule in [r"\begin{tabular}", r"\toprule", r"\midrule", r"\bottomrule", r"\end{tabular}"]]
        self.assertEqual(rules, sorted(rules))
        self.assertIn(r"a\_b\%c\&d\#e\$f\{g\}h\textasciitilde{}i\textasciicircum{}j\textbackslash{}input", table)
        for path in (self.folder / "out/tables").iterdir():
            text = path.read_text()
            columns = len(re.search(r"\\begin{tabular}{([lr]+)}", text)[1])
            self.assertEqual({len(re.split(r"(?<!\\)&", row)) for row in text.splitlines() if row.endswith(r"\\")}, {columns}, path)
            self.assertTrue(text.isascii(), path)
            self.assertNotRegex(text, r"(?m)^\[")

    def test_the_summary_has_a_column_for_each_swept_key(self):
        self.write("s.ini", BRIEF_SWEEP + "data = random(n=99)\nquery = sa\n[a]\nindex = plain, fm\nsample = 2, 4\n[b]\nindex = minimizer(tau=2)\nk = 1\nprefix = scan, lists")
        self.sapq("sweep", "s.ini", "--out", "out")
        self.sapq("report", "out")
        self.assertEqual([[row[key] for key in ["sample", "key.k", "prefix"]] for row in self.summary("out")],
                         [["", "", ""], ["2", "", ""], ["4", "", ""], ["", "1", "scan"], ["", "1", "lists"]])
        self.assertFalse((self.folder / "out/tables").exists())


class Browser(Planted):
    def result_of(self, page, script):
        """Loads the page with `script`, the body of a function, at its end, and returns what that returns."""
        path = self.folder / self.write("out/pages/driven.html", f"""{page}<script>document.title = JSON.stringify((() => {{ {script} }})());</script>""")
        offline = ["--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND"]
        out, _ = self.call(os.environ.get("SAPQ_CHROMIUM", "chromium"), "--headless", "--disable-gpu", *offline, *["--no-sandbox"] * (os.geteuid() == 0),
                           f"--user-data-dir={self.folder}/profile", "--dump-dom", path.as_uri())
        return json.loads(html.unescape(re.search("<title>(.*?)</title>", out)[1]))

    def test_the_table_of_all_cells_sorts_by_value_and_filters_by_words(self):
        self.plant([("fm(sample=16)", 9, 1e7, {}), ("fm(sample=4)", 100, 20, {}), ("lost", 1, 1, {"status": "crashed"}), ("Mine", 20, 3, {})])
        steps = self.result_of((self.folder / "out/pages/all-cells.html").read_text(), """
            const shown = () => [...document.querySelectorAll("tr")].slice(1).filter(row => row.offsetHeight > 0).map(row => row.cells[1].textContent).join(" ");
            const click = name => ([...document.querySelectorAll("button")].find(button => button.textContent === name).click(), shown());
            const input = document.querySelector("input");
            const type = words => (input.value = words, input.dispatchEvent(new Event("input")), `${shown()}; ${document.querySelector("output").textContent}`);
            return [click("S"), click("S"), click("Q"), click("index"), type("FM 16"), type("mine"), type("nothing"), type("")];""")
        self.assertEqual(steps, ["fm(sample=16) Mine fm(sample=4) lost", "fm(sample=4) Mine fm(sample=16) lost", "Mine fm(sample=4) fm(sample=16) lost",
                                 "fm(sample=4) fm(sample=16) lost Mine", "fm(sample=16); 1 of 4 cells", "Mine; 1 of 4 cells", "; 0 of 4 cells",
                                 "fm(sample=4) fm(sample=16) lost Mine; 4 of 4 cells"])

    def test_no_label_is_clipped_however_wide_the_ticks(self):
        def widen(contents):
            cell = contents["cells"][0]
            if cell["status"] == "ok" and cell["index"] != "plain":
                steady(cell, 38787982)
        self.sapq("report", self.copy("out", widen))
        images = {path.name: "<svg" + path.read_text().split("<svg", 1)[1] for path in (self.folder / "out/figures").glob("*.svg")}
        labels, clipped = self.result_of("<meta charset=utf-8><title></title>" + "".join(f'<div id="{name}">{image}</div>' for name, image in images.items()), """
            const labels = [...document.querySelectorAll("svg text")].filter(text => text.textContent.trim());
            return [labels.length, labels.filter(text => {
                const label = text.getBoundingClientRect(), image = text.closest("svg").getBoundingClientRect();
                return label.left < image.left - 1 || label.right > image.right + 1 || label.top < image.top - 1 || label.bottom > image.bottom + 1;
            }).map(text => `${text.closest("div").id}: ${text.textContent}`)];""")
        self.assertEqual(clipped, [])
        self.assertGreater(labels, 10 * len(images))
        self.assertIn("Q, ns", images["tau-frontier.svg"])
