"""Fills in the README and the findings from the tracked results.

    render.py            writes the pages
    render.py RESULTS    first tracks that folder's tables, and the figures that the docs show. Experiments that it
                         lacks keep their rows and figures, if a shipped sweep still has them. It also tracks what
                         `./run_all.sh genome` printed, if that is in the folder beside it

A template is Markdown with Python expressions between {{ and }}. Those that state a comparison fail unless the results
bear it out, so a new run that turns a win into a loss cannot be rendered under the old words.
"""
import csv
import math
import re
import shutil
import sys
from pathlib import Path
from typing import Callable, Iterable

ROOT = Path(__file__).resolve().parents[2]
TRACKED = ROOT / "results/reference"
PAGES = {"README.md.in": "README.md", "findings.md.in": "docs/findings.md"}
EXPRESSION = re.compile(r"{{(.*?)}}", re.DOTALL)
TABLES = ["summary.csv", "ratios.csv", "verdicts.csv"]
IDENTITY = ["experiment", "data", "query", "workload", "pattern_length", "range"]

Row = dict[str, str]


def read(name: str, folder: Path = TRACKED) -> list[Row]:
    with open(folder / name, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def experiments(sweep: str) -> list[str]:
    return re.findall(r"^\[(.*)]$", (ROOT / "harness/sweeps" / sweep).read_text(), re.MULTILINE)


def theorem_experiments() -> list[str]:
    names = experiments("full.ini")
    return names[names.index("text-to-prefix"):]


def figure(value: float, digits: int = 3) -> str:
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(float(f"{value:.{digits}g}"))))) if value else 0
    return f"{value:.{min(decimals, 2)}f}".replace("-", "−")


def span(values: Iterable[float], digits: int = 2) -> str:
    ordered = sorted(values)
    low, high = figure(ordered[0], digits), figure(ordered[-1], digits)
    return low if low == high else f"{low} to {high}"


class Cell:
    """One row of the summary. As text, its measures are rounded, and a time with a warning has a dagger."""

    def __init__(self, row: Row) -> None:
        self.row = row

    def number(self, column: str) -> float:
        per_symbol = column in ("space_bits", "build_ns", "build_peak_bits")
        return float(self.row[column]) / (float(self.row["n"]) if per_symbol else 1)

    def __getattr__(self, name: str) -> str:
        column = {"S": "space_bits", "Pt": "build_ns", "Ps": "build_peak_bits", "Q": "query_ns"}.get(name, name + "_ns")
        if not self.row[column]:
            return ""
        doubted = {"Pt": "P_t: ", "Q": "Q: "}.get(name, "no warning") in self.row["warnings"]
        return figure(self.number(column)) + "†" * doubted


class Results:
    def __init__(self) -> None:
        self.summary, self.ratios, self.verdicts = (read(name) for name in TABLES)

    def run(self, of_theorems: bool) -> Row:
        """The first row of the theorems' experiments, or of the others. Each kind must be of one commit and processor."""
        names = theorem_experiments()
        found = [row for row in self.summary if (row["experiment"] in names) == of_theorems]
        if len({(row["commit"], row["cpu"]) for row in found}) != 1:
            raise ValueError("experiments of one kind come from several runs")
        return found[0]

    def judged(self, experiment: str = "", **wanted: str) -> list[Row]:
        return [row for row in self.verdicts if experiment in ("", row["experiment"]) and
                all(value in row[column] if column == "cells" else value == row[column] for column, value in wanted.items())]

    def cells(self, experiment: str, **wanted: str) -> list[Cell]:
        return [Cell(row) for row in self.summary if row["experiment"] == experiment and row["status"] == "ok" and
                all(row[column] == value for column, value in wanted.items())]

    def cell(self, experiment: str, index: str, **wanted: str) -> Cell:
        found, = self.cells(experiment, index=index, **wanted)
        return found

    def ratio(self, slow: Cell, fast: Cell, timing: str) -> list[float]:
        """The first's time over the second's, and the ends of its confidence interval."""
        for row in self.ratios:
            if all(row[column] == slow.row[column] == fast.row[column] for column in IDENTITY):
                pair = (row["index"], row["baseline"])
                if sorted(pair) == sorted([slow.row["index"], fast.row["index"]]):
                    value, low, high = (float(row[f"{timing}_ratio{end}"]) for end in ["", "_low", "_high"])
                    return [value, low, high] if pair[0] == slow.row["index"] else [1 / value, 1 / high, 1 / low]
        raise LookupError(f"{slow.row['index']} and {fast.row['index']} are not paired")

    def paired(self, slow: Cell, fast: Cell, timing: str = "query") -> str:
        value, low, high = self.ratio(slow, fast, timing)
        verdict = ", not resolved" if low <= 1 <= high else ""
        return f"{figure(value, 2)} ({figure(low, 2)}–{figure(high, 2)}{verdict})"

    def times(self, slow: Cell, fast: Cell, timing: str = "query") -> str:
        """How many times as fast the second is. That it is faster must be resolved."""
        value, low, _ = self.ratio(slow, fast, timing)
        if low <= 1:
            raise ValueError(f"{fast.row['index']} is not shown to beat {slow.row['index']} in {timing}")
        return figure(value, 2)


