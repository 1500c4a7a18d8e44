"""index, and query on what it saved. tests/unit/test_saved.c has every structure, and every damaged byte."""
import gzip
import resource
import subprocess

from support import BUILD, ROOT, SAPQ, Case

QUERIES = "count ssi\nlocate ssi\nextract 2 5\ncount x\n"
ANSWERS = "2\n2 5\nSSISS\n0\n"


class Index(Case):
    def setUp(self):
        super().setUp()
        self.write("m.fa", ">m\nmississippi\n")

    def test_a_saved_index_is_known_by_its_contents(self):
        self.assertIn("11 symbols of 1 record", self.sapq("index", "m.fa", "--out", "saved.fa")[1])
        (self.folder / "m.fa").unlink()
        self.assertEqual(self.sapq("query", "saved.fa", stdin=QUERIES), (ANSWERS, ""))
        self.assertIn("out of range: the text has 11", self.sapq("query", "saved.fa", stdin="extract 9 3\n", status=2)[1])

    def test_a_query_that_was_left_out_says_so(self):
        self.sapq("index", "m.fa", "--out", "i", "--index", "sync(tau=2,prefix=jump)")
        self.assertEqual(self.sapq("query", "i", stdin="sa 0\nmin i j\n")[0], "10\n1\n")
        self.sapq("index", "m.fa", "--out", "i", "--only", "extract")
        self.refused("built for extract alone: name sa in --only", "query", "i", stdin="sa 0\n")
        self.refused("with locate in --only", "locate", "i", "m.fa")
        for spec in ["fm", "plain", "minimizer"]:
            out, err = self.sapq("query", "m.fa", "--index", spec, "--only", "locate", stdin="count ssi\nisa 0\n", status=2)
            self.assertEqual((out, "name isa in --only" in err), ("2\nerror\n", True))

    def test_reads_given_as_queries_get_one_error(self):
        out, err = self.sapq("query", "m.fa", "--index", "plain", stdin="@r\nACGT\n+\nIIII\n" * 9, status=2)
        self.assertEqual((out, err.count("\n"), "sapq locate" in err), ("", 1, True))

    def test_a_spoiled_file_is_refused_with_its_cause(self):
        self.sapq("index", "random(n=9000)", "--out", "i")
        good = (self.folder / "i").read_bytes()
        flipped = lambda at: good[:at] + bytes([good[at] ^ 2]) + good[at + 1:]
        for cause, contents in [("cut short", good[:-1]), ("cut short", good[:20]), ("damaged", flipped(70)), ("damaged", flipped(1)),
                                ("newer sapq", flipped(8)), ("text mode", good.replace(b"\r\n", b"\n")),
                                ("is not an index that sapq saved", b"hello"), ("is not an index that sapq saved", b"")]:
            self.refused(cause, "query", self.write("bad", contents))
        self.sapq("query", self.write("bad", flipped(len(good) - 1)), "--map")
        for words in [["query", "bad"], ["locate", "bad", "m.fa"], ["query", "bad", "--map", "--check"]]:
            self.refused("arrays do not match their checksum", *words)
        self.refused("must be a plain file", "locate", self.write("i.gz", gzip.compress(good)), "m.fa")
        self.refused("is a saved index, and no text", "index", "i", "--out", "j")
        self.refused("--keep does not apply", "query", "i", "--keep", "0")
        for flag in ["--check", "--map"]:
            self.refused(f"{flag} is for a saved index", "query", "m.fa", "--index", "plain", flag)

    def test_a_copy_over_an_index_in_use_changes_no_answer(self):
        self.sapq("index", "m.fa", "--out", "i")
        with subprocess.Popen([SAPQ, "query", "i"], cwd=self.folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
            print("count ssi", file=process.stdin, flush=True)
            self.assertEqual(process.stdout.readline(), "2\n")
            self.write("i", bytes((self.folder / "i").stat().st_size))
            self.assertEqual(process.communicate(QUERIES)[0], ANSWERS)

    def test_a_mapped_index_needs_no_memory_of_its_own(self):
        self.sapq("index", "random(n=2^23)", "--index", "plain", "--only", "sa", "--out", "i")
        expected, _ = self.sapq("query", "i", stdin="sa 0")
        little = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_DATA, (2**24, 2**24))}
        self.refused("--map leaves it on the disk", "query", "i", status=1, **little)
        self.assertEqual(self.sapq("query", "i", "--map", "--check", stdin="sa 0", **little)[0], expected)

    def test_the_file_is_whole_or_as_it_was(self):
        self.write("i", "before")
        self.refused("cannot write", "index", "random(n=90000)", "--out", "i", status=1,
                     preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)))
        self.refused("would be lost", "index", "m.fa", "--out", "m.fa")
        self.refused("only a text index", "index", "m.fa", "--out", "i", "--index", "wavelet")
        self.assertEqual({path.name: path.read_text() for path in self.folder.iterdir()}, {"i": "before", "m.fa": ">m\nmississippi\n"})

    def test_a_plug_in_is_saved_only_if_it_opts_in(self):
        self.refused("no `store` function", "index", "absent", "--out", "i", "--index", "kmers", "--plugin", BUILD / "tests/kmers.so")
        self.call("cc", "-shared", "-fPIC", f"-I{ROOT}/include", ROOT / "examples/checkpoints.c", "-o", "c.so")
        self.sapq("index", "m.fa", "--out", "i", "--index", "sync(tau=2,prefix=checkpoints)", "--only", "sa", "--plugin", "c.so")
        self.assertEqual(self.sapq("query", "i", "--plugin", "c.so", stdin="sa 0\n")[0], "10\n")
        self.refused("'checkpoints', of a plug-in that is not loaded", "query", "i")
