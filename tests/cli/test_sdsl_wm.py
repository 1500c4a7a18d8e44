"""SDSL's wavelet matrix, as a prefix structure."""
from support import Case


class WaveletMatrix(Case):
    def test_it_answers_as_the_definitions_do(self):
        out, _ = self.sapq("verify", "--index", "sdsl-wm")
        self.assertIn("sdsl-wm", out)

    def test_it_keeps_select_only_where_that_is_asked(self):
        rows = self.bench("words(n=2^16,length=16)", ["sdsl-wm"], "select,rank,special-rank")
        self.assertEqual([row["status"] for row in rows], ["ok"] * 3)
        select, rank, special_rank = (int(row["space_bits"]) / 2**20 for row in rows)
        self.assertAlmostEqual(rank, 1.25, delta=0.01)
        self.assertEqual(special_rank, rank)
        self.assertGreater(select, rank + 0.1)

    def test_a_reduction_takes_it(self):
        rows = self.bench("run-rich(n=20k)", ["sync(tau=4,prefix=sdsl-wm)"], "sa,isa,interval")
        self.assertEqual([row["status"] for row in rows], ["ok"] * 3)
