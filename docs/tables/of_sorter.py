"""The tables of the sorter's page. A lead is the peer's time to build over ours."""
from statistics import median

from tracked import Cell, Results, Table, code, figure, matching

OURS = "plain(sorter=auto)"
TEXTS = {"chrx": "Human X", "chrx-n": "X with its N", "bacteria": "Bacteria", "protein": "Protein", "english": "English", "source": "Source code", "xml": "XML"}


def lead(results: Results, ours: Cell, peer: str = "libsais") -> str:
    """With its confidence interval."""
    return results.paired(results.beside(ours, peer), ours, "build")


def bare(interval: str) -> str:
    return interval.split()[0]


def by_size(results: Results, peer: str, shown=lambda interval: interval) -> Table:
    lengths = dict.fromkeys(cell.row["n"] for cell in results.cells("sorter-sizes"))
    return [["Text", *(f"{int(length):,}" for length in lengths)],
            *([name, *(shown(lead(results, cell, peer)) for cell in cells)]
              for data, name in TEXTS.items() if (cells := results.cells("sorter-sizes", data=data, index=OURS)))]


def headline_sorter(results: Results) -> Table:
    heading, *rows = by_size(results, "libsais", bare)
    whole = {TEXTS[cell.row["data"]]: f"{bare(lead(results, cell))} at {cell.number('n') / 1e6:.0f} M" for cell in results.cells("sorter-whole", index=OURS)}
    hard = sorted((bare(lead(results, cell)) for cell in results.cells("sorter-hard", index=OURS)), key=float)
    return [[*heading, "Whole"], *([*row, whole[row[0]]] for row in rows),
            [f"The worst of {len(hard)} hard texts", *[""] * (len(heading) - 1), f"{hard[0]} at 12 M"]]


def sorter_sizes(results: Results) -> Table:
    return by_size(results, "libsais")


def sorter_divsufsort(results: Results) -> Table:
    return by_size(results, "plain", bare)


def sorter_whole(results: Results) -> Table:
    return [["Text", "n", "ns a symbol", "Lead", "Lead with two threads against its one"],
            *([TEXTS[ours.row["data"]], f"{ours.number('n') / 1e6:.0f} M", ours.Pt, lead(results, ours),
               lead(results, results.beside(ours, "plain(sorter=auto(threads=2))"))] for ours in results.cells("sorter-whole", index=OURS))]


def sorter_length(results: Results) -> Table:
    cells = results.cells("sorter-length", index=OURS)
    return [["n", *(f"10^{len(cell.row['n']) - 1}" for cell in cells)], ["ns a symbol", *(cell.Pt for cell in cells)],
            ["Lead", *(bare(lead(results, cell)) for cell in cells)]]


def sorter_hard(results: Results) -> Table:
    return [["Text", "ns a symbol", "Lead"],
            *([code(ours, "data").replace("n=12000000,", "").replace("(n=12000000)", ""), ours.Pt, lead(results, ours)]
              for ours in results.cells("sorter-hard", index=OURS))]


def slowdown(results: Results, text: str, call: str) -> str:
    """The median of the ratios within each round of calls."""
    without, usual = ([float(row["ns_a_symbol"]) for row in matching(results.sorter, text=text, call=name)] for name in [call, "all"])
    return figure(median(left / right for left, right in zip(without, usual, strict=True)), 2)


def sorter_methods(results: Results) -> Table:
    calls = list(dict.fromkeys(row["call"] for row in results.sorter if row["call"] != "all"))
    return [["Text", *(call.capitalize() for call in calls)],
            *([f"`{text}`", *(slowdown(results, text, call) for call in calls)] for text in dict.fromkeys(row["text"] for row in results.sorter))]


def sorter_repeats(results: Results) -> Table:
    return [["Text", "n", "Faster than `plain` by", "P_s", "`plain`'s"],
            *([code(peer, "data"), f"{peer.number('n') / 1e6:.0f} M", results.paired(peer, ours, "build"), ours.Ps, peer.Ps]
              for experiment in ["repeats", "exact-repeats"] for peer in results.cells(experiment, index="plain")
              for ours in [results.beside(peer, "plain(sorter=minimizer)")])]


TABLES = [headline_sorter, sorter_sizes, sorter_divsufsort, sorter_whole, sorter_length, sorter_hard, sorter_methods, sorter_repeats]
