"""Fills in the README and the findings from the tracked results.

    render.py            writes the pages
    render.py RESULTS    first tracks that folder's summary and ratios, and the figures that the docs show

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
IDENTITY = ["experiment", "data", "query", "workload", "pattern_length", "range"]

Row = dict[str, str]


def read(name: str) -> list[Row]:
    with open(TRACKED / name, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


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
        self.summary, self.ratios = read("summary.csv"), read("ratios.csv")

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


def given(holds: bool) -> str:
    """Stands beside a sentence without a figure, and fails unless the results bear it out."""
    if not holds:
        raise ValueError("the results no longer bear out a sentence")
    return ""


def rows(items: Iterable, fields: Callable[..., list[str]]) -> str:
    return "\n".join("| " + " | ".join(fields(item)) + " |" for item in items)


def rendered(template: str) -> str:
    results = Results()
    names = {"summary": results.summary, "cell": results.cell, "cells": results.cells, "paired": results.paired,
             "times": results.times, "ratio": results.ratio, "figure": figure, "span": span, "given": given, "rows": rows}
    return EXPRESSION.sub(lambda match: str(eval(f"({match[1]})", names)), (Path(__file__).parent / template).read_text())


def figures_shown() -> set[str]:
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    return {name for page in pages for name in re.findall(r"plots/reference/([\w-]+\.svg)", page.read_text())}


def main(arguments: list[str]) -> None:
    for name in ["summary.csv", "ratios.csv"] if arguments else []:
        shutil.copyfile(Path(arguments[0]) / name, TRACKED / name)
    for template, page in PAGES.items():
        (ROOT / page).write_text(rendered(template))
    if arguments:
        for old in (ROOT / "plots/reference").glob("*.svg"):
            old.unlink()
        for name in figures_shown():
            shutil.copyfile(Path(arguments[0]) / "figures" / name, ROOT / "plots/reference" / name)


if __name__ == "__main__":
    main(sys.argv[1:])
