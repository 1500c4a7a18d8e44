import hashlib
import json

from support import BRIEF, BUILD, FAULTY, Case

KMERS = BUILD / "tests/kmers.so"


class PlugIns(Case):
    def test_one_that_cannot_be_loaded_says_why(self):
        self.refused("interface version 4", "list", "--plugin", BUILD / "tests/newer.so")
        self.refused("version 2, and this sapq has version 3: recompile", "list", "--plugin", BUILD / "tests/older.so")
        self.refused("lacks the symbol sapq_plugin_entry", "list", "--plugin", BUILD / "tests/entryless.so")
        self.refused("cannot load", "list", "--plugin", self.write("text.so", "not a library"))

    def test_one_may_be_named_twice_and_is_listed_with_its_queries(self):
        out, _ = self.sapq("list", "--plugin", FAULTY, "--plugin", FAULTY)
        self.assertRegex(out, r"rightmost +min")
        self.sapq("bench", "--plugin", FAULTY, "--data", "words(n=1)", "--index", "rightmost", "--query", "min", *BRIEF)

    def test_malloc_and_new_are_counted(self):
        row, = self.bench("random(n=1000)", ["throwing(kept=8M,brief=40M)"], "count", "--pattern-length", "0", "--plugin", BUILD / "tests/throwing.so")
        self.assertAlmostEqual(int(row["space_bits"]) / 8, 3 * 8e6, delta=20000)
        self.assertAlmostEqual(int(row["build_peak_bits"]) / 8, 40e6, delta=20000)
        self.assertNotRegex(row["warnings"], "S:|P_s:")

    def test_bad_alloc_is_out_of_memory_whether_it_is_caught_or_not(self):
        indexes = ["throwing(kept=1G)", "throwing(kept=1G,guard=no)"]
        rows = self.bench("random(n=10)", indexes, "count", "--memory-limit", "100M", "--plugin", BUILD / "tests/throwing.so", status=1)
        self.assertEqual([row["status"] for row in rows], ["out-of-memory"] * 2)

    def test_memory_that_is_not_counted_draws_warnings(self):
        out, err = self.sapq("bench", "--plugin", FAULTY, "--data", "random(n=2^20)", "--index", "uncounted", "--query", "sa", "--json", *BRIEF)
        cell, = json.loads(out)["cells"]
        for warning in ["S: it is 0", "S: the build left", "P_s: resident memory"]:
            self.assertIn(warning, cell["warnings"])
            self.assertIn(warning, err)

    def test_keys_that_are_words_or_fractions_are_recorded(self):
        rows = self.bench("random(n=999)", ["kmers", "kmers(lookup=RAREST,load=.5e1,k=3)"], "count,locate", "--plugin", KMERS)
        self.assertEqual([row["spec"] for row in rows[::2]], ["kmers(k=12,load=0.75,lookup=first)", "kmers(k=3,load=5,lookup=rarest)"])
        self.assertEqual({row["status"] for row in rows}, {"ok"})
        row, = self.bench("random(n=9)", ["uncounted(mode=a(b=c),fill_rate=0.5)"], "sa", "--plugin", FAULTY)
        self.assertEqual(row["spec"], "uncounted(mode=a(b=c),fill_rate=0.5)")
        for spec, cause in [("kmers(load=1.5.)", "not a number from 0.01 to 100"), ("kmers(load=0)", "not a number from"), ("kmers(lookup=rare)", "nearest is 'rarest'")]:
            self.assertIn(cause, self.bench("random(n=9)", [spec], "count", "--plugin", KMERS, status=2)[0]["reason"])

    def test_results_name_the_file_and_its_hash(self):
        rows = self.bench("random(n=99)", ["binary(inner=faulty)", "plain"], "sa", "--plugin", FAULTY, "--plugin", KMERS)
        self.assertEqual([row["plugins"] for row in rows], [f"{FAULTY} sha256:{hashlib.sha256(FAULTY.read_bytes()).hexdigest()}", ""])
