"""The tables of the sorter's page. Those from sorter.csv give the median of the ratios within each round of calls."""
from statistics import median

from tracked import Results, Table, code, figure, matching


def times(results: Results, table: str, text: str, call: str) -> list[float]:
    return [float(row["ns_a_symbol"]) for row in matching(results.sorter, table=table, text=text, call=call)]


def ratio(results: Results, table: str, text: str, first: str, second: str) -> str:
    """The first call's time over the second's."""
    return figure(median(left / right for left, right in zip(times(results, table, text, first), times(results, table, text, second), strict=True)), 2)


def texts(results: Results, table: str, **wanted: str) -> list[str]:
    return list(dict.fromkeys(row["text"] for row in matching(results.sorter, table=table, **wanted)))


def headline_sorter(results: Results) -> Table:
    named = {"Human X": "chrx", "Bacteria": "bacteria", "Protein": "protein", "English": "english", "Source code": "source", "XML": "xml"}
    return [["", *named], *([output, *(ratio(results, "peers", text, peer, ours) for text in named.values())]
                            for output, peer, ours in [("Suffix array", "libsais", "sapq_sort32"), ("BWT", "libsais_bwt", "sapq_bwt")])]


def sorter_speed(results: Results) -> Table:
    pairs = [("libsais", "sapq_sort32"), ("libsais_bwt", "sapq_bwt"), ("divsufsort", "sapq_sort32"), ("divbwt", "sapq_bwt")]
    return [["Text", "`sapq_sort32`, ns a symbol", "Faster than libsais by", "The BWT", "Faster than libdivsufsort by", "The BWT"],
            *([f"`{text}`", figure(median(times(results, "peers", text, "sapq_sort32"))), *(ratio(results, "peers", text, *pair) for pair in pairs)]
              for text in texts(results, "peers"))]


def sorter_lcp(results: Results) -> Table:
    ours = "sapq_sort32 with lcp"
    return [["Text", "With LCP, ns a symbol", "Faster than libsais with LCP by", "Faster than libdivsufsort's array alone by"],
            *([f"`{text}`", figure(median(times(results, "peers", text, ours))), *(ratio(results, "peers", text, peer, ours) for peer in ["libsais with lcp", "divsufsort"])]
              for text in texts(results, "peers", call=ours))]


def sorter_threads(results: Results) -> Table:
    return [["Text", "Two threads make the array faster by", "The BWT"],
            *([f"`{text}`", *(ratio(results, "peers", text, call, call + " on 2 threads") for call in ["sapq_sort32", "sapq_bwt"])]
              for text in texts(results, "peers", call="sapq_bwt on 2 threads"))]


def sorter_worst(results: Results) -> Table:
    return [["Text", "`sapq_sort32`'s time over libdivsufsort's"],
            *([f"`{text}`", ratio(results, "hard", text, "sapq_sort32", "divsufsort")] for text in texts(results, "hard"))]


def sorter_methods(results: Results) -> Table:
    calls = list(dict.fromkeys(row["call"] for row in matching(results.sorter, table="methods") if row["call"] != "all"))
    return [["Text", *(call.capitalize() for call in calls)],
            *([f"`{text}`", *(ratio(results, "methods", text, call, "all") for call in calls)] for text in texts(results, "methods"))]


def sorter_repeats(results: Results) -> Table:
    return [["Text", "n", "Faster than `plain` by", "P_s", "`plain`'s"],
            *([code(peer, "data"), f"{peer.number('n') / 1e6:.0f} M", results.paired(peer, ours, "build"), ours.Ps, peer.Ps]
              for experiment in ["repeats", "exact-repeats"] for peer in results.cells(experiment, index="plain")
              for ours in [results.beside(peer, "plain(sorter=minimizer)")])]


TABLES = [headline_sorter, sorter_speed, sorter_lcp, sorter_threads, sorter_worst, sorter_methods, sorter_repeats]
