"""The tables of long patterns, and of reads located in a saved index."""
from statistics import median

from tracked import Results, Row, Table, code, figure, matching

PACKED = "packed(sorter=minimizer)"


def anchored(results: Results) -> Table:
    return [["Query", "Bases", "Index", "S", "P_t", "P_s", "Q", "Q over `packed`'s", "The same in batches", "P_t over `fm`'s"],
            *([code(cell, "query"), cell.row["pattern_length"], f"`{cell.row['index'].split('(')[0]}`", cell.S, cell.Pt, cell.Ps, cell.Q,
               *(results.paired(cell, results.beside(cell, PACKED), timing) for timing in ["query", "batch"]),
               results.paired(cell, results.beside(cell, "fm(sorter=minimizer)"), "build")]
              for cell in results.cells("anchored") if cell.row["index"] == "anchored" or (cell.row["query"], cell.row["pattern_length"]) == ("count", "100"))]


def anchored_hard(results: Results) -> Table:
    return [["Text", "S", "P_t", "Q over `packed`'s, 100 symbols", "250 symbols"],
            *([code(short, "data"), short.S, short.Pt, *(results.paired(cell, results.beside(cell, PACKED)) for cell in [short, long])]
              for short, long in zip(*(results.cells("anchored-hard", index="anchored", pattern_length=length) for length in ["100", "250"]), strict=True))]


def middle(rows: list[Row], column: str, unit: float = 1) -> str:
    return figure(median(float(row[column]) for row in rows) / unit)


def reads(results: Results) -> Table:
    table = [["Index", "Indexing, s", "Its peak, MB", "The file, MB", "Locating, s", "On two threads", "Its peak, MB"]]
    for index in dict.fromkeys(row["index"] for row in results.reads):
        built, one, two = (matching(results.reads, index=index, step=step) for step in ["index", "locate on 1", "locate on 2"])
        table.append(["Bowtie" if index == "bowtie" else f"`{index}`", middle(built, "seconds"), middle(built, "peak_bytes", 1e6),
                      middle(built, "file_bytes", 1e6), middle(one, "seconds"), middle(two, "seconds"), middle(one, "peak_bytes", 1e6)])
    return table


def loads(results: Results) -> Table:
    return [["Index", "Loading, ms", "`count` when built, ns", "When loaded, over that"],
            *([f"`{index}`", middle(rows, "load_ms"), middle(rows, "built_ns"), figure(median(float(row["loaded_ns"]) / float(row["built_ns"]) for row in rows))]
              for index in dict.fromkeys(row["index"] for row in results.loads) for rows in [matching(results.loads, index=index)])]


TABLES = [anchored, anchored_hard, reads, loads]
