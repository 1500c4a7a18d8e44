"""Redraws the tracked figures, CSVs and tables from the tracked cells. It needs build/sapq.

    update.py            redraws them. In the README and the manual, a table lies between <!-- table NAME --> and <!-- end -->
    update.py RESULTS    first tracks that folder's cells. Experiments that it lacks keep theirs, if a shipped sweep
                         still has them. It also tracks what `./run_all.sh genome` and `reads` wrote, if that is in
                         the folders beside it

The prose around the tables is written by hand, so reread it after a new run.
"""
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import of_peers
import of_reads
import of_sorter
import of_theorems
from track import track
from tracked import FILES, ROOT, TRACKED, Results, Table

FIGURES = ROOT / "plots/reference"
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


def redrawn(sapq: Path) -> dict[Path, bytes]:
    """What each tracked CSV and figure should hold."""
    with tempfile.TemporaryDirectory() as name:
        subprocess.run([sapq, "report", TRACKED, "--out", name, "--svg-only"], check=True, stdout=subprocess.DEVNULL)
        sources = {TRACKED / file: Path(name, file) for file in FILES} | {FIGURES / file: Path(name, "figures", file) for file in figures_shown()}
        if missing := sorted(source.name for source in sources.values() if not source.exists()):
            sys.exit(f"the manual shows figures that the report does not draw: {', '.join(missing)}")
        return {target: source.read_bytes() for target, source in sources.items()}


def main(arguments: list[str]) -> None:
    if arguments:
        track(Path(arguments[0]))
    files = redrawn(ROOT / "build/sapq")
    shown = figures_shown()
    for old in FIGURES.glob("*.svg"):
        if old.name not in shown:
            old.unlink()
    for path, contents in files.items():
        path.write_bytes(contents)
    results = Results()
    for page in PAGES:
        page.write_text(updated(page.read_text(), results))


if __name__ == "__main__":
    main(sys.argv[1:])
