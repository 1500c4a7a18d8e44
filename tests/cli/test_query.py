import select
import subprocess

from support import SAPQ, Case

EXAMPLE = "bbabaababababaababa"


class TextQueries(Case):
    def test_extract_prints_a_stretch_as_a_query_line_would_have_it(self):
        self.write("text", 'an "error"\n\xe9')
        lines = "extract 0 2\nextract 1 3\nextract 4 5\nextract 10 3\nextract 13 0\nextract 13 1\nextract 1 18446744073709551615\n"
        for index in ["plain", "packed", "fm(sample=3)", "sync", "minimizer", "binary", "via-rank", "via-interval"]:
            out, err = self.sapq("query", "--index", index, "--only", "extract", "text", stdin=lines, status=2)
            self.assertEqual(out.splitlines(), ["an", r'"n\x20\x22"', '"error"', r'"\x0a\xc3\xa9"', '""', "error", "error"])
            self.assertIn("the text has 13 symbols", err)
        self.write("tokens", b"\x07\x00\x2c\x01\x07\x00")
        self.assertEqual(self.sapq("query", "--index", "plain", "--format", "u16", "tokens", stdin="extract 1 2")[0], "300,7\n")

    def test_every_query_on_the_example_text(self):
        self.write("t", EXAMPLE)
        lines = {"sa 0": "18", "isa 0": "18", "rank b": "10", "interval aba": "3 10", 'interval ""': "0 19",
                 "interval ac": "10 10", "interval c": "19 19", "report abaa abab": "2 11", "report b a": "",
                 "empty aaa aab": "true", "empty a b": "false", "min ab b": "2", "min c d": "none",
                 "count aba": "7", "count ac": "0", 'count ""': "19", "locate ababa": "5 7 9 14", "locate bbb": ""}
        for index in ["plain", "sync(tau=3)", "minimizer", "binary(inner=sync)"]:
            out, _ = self.sapq("query", "--index", index, "t", stdin="\n".join(lines))
            self.assertEqual(out.split("\n")[:-1], list(lines.values()))

    def test_quotes_and_escapes_reach_every_byte(self):
        self.write("t", b'a b\0\xff"\\\t\n')
        queries = r'''interval "a b"|interval \x00\xFF|interval "\"\\\t\n"|rank "\xff\xff"'''.split("|")
        out, _ = self.sapq("query", "--index", "sync", "t", stdin="\n".join(queries))
        self.assertEqual(out, "6 7\n0 1\n4 5\n9\n")

    def test_a_bad_line_is_named_and_the_rest_are_answered(self):
        self.write("t", EXAMPLE)
        bad = {"sa 19": "out of range", "sa -1": "not a whole number", "sa": "I is missing", "sa 1 2": "too many",
               "intreval a": "nearest is 'interval'", 'rank "a': "closing quote", r"rank \q": "backslash",
               "sa 2^64": "largest", "select a 0": "unknown text query"}
        out, err = self.sapq("query", "--index", "plain", "t", stdin="\n".join([*bad, "sa 0"]), status=2)
        self.assertEqual(out, "error\n" * len(bad) + "18\n")
        for number, (message, cause) in enumerate(zip(err.splitlines(), bad.values()), 1):
            self.assertIn(f"line {number}:", message)
            self.assertIn(cause, message)

    def test_lines_come_in_any_encoding_case_and_size_notation(self):
        self.write("t", EXAMPLE)
        text = "SA 1e1\n\n  \t\nIsa 2^2  \nRank\tb"
        for encoding in ["utf-8", "utf-8-sig", "utf-16"]:
            for end in ["\n", "\r\n", "\r"]:
                out, _ = self.sapq("query", "--index", "plain", "t", stdin=text.replace("\n", end).encode(encoding))
                self.assertEqual(out, "17\n2\n10\n")

    def test_an_answer_comes_before_the_next_line_is_sent(self):
        self.write("t", EXAMPLE)
        with subprocess.Popen([SAPQ, "query", "--index", "plain", "t"], cwd=self.folder, stdin=subprocess.PIPE,
                              stdout=subprocess.PIPE, bufsize=0) as process:
            for line, answer in [(b"sa 0\n", b"18\n"), (b"sa 1\n", b"13\n")]:
                process.stdin.write(line)
                self.assertTrue(select.select([process.stdout], [], [], 30)[0])
                self.assertEqual(process.stdout.readline(), answer)

    def test_the_empty_text(self):
        self.write("t", "")
        out, _ = self.sapq("query", "--index", "sync", "t", stdin='rank a\nmin "" z\nsa 0', status=2)
        self.assertEqual(out, "0\nnone\nerror\n")


