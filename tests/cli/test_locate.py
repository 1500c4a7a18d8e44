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


def naive(records, reads, both=False, keep=None):
    lines = []
    for read_name, read in reads:
        read = read.upper()
        strands = [("+", read)] + [("-", read.translate(COMPLEMENT)[::-1])] * both
        for name, text in records:
            hits = sorted((match.start(), sign) for sign, pattern in strands if pattern and set(pattern) <= set(keep or pattern)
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
        for flags, keep in [([], None), (["--keep", "ACGT"], "ACGT"), (["--separator", "#", "--index", "fm"], None)]:
            self.sapq("index", "g.fa", "--out", "g.sapq", *flags)
            for both in [False, True]:
                expected = naive(self.records, self.reads, both, keep)
                out, err = self.sapq("locate", "g.sapq", "r.fq", "--check", *["--both-strands"] * both)
                self.assertEqual(out, expected)
                found = len({line.split()[3] for line in expected.splitlines()})
                self.assertIn(f"2505 reads: {found} found, {2505 - found} not found; {expected.count(chr(10))} hits", err)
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
        reads = [read for read in self.reads[:40] if read[1]]
        expected = naive(self.records, reads)
        self.write("r.fa.gz", gzip.compress(fasta(reads).replace("\n", "\r\n").encode()))
        with zipfile.ZipFile(self.folder / "r.zip", "w") as archive:
            archive.writestr("a.fq", fastq(reads[:9]))
            archive.writestr("b.fa", fasta(reads[9:]))
        for name, stdin in [("r.fa.gz", ""), ("r.zip", ""), ("-", fastq(reads)), ("-", fasta(reads))]:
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
        self.refused("'E', which has no complement", "locate", self.write("p.fa", ">p\nMEK\n"), "r.fq", "--both-strands")

    def test_reads_are_answered_while_more_are_to_come(self):
        with subprocess.Popen([SAPQ, "locate", "g.fa", "-"], cwd=self.folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
            process.stdin.write(fastq([("a", "R")] * 1100).encode())
            process.stdin.flush()
            self.assertEqual(process.stdout.readline(), b"two\t591\t592\ta\t0\t+\n")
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
        self.assertIn("several records named 'a'", self.sapq("locate", self.write("d.fa", ">a\nAC\n>a\nGT\n"), "r.fq")[1])
