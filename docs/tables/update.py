"""Writes the tables of the README and the manual from the tracked results.

    update.py            rewrites each table between <!-- table NAME --> and <!-- end -->
    update.py RESULTS    first tracks that folder's rows, and the figures that the docs show. Experiments that it
                         lacks keep theirs, if a shipped sweep still has them. It also tracks what
                         `./run_all.sh genome` and `reads` wrote, if that is in the folders beside it

The prose around the tables is written by hand, so reread it after a new run.
"""
import csv
import re
import shutil
import sys
from pathlib import Path

import of_peers
import of_reads
import of_sorter
import of_theorems
from tracked import FILES, ROOT, TRACKED, Results, Table, read

PAGES = [ROOT / "README.md", ROOT / "docs/findings.md", ROOT / "docs/sorter.md", ROOT / "docs/reads.md"]
MARKED = re.compile(r"(<!-- table ([\w-]+) -->\n).*?(<!-- end -->)", re.DOTALL)
TABLES = {table.__name__.replace("_", "-"): table for table in [*of_peers.TABLES, *of_reads.TABLES, *of_sorter.TABLES, *of_theorems.TABLES]}


def markdown(rows: Table) -> str:
    """A column is set to the right if every entry is empty or begins with a figure."""
    rule = ["--:" if all(re.match(r"[−\d]|$", entry) for entry in column[1:]) else "---" for column in zip(*rows, strict=True)]
    lines = ["| " + " | ".join(row) + " |" for row in rows]
    return "\n".join([lines[0], "|" + "|".join(rule) + "|", *lines[1:]]) + "\n"


def updated(page: str, results: Results) -> str:
    return MARKED.sub(lambda match: f"{match[1]}\n{markdown(TABLES[match[2]](results))}\n{match[3]}", page)


def figures_shown() -> set[str]:
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    return {name for page in pages for name in re.findall(r"plots/reference/([\w-]+\.svg)", page.read_text())}


def track(folder: Path) -> None:
    order = [name for sweep in ["full.ini", "scale.ini"] for name in re.findall(r"^\[(.*)]$", (ROOT / "harness/sweeps" / sweep).read_text(), re.MULTILINE)]
    renewed = {row["experiment"] for row in read("summary.csv", folder)}
    if not renewed:
        sys.exit(f"{folder} has no summary.csv with rows: run sapq report on it first")
    for written, name in [("genome/export.txt", "genome.txt"), ("reads/reads.csv", "reads.csv"), ("reads/loads.csv", "loads.csv")]:
        if (folder.resolve().parent / written).exists():
            shutil.copyfile(folder.resolve().parent / written, TRACKED / name)
    for name in FILES:
        table = read(name, folder) + [row for row in read(name) if row["experiment"] in order and row["experiment"] not in renewed]
        for row in table:
            if row.get("plugins"):  # The name and the hash tell a plug-in, without its folder.
                row["plugins"] = re.sub(r"\S*/", "", row["plugins"])
        with open(TRACKED / name, "w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, list(dict.fromkeys(column for row in table for column in row)), lineterminator="\n")
            writer.writeheader()
            writer.writerows(sorted(table, key=lambda row: order.index(row["experiment"])))
    for name in figures_shown():
        if (new := folder / "figures" / name).exists():
            shutil.copyfile(new, ROOT / "plots/reference" / name)


def main(arguments: list[str]) -> None:
    if arguments:
        track(Path(arguments[0]))
    for page in PAGES:
        page.write_text(updated(page.read_text(), Results()))
    for old in (ROOT / "plots/reference").glob("*.svg"):
        if old.name not in figures_shown():
            old.unlink()


if __name__ == "__main__":
    main(sys.argv[1:])
