"""Packs a run's cells for the repository: one compressed result file for each experiment."""
import json
import lzma
import re
import shutil
import sys
from pathlib import Path
from typing import Any

from tracked import ROOT, TRACKED

MOST_CELLS = 100_000  # of a sweep
OTHER_RUNS = {"genome/export.txt": "genome.txt", "reads/reads.csv": "reads.csv", "reads/loads.csv": "loads.csv"}

Json = dict[str, Any]


def experiments() -> list[str]:
    sweeps = "".join((ROOT / "harness/sweeps" / name).read_text() for name in ["full.ini", "scale.ini", "sorters.ini"])
    return [name for name in re.findall(r"^\[(.*)]$", sweeps, re.MULTILINE) if name != "sweep"]


def packed(name: str, files: list[Json]) -> bytes:
    """It leaves out the host's name and folders, and Google Benchmark's records, which repeat the cells' timings."""
    contexts = [{key: value for key, value in file["context"].items() if key != "host_name"} for file in files]
    if len({tuple(context[key] for key in ["commit", "compiler", "flags", "cpu", "num_cpus"]) for context in contexts}) > 1:
        sys.exit(f"the cells of {name} come from several builds or machines: sweep it again into a new folder")
    cells = sorted((cell for file in files for cell in file["cells"]), key=lambda cell: cell["order"])
    # An experiment keeps its place in the report, whichever sweep file renewed it.
    for order, cell in enumerate(cells, experiments().index(name) * MOST_CELLS):
        cell["order"] = order
        for plugin in cell.get("plugins", []):
            plugin["file"] = Path(plugin["file"]).name
    whole = {"context": min(contexts, key=lambda context: context["date"]), "benchmarks": [], "cells": cells}
    return lzma.compress(json.dumps(whole, separators=(",", ":")).encode())


def track(folder: Path, tracked: Path = TRACKED) -> None:
    by_experiment: dict[str, list[Json]] = {}
    for path in sorted(folder.glob("cells/*.json")):
        file = json.loads(path.read_text())
        by_experiment.setdefault(file["cells"][0]["experiment"], []).append(file)
    if not by_experiment:
        sys.exit(f"{folder} has no cells: name the folder that a sweep wrote")
    if foreign := sorted(set(by_experiment) - set(experiments())):
        sys.exit(f"none of full.ini, scale.ini and sorters.ini has the experiments {', '.join(foreign)}")
    renewed = {name: packed(name, files) for name, files in by_experiment.items()}
    (tracked / "cells").mkdir(parents=True, exist_ok=True)
    for old in tracked.glob("cells/*.json.xz"):
        if old.name.removesuffix(".json.xz") not in experiments():
            old.unlink()
    for name, contents in renewed.items():
        (tracked / f"cells/{name}.json.xz").write_bytes(contents)
    for written, name in OTHER_RUNS.items():
        if (folder.resolve().parent / written).exists():
            shutil.copyfile(folder.resolve().parent / written, tracked / name)
