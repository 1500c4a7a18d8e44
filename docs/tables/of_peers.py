"""The tables that set the reductions beside their peers. Each gives its rows, the heading first."""
from tracked import Results, Table, code, power

FM = "fm(sample=4)"


def runs(results: Results) -> Table:
    table = [["Commit", "Processor", "Experiments", "Cells", "With a warning"]]
    measured = [row for row in results.summary if row["status"] == "ok"]
    for run in dict.fromkeys((row["commit"], row["cpu"]) for row in measured):
        rows = [row for row in measured if (row["commit"], row["cpu"]) == run]
        names = list(dict.fromkeys(row["experiment"] for row in rows))
        table.append([f"`{run[0]}`", run[1], "All" if len(rows) == len(measured) else ", ".join(names), str(len(rows)), str(sum(bool(row["warnings"]) for row in rows))])
    return table


def headline_queries(results: Results) -> Table:
    jobs = [("`sa`", "human", FM), ("`isa`", "human-inverse", FM), ("`interval`, 100 bases", "human-search", "packed")]
    return [["Query", "`minimizer`, bits a symbol", "Peer", "Its bits", "`minimizer`'s time over the peer's", "The same in batches"],
            *([name, ours.S, code(peer), peer.S, results.paired(ours, peer), results.paired(ours, peer, "batch")]
              for name, experiment, index in jobs for ours in results.cells(experiment, index="minimizer") for peer in [results.beside(ours, index)])]


def builds(results: Results) -> Table:
    indexes = ["minimizer", "sync", "plain(sorter=minimizer)"]
    return [["Text", "`plain` P_t, P_s", *(f"`{index}`" for index in indexes)],
            *([code(peer, "data"), f"{peer.Pt}, {peer.Ps}",
               *(f"{results.paired(peer, ours, 'build')}, {ours.Ps}" for ours in (results.beside(peer, index) for index in indexes))]
              for peer in results.cells("sorters", index="plain"))]


def fm_builds(results: Results) -> Table:
    usual = results.cell("fm-sorters", FM)
    return [["Index", "P_t", "P_s", "Faster by"], *([code(cell), cell.Pt, cell.Ps, results.paired(usual, cell, "build")] for cell in results.cells("fm-sorters"))]


def threads(results: Results) -> Table:
    return [["Text", "`threads=2`", "`threads=4`"],
            *([code(one, "data"), *(results.paired(one, results.beside(one, f"minimizer(threads={count})"), "build") for count in [2, 4])]
              for one in results.cells("threads", index="minimizer(threads=1)"))]


def sa(results: Results) -> Table:
    ours = results.cell("human", "minimizer")
    return [["Index", "S", "P_t", "P_s", "Q", "Batched", "P_t ratio", "Q ratio", "Batched ratio"],
            *([code(cell), cell.S, cell.Pt, cell.Ps, cell.Q, cell.batch, *(results.paired(cell, ours, timing) for timing in ["build", "query", "batch"])]
              for cell in results.cells("human"))]


def patterns(results: Results) -> Table:
    ours = results.cell("human-search", "minimizer")
    return [["Index", "S", "Q", "Independent calls", "Batched", "Q ratio", "Batched ratio"],
            *([code(cell), cell.S, cell.Q, cell.throughput, cell.batch, results.paired(cell, ours), results.paired(cell, ours, "batch")]
              for cell in results.cells("human-search"))]


def pattern_lengths(results: Results) -> Table:
    return [["Length", "`packed`", "`fm`", "`minimizer`", "`fm` over `minimizer`"],
            *([ours.row["pattern_length"], results.beside(ours, "packed").Q, fm.Q, ours.Q, results.paired(fm, ours)]
              for ours in results.cells("pattern-length", index="minimizer") for fm in [results.beside(ours, "fm")])]


def other_queries(results: Results) -> Table:
    return [["Query", "Index", "S", "Peer", "Its S", "Q over the peer's"],
            *([code(ours, "query"), code(ours), ours.S, code(peer), peer.S, results.paired(ours, peer)]
              for experiment, index in [("human-inverse", FM), ("human-report", "plain"), ("human-locate", "plain")]
              for ours in results.cells(experiment) if ours.row["tau"] for peer in [results.beside(ours, index)])]