def genome(pattern: str) -> str:
    """What the one group of `pattern` matches in the messages of the genome's export."""
    return re.findall(pattern, (TRACKED / "genome.txt").read_text())[0]


def given(holds: bool) -> str:
    """Stands beside a sentence without a figure, and fails unless the results bear it out."""
    if not holds:
        raise ValueError("the results no longer bear out a sentence")
    return ""


def standing(verdicts: list[Row]) -> str:
    """The verdicts of some curves, the commonest first and the others by their queries, and their constants."""
    groups = sorted(([row for row in verdicts if row["verdict"] == name] for name in ["within", "unclear", "outside"]), key=len, reverse=True)
    words = [row["verdict"].replace("outside", "**outside**") + ("" if group is groups[0] else " for " + ", ".join(f"`{row['query']}`" for row in group))
             for group in groups for row in group[:1]]
    return f"{'; '.join(words)} ({span(float(row['constant']) for row in verdicts)})"


def rows(items: Iterable, fields: Callable[..., list[str]]) -> str:
    return "\n".join("| " + " | ".join(fields(item)) + " |" for item in items)


def rendered(template: str) -> str:
    results = Results()
    names = {"summary": results.summary, "cell": results.cell, "cells": results.cells, "paired": results.paired,
             "times": results.times, "ratio": results.ratio, "figure": figure, "span": span, "given": given, "rows": rows,
             "run": results.run, "judged": results.judged, "standing": standing, "genome": genome}
    return EXPRESSION.sub(lambda match: str(eval(f"({match[1]})", names)), (Path(__file__).parent / template).read_text())


def figures_shown() -> set[str]:
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    return {name for page in pages for name in re.findall(r"plots/reference/([\w-]+\.svg)", page.read_text())}


def track(folder: Path) -> None:
    order = experiments("full.ini") + experiments("scale.ini")
    renewed = {row["experiment"] for row in read("summary.csv", folder)}
    if (exported := folder.resolve().parent / "genome/export.txt").exists():
        shutil.copyfile(exported, TRACKED / "genome.txt")
    for name in TABLES:
        kept = [row for row in read(name) if row["experiment"] in order and row["experiment"] not in renewed]
        table = read(name, folder) + kept
        with open(TRACKED / name, "w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, list(dict.fromkeys(column for row in table for column in row)), lineterminator="\n")
            writer.writeheader()
            writer.writerows(sorted(table, key=lambda row: order.index(row["experiment"])))


def main(arguments: list[str]) -> None:
    if arguments:
        track(Path(arguments[0]))
    for template, page in PAGES.items():
        (ROOT / page).write_text(rendered(template))
    for old in (ROOT / "plots/reference").glob("*.svg"):
        if old.name not in figures_shown():
            old.unlink()
    for name in figures_shown() if arguments else []:
        if (new := Path(arguments[0]) / "figures" / name).exists():
            shutil.copyfile(new, ROOT / "plots/reference" / name)


if __name__ == "__main__":
    main(sys.argv[1:])
