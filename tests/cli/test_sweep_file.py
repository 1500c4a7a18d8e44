from support import FAULTY, ROOT, Case

SWEEP = """; a comment
[sweep]
query = sa
[a]
data = random(seed=3), fibonacci  ; another
n = 1000, 2^10
sigma = 2, 4
tau = 2, 3
index = plain,
        minimizer(k=2, prefix=lists)
"""


class SweepFiles(Case):
    def planned(self, contents):
        return self.sapq("sweep", self.write("s.ini", contents), "--dry-run")[0].splitlines()

    def refused_sweep(self, cause, contents):
        self.refused(cause, "sweep", self.write("s.ini", contents), "--out", "out")
        self.assertFalse((self.folder / "out").exists())

    def test_axes_are_crossed_where_they_apply(self):
        cells = self.planned(SWEEP)
        self.assertEqual(len(cells), (4 + 2) * 3)
        self.assertIn("a/minimizer(tau=3,k=2, prefix=lists)/sa/random(n=1024,sigma=4,seed=3)", cells)
        self.assertIn("a/plain/sa/fibonacci(n=1000)", cells)

    def test_any_key_of_any_spec_is_an_axis(self):
        def cells(lines):
            return [cell.split("/", 1)[1].replace("/sa/", " ") for cell in self.planned(f"plugin = {FAULTY}\nquery = sa\n{lines}")]
        self.assertEqual(cells("data = repetitive, random\nindex = fm, fm(sample=9), plain\nsample = 2, 3\ncopies = 5")[:5],
                         [f"{index} repetitive(copies=5)" for index in ["fm(sample=2)", "fm(sample=3)", "fm(sample=9)", "plain"]] + ["fm(sample=2) random"])
        for lines, index in [("index = minimizer(prefix=jump)\nlevels = 3", "minimizer(prefix=jump(levels=3))"),
                             ("index = sync\nwidth = 2", "sync(prefix=wavelet(width=2))"), ("index = sync\nprefix = lists", "sync(prefix=lists)"),
                             ("index = binary(inner=sync)\nsync.tau = 2\ntau = 7", "binary(inner=sync(tau=2))"), ("index = sync\nsync.seed = 4", "sync(seed=4)"),
                             ("index = uncounted\nFill-Rate = 0.5\nmode = a", "uncounted(mode=a,fill_rate=0.5)")]:
            self.assertEqual(cells(f"data = random\n{lines}"), [f"{index} random"])
        self.refused_sweep("line 4: unknown key 'sample'", "data = random\nquery = sa\nindex = plain\nsample = 2")
        self.refused_sweep("line 4: sample of fm", "data = random\nquery = sa\nindex = fm\nsample = 2, x")

    def test_any_encoding_line_end_case_and_indentation(self):
        expected = self.planned(SWEEP)
        for encoding, end in [("utf-8-sig", "\r\n"), ("utf-16", "\r"), ("utf-8", " \n\n"), ("utf-8", "\n\t")]:
            self.assertEqual(self.planned(SWEEP.replace("\n", end).encode(encoding)), expected)
        self.assertEqual(self.planned(SWEEP.replace("query = sa", "QUERY=SA").replace("[sweep]", "[Sweep]").replace("1000", "1k")), expected)

    def test_quoted_values_and_no_break_spaces(self):
        self.assertEqual(self.planned(SWEEP.replace("query = sa", 'query\xa0=\xa0"sa"\nseed = "4"')), self.planned(SWEEP))

    def test_a_line_of_any_length_is_read_whole(self):
        sizes = ", ".join(str(n) for n in range(1, 3001))
        self.assertEqual(self.planned(f"data = random\nindex = plain\nquery = sa\nn = {sizes}")[-1], "sweep/plain/sa/random(n=3000)")

    def test_a_file_is_found_beside_the_sweep_and_n_takes_a_prefix(self):
        self.write("in/a, b.txt", "text")
        out, _ = self.sapq("sweep", self.write("in/s.ini", 'data = "a, b.txt"\nindex = plain\nquery = sa\nn = 2'), "--dry-run")
        self.assertEqual(out, "sweep/plain/sa/a, b.txt/length=2\n")

    def test_mistakes_are_refused_with_their_line_before_anything_runs(self):
        for old, new, cause in [("sigma =", "simga =", "line 7: unknown key 'simga'; the nearest is 'sigma'"),
                                ("lists", "list", "line 10: unknown structure 'list'; the nearest is 'lists'"),
                                ("k=2", "k=two", "line 10: k of minimizer"), ("= sa", "= as", "line 3: unknown text query"),
                                ("fibonacci", "fibonaci", "line 5: unknown dataset or generator"), ("2^10", "2^63", "line 6: n is 2^63"),
                                ("seed=3)", "seed=3", "line 5: unbalanced"), ("[a]", "[a", "line 4"), ("tau = 2, 3", "tau 2", "line 8"),
                                ("[a]", f"[{'a' * 60}]", "at most 48"), ("query = sa", "", "[a] has no query"),
                                ("query = sa", "version = 2\nnovel = 1", "format version is 2"),
                                ("index = plain,", 'index = "plain, sync"', "line 9: the quotes make one index"), ("2, 4", '"2, 4"', "the quotes make one sigma"),
                                ("random(seed=3), fibonacci", '"ecoli, chrx"', "without quotes"),
                                ("query = sa", "seed = 1\nseed = 2", "line 4: seed is given twice")]:
            self.refused_sweep(cause, SWEEP.replace(old, new))

    def test_too_many_cells_are_refused_at_once(self):
        many = ", ".join(["1"] * 65536)
        self.refused_sweep("100000", f"data = random\nindex = sync\nquery = rank\n" + "".join(f"{axis} = {many}\n" for axis in ["n", "sigma", "tau", "range"]))

    def test_shards_part_the_cells_counted_from_0_or_from_1(self):
        whole = self.planned(SWEEP)
        for numbers in [range(4), range(1, 5)]:
            parts = [self.sapq("sweep", "s.ini", "--dry-run", "--shard", f"{number}/4")[0].splitlines() for number in numbers]
            self.assertEqual(sorted(sum(parts, [])), sorted(whole))
            inputs = [{cell.split("/")[-1] for cell in part} for part in parts]
            self.assertEqual(sum(map(len, inputs)), 6, "cells that are compared are on different shards")
        for shard in ["5/4", "0/0", "2"]:
            self.refused("--shard", "sweep", "s.ini", "--dry-run", "--shard", shard)

    def test_the_shipped_sweeps_and_the_one_of_version_1_are_valid(self):
        for name in ["quick", "full.ini", "scale", "sorters", ROOT / "tests/fixtures/version-1/sweep.ini"]:
            self.assertIn("/sa/", self.sapq("sweep", name, "--dry-run")[0])