def all_queries(results: Results) -> Table:
    queries = ["isa", "count", "locate", "min"]
    table = [["Index", *(f"`{query}`" for query in queries), "P_s for `min`"]]
    for first in results.cells("queries", query="isa"):
        cells = [results.cell("queries", first.row["index"], query=query) for query in queries]
        table.append([code(first), *(f"{cell.S}, {cell.occurrence or cell.Q}" for cell in cells), cells[-1].Ps])
    return table


def texts(results: Results) -> Table:
    return [["Text", "`minimizer` S", "`fm` S", "`minimizer` P_s", "`fm` P_s", "P_t ratio", "Q ratio", "`packed`'s P_t ratio"],
            *([f"`{ours.row['data'].split('(')[0]}`", ours.S, fm.S, ours.Ps, fm.Ps, results.paired(fm, ours, "build"), results.paired(fm, ours),
               "" if experiment == "texts" else results.paired(results.beside(ours, "packed"), ours, "build")]
              for experiment in ["corpora", "letters", "texts"]
              for ours in results.cells(experiment, index="minimizer", query="sa") for fm in [results.beside(ours, FM)])]


def bits(results: Results) -> Table:
    ours = results.cell("bits", "minimizer")
    return [["Index", "S", "Q", "Batched", "Q ratio", "Batched ratio"],
            *([code(cell), cell.S, cell.Q, cell.batch, results.paired(cell, ours), results.paired(cell, ours, "batch")]
              for cell in results.cells("bits"))]


def least_space(results: Results) -> Table:
    return [["Text", "Default S", "S", "Q over the default's"],
            *([code(small, "data"), usual.S, small.S, results.paired(small, usual)] for experiment in ["human", "letters"]
              for small in results.cells(experiment, index="minimizer(favour=space)", query="sa") for usual in [results.beside(small, "minimizer")])]


def defeat(results: Results) -> Table:
    return [["Text", "`minimizer` S", "P_s", "P_t over `packed`'s", "`sync` S", "P_s", "P_t over `packed`'s"],
            *([code(peer, "data"), *(entry for index in ["minimizer", "sync"] for ours in [results.beside(peer, index)]
                                     for entry in [ours.S, ours.Ps, results.paired(ours, peer, "build")])]
              for peer in results.cells("defeat", index="packed"))]


def sdsl(results: Results) -> Table:
    return [["Text", "Query", f"`{FM}` S", f"`sdsl-{FM}` S", "SDSL's Q over `fm`'s"],
            *([code(fm, "data"), code(fm, "query"), fm.S, peer.S, results.paired(peer, fm)]
              for fm in results.cells("letters", index=FM) for peer in [results.beside(fm, f"sdsl-{FM}")])]


def lengths(results: Results) -> Table:
    return [["n", "`minimizer`", "`plain`"],
            *([power(ours), ours.Pt, results.beside(ours, "plain").Pt] for ours in results.cells("length", index="minimizer"))]


def scale(results: Results) -> Table:
    return [["Index", "τ", "S", "P_s"], *([code(cell), cell.row["tau"], cell.S, cell.Ps] for cell in results.cells("scale"))]


def best_tau(results: Results) -> Table:
    table = [["Text", "`minimizer`", "`sync`"]]
    for data, experiment in {cell.row["data"]: name for name in ["tau-2", "tau-4", "tau-16", "tau-256", "tau-real"] for cell in results.cells(name)}.items():
        cells = sorted(results.cells(experiment, data=data), key=lambda cell: cell.number("space_bits"))
        table.append([f"`{data}`", *(next((f"{cell.row['tau']} ({cell.S})" for cell in cells if cell.row["index"].startswith(family)), "")
                                     for family in ["minimizer", "sync"])])
    return table


def default_tau(results: Results) -> Table:
    cells = results.cells("alphabet", index="minimizer")
    return [["σ", *(cell.row["sigma"] for cell in cells)], ["τ", *(cell.row["tau"] for cell in cells)], ["S", *(cell.S for cell in cells)]]


TABLES = [runs, headline_queries, builds, fm_builds, threads, sa, patterns, pattern_lengths, other_queries, all_queries, texts,
          bits, least_space, defeat, sdsl, lengths, scale, best_tau, default_tau]