class PrefixQueries(Case):
    LIST = "ab 5\nba 1\nab 2\naa\nab 2\n"
    LINES = {"select ab 1": "2", "special-rank 4 1": "3", "rank a 4": "3", "rank c 4": "0", "rank aba 5": "0",
             "report a 1 5": "2 3 4", "report a 4 1": "", "empty b 2 5": "true", "min ab 0 5": "2",
             'min "" 0 5': "3", "min bb 0 5": "none"}

    def test_every_query(self):
        self.write("w", self.LIST)
        for index in ["scan", "wavelet", "jump", "lists", "trie", "via-text(inner=sync)", "bitwise"]:
            out, _ = self.sapq("query", "--index", index, "w", stdin="\n".join(self.LINES))
            self.assertEqual(out.split("\n")[:-1], list(self.LINES.values()))

    def test_a_list_comes_in_any_encoding(self):
        for encoding, end in [("utf-8-sig", "\r\n"), ("utf-16", "\r"), ("utf-8", " \n\n")]:
            self.write("w", self.LIST.replace("\n", end).encode(encoding))
            out, _ = self.sapq("query", "--index", "wavelet", "w", stdin="\n".join(self.LINES))
            self.assertEqual(out.split("\n")[:-1], list(self.LINES.values()))

    def test_numbers_past_the_list_are_errors(self):
        self.write("w", self.LIST)
        lines = "select ab 3\nselect c 0\nrank a 6\nspecial-rank 5 0\nspecial-rank 0 3\nspecial-rank 0 2^32\nmin a 0 6"
        self.assertEqual(self.sapq("query", "--index", "lists", "w", stdin=lines, status=2)[0], "error\n" * 7)

    def test_bad_lists_are_refused_with_their_line(self):
        for contents, cause in [("ab\nabc\n", "line 2: this string has length 3"), ("ab x\n", "line 1: the value"),
                                ("ab 1 2\n", "too many fields"), ("abc" * 11, "longest that work have 32")]:
            self.refused(cause, "query", "--index", "scan", self.write("w", contents))


class Calls(Case):
    def test_every_command_has_help_with_an_example(self):
        for command in ["list", "query", "bench", "sweep", "report", "verify", "profile", "compare", "export"]:
            self.assertIn(f"sapq {command}", self.sapq(command, "--help")[0].split("Example:")[1])

    def test_wrong_calls_name_the_nearest_right_one(self):
        self.refused("Usage")
        self.refused("nearest is 'bench'", "bnech")
        self.refused("unknown command 'build'; there are list, query, bench", "build")
        self.refused("unknown structure 'r-index'; there are plain, sync", "query", "--index", "r-index", "t")
        self.refused("argument 2: unknown flag '--colour'; there are --index, --input", "query", "--colour")
        self.refused("argument 2: unknown flag '--idnex'; the nearest is '--index'", "query", "--idnex", "plain", "t")
        self.refused("nearest is 'minimizer'", "query", "--index", "minimiser", "t")
        self.refused("nearest is 'ecoli'", "query", "--index", "plain", "ecolli")
        self.refused("nearest is 'sigma'", "query", "--index", "plain", "random(simga=2)")
        self.refused("nearest is 'fasta'", "query", "--index", "plain", "--format", "fsata", self.write("t", ""))
        self.refused("No such file", "query", "--index", "plain", "missing.txt")
        self.refused("folder", "query", "--index", "plain", ".")
        self.refused("--index is missing", "query", "t")
        self.refused("needs a value", "query", "t", "--index")
        self.refused("--input", "query", "--index", "plain", "-")

    def test_list_has_structures_generators_and_datasets(self):
        out, _ = self.sapq("list")
        for name in ["minimizer(tau,k,triggers,order,least,favour,threads,scan-block,prefix)", "trie(block)", "jump(levels,stride)", "fibonacci", "ecoli", "chrx", "bacteria", "english", "xml", "source", "packed(table,sorter)", "fm(sample,sorter)"]:
            self.assertIn(name, out)

    def test_output_that_cannot_be_written_is_a_failure(self):
        self.assertIn("cannot write", self.call("sh", "-c", '"$0" list >/dev/full', SAPQ, status=1)[1])
