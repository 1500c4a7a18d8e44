"""The tables on the equivalences, the cost model and the paper's tradeoff. Each gives its rows, the heading first."""
from typing import Callable, Iterable, TypeVar

from tracked import Cell, Results, Row, Table, code, figure, matching, power, span

Item = TypeVar("Item")
SHARES = {"S": "space_bits", "Q": "query_instructions", "P_t": "build_instructions", "P_s": "build_peak_bits"}

# A phase under the first share of its build is left out, and so is a term under the second of its phase.
SHOWN_PHASE, SHOWN_TERM = 0.02, 0.03


def groups(items: Iterable[Item], key: Callable[[Item], object]) -> list[list[Item]]:
    found: dict[object, list[Item]] = {}
    for item in items:
        found.setdefault(key(item), []).append(item)
    return list(found.values())


def outer(cell: Cell) -> str:
    return cell.row["index"].split("(")[0]


def input_of(row: Row) -> str:
    return row["cells"].split(" on ")[1].split(", ")[0]


def shares(cells: list[Cell]) -> Table:
    return [["Query", "Reduction", *(f"{part} {measure}" for measure in SHARES for part in ["Inner", "Own"])],
            *([code(group[0], "query"), f"`{outer(group[0])}`{group[0].mark}",
               *(span((cell.number(f"{part}_{column}") for cell in group), 3) for column in SHARES.values() for part in ["inner", "own"])]
              for group in groups(cells, lambda cell: (cell.row["query"], outer(cell))))]


def forward(results: Results) -> Table:
    return shares(results.cells("forward"))


def back(results: Results) -> Table:
    return shares(results.cells("back"))


def formula(terms: list[Row]) -> str:
    """Such as "55 an anchor + 0.2 a bit"."""
    if not terms[0]["term"]:
        return "not fitted"
    parts = []
    for term in sorted(terms, key=lambda term: -float(term["coefficient"]) * float(term["count_per_bit"])):
        cost, name = float(term["coefficient"]), term["term"].replace("entries", "entrys").removesuffix("s")
        if cost * float(term["count_per_bit"]) >= SHOWN_TERM * float(term["phase_per_bit"]) or (name == "bit" and cost >= 0.05):
            parts.append(f"{figure(cost, 2)} {'an' if name[0] in 'aeiou' else 'a'} {name}")
    return " + ".join(parts)


def costs(rows: list[Row]) -> Table:
    table = [["Index and text", "Phase", "Instructions", "A bit", "Worst error", "Cells fitted", "Pays by the position"]]
    for model in groups(rows, lambda row: (row["experiment"], row["index"], row["cells"])):
        phases = groups(model, lambda row: row["phase"])
        whole = sum(float(terms[0]["phase_per_bit"]) for terms in phases)
        name = f"`{model[0]['index']}`, `{input_of(model[0])}`"
        for terms in phases:
            first = terms[0]
            by_position = "pays by the position" in first["remark"]
            if by_position or float(first["phase_per_bit"]) >= SHOWN_PHASE * whole:
                table.append([name, first["phase"], formula(terms), figure(float(first["phase_per_bit"]), 2),
                              f"{float(first['residual_share']):.0%}" if first["residual_share"] else "", f"{first['fitted']} of {first['points']}", "yes" * by_position])
                name = ""
    return table


def random_costs(results: Results) -> Table:
    return costs([row for row in results.costs if row["experiment"] in ["model", "model-wide"]])


def hard_costs(results: Results) -> Table:
    return costs(matching(results.costs, experiment="model-hard"))


def blocks(results: Results) -> Table:
    cells = results.cells("model-blocks")
    columns = groups(cells, lambda cell: cell.row["index"])
    return [["n", *(f"`{column[0].key('scan-block')}`" for column in columns)],
            *([power(group[0]), *(figure(cell.number("own_build_instructions")) for cell in group)] for group in groups(cells, lambda cell: cell.row["n"]))]


def bold_if_outside(verdict: str) -> str:
    return verdict.replace("outside", "**outside**")


def model_verdicts(results: Results) -> Table:
    return [["Index", "Text", "Along", "Own P_t", "Why"],
            *([f"`{row['index']}`", f"`{input_of(row)}`", f"`{row['along']}`", bold_if_outside(row["verdict"]), row["reason"]]
              for row in results.verdicts if row["experiment"].startswith("model"))]


