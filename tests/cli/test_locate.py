"""locate, against a naive search of the records as they were written."""
import gzip
import random
import re
import subprocess
import zipfile

from support import SAPQ, Case

COMPLEMENT = str.maketrans("ACGTNRY", "TGCANYR")


def fasta(records):
    return "".join(f">{name} described\n" + "".join(text[at:at + 60] + "\n" for at in range(0, len(text), 60)) for name, text in records)


def fastq(reads):
    return "".join(f"@{name} described\n{read}\n+\n{'@' * len(read)}\n" for name, read in reads)


def naive(records, reads, both=False):
    lines = []
    for read_name, read in reads:
        read = read.upper()
        strands = [("+", read)] + [("-", read.translate(COMPLEMENT)[::-1])] * both
        for name, text in records:
            hits = sorted((match.start(), sign) for sign, pattern in strands if pattern and set(pattern) <= set("ACGT")
                          for match in re.finditer(f"(?={pattern})", text.upper()))
            lines += [f"{name}\t{start}\t{start + len(read)}\t{read_name}\t0\t{sign}\n" for start, sign in hits]
    return "".join(lines)


class Locate(Case):
    def setUp(self):
        super().setUp()
        dice = random.Random(1)
        bases = lambda count: "".join(dice.choices("ACGT", k=count))
        repeat = bases(90)
        self.records = [("one", bases(900) + repeat + "N" * 40 + bases(300).lower() + "AC" * 400), ("empty", ""),
                        ("two", "N" + repeat + bases(500) + "R" + bases(200) + repeat.translate(COMPLEMENT)[::-1]), ("three", bases(30))]
        joined = "".join(text for _, text in self.records)
        self.reads = [("palindrome", "ACGT"), ("many", "ACAC"), ("foreign", "ACGTZ"), ("nothing", ""), ("gap", "NNNN")]
        for number in range(2500):
            source = dice.choice([joined, re.sub("[NR]", "", joined), joined.upper().translate(COMPLEMENT)[::-1]])
            start = dice.randrange(len(source))
            self.reads.append((f"r{number}", source[start:start + dice.choice([12, 33, 64])]))
        self.write("g.fa", fasta(self.records))
        self.write("r.fq", fastq(self.reads))

    def test_hits_are_those_of_a_naive_search_whatever_was_dropped(self):
        other_codes = sum(not set(read.upper()) <= set("ACGT") for _, read in self.reads)
        for flags in [[], ["--keep", "ACGT"], ["--keep", "ACGT", "--joined"], ["--separator", "#", "--index", "fm"]]:
            self.sapq("index", "g.fa", "--out", "g.sapq", *flags)
            for both in [False, True]:
                expected = naive(self.records, self.reads, both)
                out, err = self.sapq("locate", "g.sapq", "r.fq", "--check", *["--both-strands"] * both)
                self.assertEqual(out, expected)
                found = len({line.split()[3] for line in expected.splitlines()})
                self.assertIn(f"2505 reads: {found} found, {2505 - found} not found; {expected.count(chr(10))} hits; {other_codes} reads held N or other", err)
            self.assertEqual(self.sapq("locate", "g.fa", "r.fq", "--both-strands", "--threads", "3", *flags)[0], expected)

    def test_max_hits_counts_both_strands_and_only_true_hits(self):
        every = naive(self.records, self.reads, True).splitlines()
        for most in [1, 2, 256, 300]:
            out, err = self.sapq("locate", "g.fa", "r.fq", "--both-strands", "--max-hits", most)
            self.assertLessEqual(set(out.splitlines()), set(every))
            counts = [{}, {}]
            for lines, count in zip([every, out.splitlines()], counts):
                for line in lines:
                    count[line.split()[3]] = count.get(line.split()[3], 0) + 1
            self.assertEqual(counts[1], {name: min(most, count) for name, count in counts[0].items()})
            self.assertIn(f"cut those of {sum(count > most for count in counts[0].values())} reads", err)

    def test_reads_come_in_any_form(self):
        reads = [read for read in self.reads[:40] if read[1] and set(read[1].upper()) <= set("ACGTN")]
        expected = naive(self.records, reads)
        self.write("r.fa.gz", gzip.compress(fasta(reads).replace("\n", "\r\n").encode()))
        with zipfile.ZipFile(self.folder / "r.zip", "w") as archive:
            archive.writestr("a.fq", fastq(reads[:9]))
            archive.writestr("b.fa", fasta(reads[9:]))
        for name, stdin in [("r.fa.gz", ""), ("r.zip", ""), ("-", fastq(reads)), ("-", fasta(reads)), ("-", "# x\n" + fasta(reads)),
                            ("-", "--\n".join(fasta([read]) for read in reads))]:
            self.assertEqual(self.sapq("locate", "g.fa", name, stdin=stdin)[0], expected)
        lines = "\n" + "".join(f" {read[:5]} {read[5:]}\t\r\n" for _, read in reads)
        numbered = [(str(number + 2), read) for number, (_, read) in enumerate(reads)]
        self.assertEqual(self.sapq("locate", "g.fa", "-", stdin=lines)[0], naive(self.records, numbered))
        long = [("long", "ACGT" * 5000), reads[0]]
        self.assertEqual(self.sapq("locate", "g.fa", "-", stdin=fastq(long))[0], naive(self.records, long))

    def test_other_texts_keep_their_case_and_take_their_files_name(self):
        self.assertEqual(self.sapq("locate", self.write("a b", "Mississippi>i"), "-", "--reads-format", "lines", stdin=">i\nssi\nmiss\n")[0],
                         "a_b\t11\t13\t1\t0\t+\na_b\t2\t5\t2\t0\t+\na_b\t5\t8\t2\t0\t+\n")
        self.sapq("index", self.write("t", bytes([7, 0, 44, 1, 7, 0])), "--format", "u16", "--out", "t.sapq")
        self.assertEqual(self.sapq("locate", "t.sapq", "-", stdin="300,7\n8\n")[0], "t\t1\t3\t1\t0\t+\n")
        self.refused("line 1: a pattern for u16", "locate", "t.sapq", "-", stdin="x\n")
        self.assertEqual(self.sapq("locate", self.write("rna.fa", ">r\nAACGU\n"), "-", "--both-strands", stdin="guu\n")[0], "r\t0\t3\t1\t0\t-\n")
        self.refused("--both-strands is for nucleotides", "locate", self.write("p.fa", ">p\nMEK\n"), "r.fq", "--both-strands")

    def test_reads_are_answered_while_more_are_to_come(self):
        with subprocess.Popen([SAPQ, "locate", "g.fa", "-"], cwd=self.folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
            process.stdin.write(fastq([("a", self.records[3][1])] * 1100).encode())
            process.stdin.flush()
            self.assertEqual(process.stdout.readline(), b"three\t0\t30\ta\t0\t+\n")
            process.communicate()

    def test_a_fault_in_the_reads_is_named_and_those_before_it_are_answered(self):
        out, err = self.sapq("locate", "g.fa", self.write("cut.fq", fastq(self.reads) + "@cut\nACGT\n+\n@"), "--threads", "2", status=2)
        self.assertEqual((out, "cut.fq" in err), (naive(self.records, self.reads), True))
        self.refused("samtools fasta", "locate", "g.fa", self.write("r.bam", gzip.compress(b"BAM\1")))
        self.refused("cannot hold both", "locate", "-", "-")
        self.refused("does not answer locate", "locate", "g.fa", "r.fq", "--index", "wavelet")
        self.refused("--max-hits", "locate", "g.fa", "r.fq", "--max-hits", "0")
        self.refused("No such file", "locate", "g.fa", "absent.fq")
        self.assertIn("No space left", self.call("sh", "-c", f"'{SAPQ}' locate g.fa r.fq --threads 2 >/dev/full", status=1)[1])


class Small(Case):
    HIT = "c\t6\t12\t{}\t0\t+\n"

    def setUp(self):
        super().setUp()
        self.write("r.fa", ">c\nGGATCCATTG\nCAAGTCTTAG\n")
        self.sapq("index", "r.fa", "--out", "r.sapq")

    def locate(self, text, reads, *flags):
        return self.sapq("locate", text, "-", *flags, stdin=reads)[0]

    def test_a_reference_may_come_from_a_pipe_or_under_any_name(self):
        records = (self.folder / "r.fa").read_bytes()
        for name, stdin in [("-", records), (self.write("r.fa.masked", records), b"")]:
            self.assertEqual(self.sapq("locate", name, self.write("reads", "ATTGCA"), stdin=stdin)[0], self.HIT.format(1))

    def test_what_is_no_reference_is_refused(self):
        self.write("reads", "A")
        for contents, cause in [("", "no symbol"), ("\n", "no symbol"), (">c\n", "no symbol"), ("c\t20\t3\t10\t11\n", ".fai"),
                                ("GGATCCATTG\nCAAGTCTTAG\n", "no FASTA header")]:
            self.refused(cause, "index", self.write("t", contents), "--out", "i")
            self.refused(cause, "locate", "t", "reads")
            self.sapq("index", "t", "--out", "i", "--format", "raw")
        self.refused("no FASTA header", "locate", "t", "reads", "--keep", "ACGT")
        self.assertEqual(self.locate(self.write("c", "GGATCCATTGCA\r\n"), "attgca"), self.HIT.format(1))

    def test_reads_in_a_table_or_cut_short_are_refused(self):
        for reads, cause in [("a\tATTGCA\tIIIIII", "not one sequence"), ("id,seq\na,ATTGCA", "not one sequence"), ("a ATTGCA", "not one sequence"),
                             ("ATTGCA 12", "not one sequence"), ("'ATTGCA'", "double quotes"), ("@r\nATTGCA", "truncated")]:
            for text in ["r.sapq", "random(n=99)"]:
                out, err = self.sapq("locate", text, "-", stdin=reads, status=2)
                self.assertEqual((out, cause in err), ("", True), err)
        self.assertEqual(self.locate("r.sapq", "a,b\nATTGCA", "--reads-format", "lines"), self.HIT.format(2))
        self.assertEqual(self.locate("r.sapq", "# number=2 length=6 file=r\nCCCCCCATTGCA"), self.HIT.format(2))

    def test_t_and_u_are_one_base_and_n_matches_nothing(self):
        self.write("rna.fa", ">c\nGGAUCCAUUGCANNNNAG\n")
        for text in ["r.sapq", "rna.fa"]:
            out, err = self.sapq("locate", text, "-", stdin="AUUGCA\nATTGCA\nN\nCANN\n")
            self.assertEqual((out, "2 reads held N or other codes" in err), (self.HIT.format(1) + self.HIT.format(2), True))
        self.sapq("index", self.write("both.fa", ">c\nGGATCCATUGCA\n"), "--out", "both.sapq")
        self.assertEqual(self.locate("both.sapq", "AUUGCA\nATTGCA\n"), self.HIT.format(1) + self.HIT.format(2))
        self.assertEqual(self.sapq("query", "both.sapq", stdin="count ATUGCA")[0], "1\n")
        self.refused("both T and U", "locate", self.write("raw", "ACGTU"), "r.fa")
        self.assertEqual(self.locate(self.write("protein.fa", ">c\nMEKACGNTUNNP\n"), "NTUNNP\nNTTNNP\n"), self.HIT.format(1))

    def test_the_hits_of_two_records_or_reads_of_one_name_are_never_alike(self):
        for records in [">a\nAC\n>b\nA\n>a\nGT\n", ">a one\nAC\n>a two\nGT\n"]:
            self.refused("several records named 'a'", "locate", self.write("d.fa", records), "r.fa")
            self.refused("several records named 'a'", "index", "d.fa", "--out", "d.sapq")
            self.sapq("index", "d.fa", "--out", "d.sapq", "--only", "count")
            self.refused("several records named 'a'", "locate", "d.sapq", "r.fa")
        others = "".join(f">{number}\nCCCCCC\n" for number in range(3000))
        self.assertEqual(self.locate("r.sapq", f">r 1:N\nATTGCA\n>r 2:N\nATTGCA\n{others}>r\nATTGCA\n", "--threads", 2),
                         "".join(self.HIT.format(name) for name in ["r", "r#2", "r#3003"]))

    def test_a_saved_index_is_no_text_in_any_format(self):
        self.refused("--format does not apply", "locate", "r.sapq", "-", "--format", "u16")
        for form in ["raw", "raw-as-is", "u16", "u16-as-is"]:
            self.refused("is a saved index", "export", "sa", "r.sapq", "--format", form, "--out", "sa")
        self.refused("is a saved index", "locate", "r.sapq", "r.sapq", "--reads-format", "lines")
