"""The tracked results, and how their figures are written."""
import csv
import math
import re
from pathlib import Path
from typing import Iterable

ROOT = Path(__file__).resolve().parents[2]
TRACKED = ROOT / "results/reference"
FILES = ["summary.csv", "ratios.csv", "verdicts.csv", "costs.csv"]
IDENTITY = ["experiment", "data", "query", "workload", "pattern_length", "range"]

Row = dict[str, str]
Table = list[list[str]]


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


def matching(rows: list[Row], **wanted: str) -> list[Row]:
    return [row for row in rows if all(row[column] == value for column, value in wanted.items())]


class Cell:
    """One row of the summary. As text its measures are rounded. A time with a warning has a †, and τ = 1 gives a ‡."""

    def __init__(self, row: Row) -> None:
        self.row = row
        self.mark = "‡" if row["remark"] else ""

    def number(self, column: str) -> float:
        """The measures of a build are for each symbol."""
        per_symbol = column.endswith(("space_bits", "build_ns", "build_peak_bits", "build_instructions"))
        return float(self.row[column]) / (float(self.row["n"]) if per_symbol else 1)

    def per_bit(self, column: str) -> float:
        return float(self.row[column]) / float(self.row["input_bits"])

    def key(self, name: str) -> str:
        """Such as "tau=3", from the full spec."""
        return re.findall(name + r"=\w+", self.row["spec"])[0]

    def steps(self, name: str) -> float:
        return next(float(part.removeprefix(name)) for part in self.row["steps"].split("; ") if part.startswith(name))

    def __getattr__(self, name: str) -> str:
        column = {"S": "space_bits", "Pt": "build_ns", "Ps": "build_peak_bits", "Q": "query_ns"}.get(name, name + "_ns")
        if not self.row[column]:
            return ""
        doubted = {"Pt": "P_t: ", "Q": "Q: "}.get(name, "no warning") in self.row["warnings"]
        return figure(self.number(column)) + "†" * doubted + self.mark


def code(cell: Cell, column: str = "index") -> str:
    return f"`{cell.row[column]}`"


def power(cell: Cell) -> str:
    return f"2^{math.log2(cell.number('n')):g}"


class Results:
    def __init__(self) -> None:
        self.summary, self.ratios, self.verdicts, self.costs = (read(name) for name in FILES)
        self.sorter, self.reads, self.loads = (read(name) for name in ["sorter.csv", "reads.csv", "loads.csv"])

    def cells(self, experiment: str, **wanted: str) -> list[Cell]:
        return [Cell(row) for row in matching(self.summary, experiment=experiment, status="ok", **wanted)]

    def cell(self, experiment: str, index: str, **wanted: str) -> Cell:
        found, = self.cells(experiment, index=index, **wanted)
        return found

    def beside(self, cell: Cell, index: str) -> Cell:
        """The cell that differs from `cell` only in its index."""
        return self.cell(index=index, **{column: cell.row[column] for column in [*IDENTITY, "n"]})

    def paired(self, first: Cell, second: Cell, timing: str = "query") -> str:
        """The first's time over the second's, with its confidence interval; empty if they are one cell."""
        if first.row is second.row:
            return ""
        for row in matching(self.ratios, **{column: first.row[column] for column in IDENTITY}):
            is_as_long = row["length"] in ["", first.row["n"]]
            if is_as_long and {row["index"], row["baseline"]} == {first.row["index"], second.row["index"]}:
                value, low, high = (float(row[f"{timing}_ratio{end}"]) for end in ["", "_low", "_high"])
                if row["index"] != first.row["index"]:
                    value, low, high = 1 / value, 1 / high, 1 / low
                verdict = ", not resolved" if low <= 1 <= high else ""
                return f"{figure(value, 2)} ({figure(low, 2)}–{figure(high, 2)}{verdict}){first.mark or second.mark}"
        raise LookupError(f"{first.row['index']} and {second.row['index']} are not paired")