def jump(results: Results) -> Table:
    wavelet = results.cell("jump", "wavelet")
    return [["Structure", "S, bits a bit", "P_t, instructions a bit", "Steps", "Q, instructions", "Over `wavelet`'s", "By the clock"],
            *([code(cell), figure(cell.per_bit("space_bits")), figure(cell.per_bit("build_instructions")), figure(cell.steps("steps"), 2),
               figure(cell.number("query_instructions")), figure(cell.number("query_instructions") / wavelet.number("query_instructions"), 2),
               results.paired(cell, wavelet)] for cell in results.cells("jump"))]


def headline(results: Results) -> Table:
    table = [["Text", "n", "τ", "Bits a string", "S", "Own P_t", "Inner P_t", "Inner steps", "Q"]]
    for group in groups(results.cells("headline") + results.cells("headline-long"), lambda cell: (cell.row["experiment"], cell.row["n"])):
        first = group[0]
        by_level = [[cell.number("space_bits") for cell in group], [cell.number("inner_build_instructions") for cell in group],
                    [cell.steps("inner steps") for cell in group], [cell.number("query_instructions") for cell in group]]
        space, inner, steps, query = (" / ".join(figure(value, 2) for value in values) for values in by_level)
        table.append([f"`{first.row['data'].split('(')[0]}`", power(first), first.row["tau"] + first.mark, first.row["inner_string_bits"], space,
                      figure(first.number("own_build_instructions"), 2), inner, steps, query])
    return table


def standing(verdicts: list[Row]) -> str:
    """The verdicts of some curves, the commonest first and the others by their queries, and their constants."""
    found = sorted(groups(verdicts, lambda row: row["verdict"]), key=len, reverse=True)
    words = [bold_if_outside(group[0]["verdict"]) + ("" if group is found[0] else " for " + ", ".join(dict.fromkeys(f"`{row['query']}`" for row in group)))
             for group in found]
    return f"{'; '.join(words)} ({span(float(row['constant']) for row in verdicts)})"


def verdict_table(rows: list[Row], measures: list[str]) -> Table:
    return [["Reduction", "Input", "Along", *measures],
            *([f"`{group[0]['index']}`" + "‡" * any(row["remark"] for row in group), f"`{input_of(group[0])}`", f"`{group[0]['along']}`",
               *(standing(matching(group, measure=measure)) for measure in measures)]
              for group in groups(rows, lambda row: (row["experiment"], input_of(row), row["index"])))]


def verdicts(results: Results) -> Table:
    return verdict_table([row for row in matching(results.verdicts, along="n") if row["experiment"] not in ["constant-rank", "long-pattern"]], ["S", "P_t", "P_s", "Q"])


def query_terms(results: Results) -> Table:
    return verdict_table([row for row in results.verdicts if row["along"] in ["pattern-length", "range"]], ["Q", "inner calls"])


def overheads(results: Results) -> Table:
    table = [["Reduction", "N'/N", "S", "P_t", "P_s", "Added to Q, instructions"]]
    for experiment in ["text-to-prefix", "prefix-to-text", "text-alphabet", "prefix-alphabet", "interval-from-rank", "rank-from-interval"]:
        cells = [cell for cell in results.cells(experiment) if cell.row["growth"]]
        largest = max(cell.number("n") for cell in cells)
        for group in groups((cell for cell in cells if cell.number("n") == largest), lambda cell: cell.row["index"]):
            table.append([code(group[0]) + group[0].mark, span(cell.number("growth") for cell in group),
                          *(span(cell.number(SHARES[measure]) / cell.number("inner_" + SHARES[measure]) for cell in group) for measure in ["S", "P_t", "P_s"]),
                          span(cell.number("own_query_instructions") for cell in group)])
    return table


def greedy(results: Results) -> Table:
    return [["Text", "`seed=1`", "`seed=2`", "`seed=3`", "`ids=greedy`", "P_t ratio"],
            *([name, *(figure(cell.number("inner_strings") * cell.number("tau") / cell.number("n")) for cell in group), results.paired(group[3], group[0], "build")]
              for name, group in zip(["Random bits", "(a^41 b)*"], groups(results.cells("greedy", tau="21"), lambda cell: cell.row["data"])))]


TABLES = [forward, back, random_costs, hard_costs, blocks, model_verdicts, jump, headline, verdicts, query_terms, overheads, greedy]
