"""--format u16, in every command."""
import gzip
import struct
import zipfile

from support import BRIEF, BRIEF_SWEEP, Case

TOKENS = [7, 300, 7, 65535, 0, 7, 300, 2573] * 40 + [10, 65279]


class Tokens(Case):
    def setUp(self):
        super().setUp()
        self.tokens = struct.pack(f"<{len(TOKENS)}H", *TOKENS)
        self.write("t.fa", self.tokens)

    def query(self, lines, *more, name="t.fa", **options):
        return self.sapq("query", "--index", "minimizer", name, "--format", "u16", *more, stdin=lines, **options)

    def test_a_pattern_is_numbers_between_commas(self):
        lines = 'count 7,300\r\ncount "7, 300 ,7"\ncount 8\nlocate 10,65279\ncount ""\nmin 300 301\ncount 00065535,0\n'
        self.assertEqual(self.query(lines)[0].split(), ["80", "40", "0", "320", "322", "1", "40"])
        self.assertEqual(self.query("count 7\n", "--length", 3)[0], "2\n")
        self.assertEqual(self.query("count 7\n", name=self.write("t.gz", gzip.compress(self.tokens)))[0], "120\n")

    def test_what_is_no_list_of_tokens_is_refused(self):
        for pattern, item in [("ab", 1), ("7,", 2), ("7,,7", 2), ("7,65536", 2), ("-1", 1), ("7;3", 1), ('"7 3"', 1), ("9" * 30, 1)]:
            self.assertIn(f"item {item} is none", self.query(f"count {pattern}\n", status=2)[1])
        self.assertIn("645 bytes, an odd number", self.query("", name=self.write("odd", self.tokens + b"\n"), status=2)[1])
        self.assertIn("keep names bytes", self.query("", "--keep", "A", status=2)[1])
        self.assertIn("a separator parts", self.query("", "--separator", "#", status=2)[1])
        self.assertIn("the largest n that works here is 100", self.query("", status=2, env={"SAPQ_MAX_N": "100"})[1])

    def test_a_header_is_never_taken_for_tokens(self):
        with zipfile.ZipFile(self.folder / "t.zip", "w") as archive:
            archive.writestr("tokens", self.tokens)
        self.assertEqual(self.query("locate 10,65279\n", name="t.zip")[0], "320\n")
        self.write("t.npy", b"\x93NUMPY\1\0".ljust(128) + self.tokens)
        with zipfile.ZipFile(self.folder / "t.npz", "w") as archive:
            archive.write(self.folder / "t.npy", "arr_0.npy")
        for name in ["t.npy", "t.npz"]:
            self.assertIn("looks like a NumPy array", self.query("", name=name, status=2)[1])

    def test_export_writes_the_array_and_the_tokens(self):
        for thing in ["sa", "text"]:
            self.sapq("export", thing, "t.fa", "--format", "u16", "--out", thing)
        self.assertEqual((self.folder / "text").read_bytes(), self.tokens)
        self.assertEqual(list(struct.unpack(f"<{len(TOKENS)}I", (self.folder / "sa").read_bytes())), sorted(range(len(TOKENS)), key=lambda at: TOKENS[at:]))

    def test_bench_profile_sweep_and_verify_take_them(self):
        self.write("patterns", b"\xef\xbb\xbf7,300\r\n\r\n65535, 0\r\n")
        row, = self.bench("t.fa", ["minimizer"], "count", "--format", "u16", "--patterns", "patterns")
        self.assertEqual((row["status"], row["n"], row["sigma"]), ("ok", "322", "7"))
        self.assertNotIn("lacks", row["warnings"])
        self.write("words", "7,300\nseven\n")
        self.refused("words, pattern 2: a pattern for u16", "bench", "--data", "t.fa", "--format", "u16", "--index", "fm", "--query", "count", "--patterns", "words", *BRIEF)
        self.sapq("profile", "--data", "t.fa", "--format", "u16", "--index", "minimizer", "--query", "sa")
        self.write("s.ini", BRIEF_SWEEP + "[tokens]\ndata = t.fa\nformat = u16\nindex = plain, sync\nquery = locate\n")
        self.sapq("sweep", "s.ini", "--out", "out")
        self.assertEqual([cell["status"] for cell in self.cells()], ["ok", "ok"])
        self.assertIn("ok minimizer", self.sapq("verify", "--index", "minimizer", "--data", "t.fa", "--format", "u16")[0])
