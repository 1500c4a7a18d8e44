import bz2
import gzip
import io
import itertools
import lzma
import random
import struct
import subprocess
import tarfile
import zipfile
import zlib

from support import BRIEF_SWEEP, SAPQ, Case

FASTA = ">one first\nACGTN\nGGCA\n>two\nTTAC\n"
FASTQ = "@one\nACGTN\nGGCA\n+\n@IIII\n+III\n@two\nTTAC\n+two\n;;>I\n"
TEXT = b"ACGTNGGCA$TTAC"


def zstd(data, *flags):
    return subprocess.run(["zstd", "-q", *flags], input=data, capture_output=True, check=True).stdout


def lz4(data, *flags):
    return subprocess.run(["lz4", "-q", *flags], input=data, capture_output=True, check=True).stdout


def tar_of(members, form=tarfile.PAX_FORMAT):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w", format=form) as archive:
        for name, data in members.items():
            entry = tarfile.TarInfo(name)
            entry.size, entry.type = len(data), tarfile.DIRTYPE if name.endswith("/") else tarfile.REGTYPE
            archive.addfile(entry, io.BytesIO(data))
    return packed.getvalue()


def zip_of(members, method=zipfile.ZIP_DEFLATED):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", method) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return packed.getvalue()


def bgzip_block(data):
    packer = zlib.compressobj(wbits=-15)
    body = packer.compress(data) + packer.flush()
    return (b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0" + struct.pack("<H", len(body) + 25) + body +
            struct.pack("<II", zlib.crc32(data), len(data)))


PACKERS = {"gz": gzip.compress, "xz": lzma.compress, "bz2": bz2.compress, "zst": zstd}
CONTAINERS = {"tar": tar_of, "tar.gz": lambda members: gzip.compress(tar_of(members, tarfile.GNU_FORMAT)), "zip": zip_of,
              "ZIP": lambda members: zip_of(members, zipfile.ZIP_STORED)}


class Texts(Case):
    def assert_text(self, expected, data, *flags, stdin=b""):
        """The whole text occurs once, and there are no more suffixes than its own."""
        pattern = "".join(f"\\x{byte:02x}" for byte in expected)
        self.write("queries", f'report "{pattern}" "{pattern}\\x00"\ninterval ""\n')
        out, err = self.sapq("query", "--index", "plain", "--input", "queries", *flags, data, stdin=stdin)
        self.assertEqual(out, f"{0 if expected else ''}\n0 {len(expected)}\n")
        return err

    def refused_file(self, cause, name, contents, *flags, **options):
        self.refused(cause, "query", "--index", "plain", *flags, self.write(name, contents), **options)


class Reading(Texts):
    def test_records_in_any_encoding_and_line_end(self):
        for ending, records in [("fa", FASTA), ("FASTQ", FASTQ)]:
            for mark, encoding in [("", "utf-8"), ("\ufeff", "utf-8"), ("\ufeff", "utf-16-le"), ("\ufeff", "utf-16-be")]:
                for end in ["\n", "\r\n", "\r"]:
                    self.assert_text(TEXT, self.write("t", (mark + records.replace("\n", end)).encode(encoding)))
            for unmarked in ["utf-16-le", "utf-16-be"]:
                self.refused_file("line ", f"t.{ending}", records.encode(unmarked))
                self.refused_file("line ", "t", records.encode(unmarked))

    def test_utf_16_of_many_blocks(self):
        bases = "".join(random.Random(1).choices("ACGT", k=100))
        self.assert_text("$".join([bases] * 999).encode(), self.write("t", (f">{'𝄞é' * 20}\n{bases}\n" * 999).encode("utf-16")))

    def test_untidy_records(self):
        for records in [FASTA.lower(), FASTA.replace("\n", " \t\n\n"), FASTA[:-1], ";old\n" + FASTA + ";end",
                        ">empty\n" + FASTA + ">last", FASTA.replace("GGCA", ";note\nGG CA"),
                        FASTA.replace(">two", "\ufeff>two"), FASTA.replace(">two", "--\n>two") + "--", "# x\n" * 3000 + FASTA]:
            self.assert_text(TEXT, self.write("t", records))
        self.assert_text(b"A-C--$GT", self.write("t", ">aligned\nA-C\n--\n>b\nGT"))
        self.assert_text(b"ACGT", self.write("t.Fna", ";the oldest form\nACGT"))
        for records in [FASTQ.lower(), FASTQ.replace("\n", " \n\n"), FASTQ[:-1], ";note\n@e\n\n+\n\n" + FASTQ,
                        FASTQ.replace("@two", "--\n@two"), FASTQ.replace(";;>I", "--\n--")]:
            self.assert_text(TEXT, self.write("t", records))
        self.assert_text(b"", self.write("t.fa", ""))

    def test_a_line_end_split_between_two_reads(self):
        bases = bytes(random.Random(1).choices(b"ACGT", k=140_000))
        for header in range(6):
            lines = [b">" + b"x" * header] + [bases[at:at + 4] for at in range(0, len(bases), 4)]
            self.assert_text(bases, self.write("t.fa", b"\r\n".join(lines)))
        for length in range(2**17 - 8, 2**17 - 2):
            self.assert_text(bases[:length] + b"$AC", self.write("t.fa", b">a\n" + bases[:length] + b"\n--\n>b\nAC"))

    def test_archives_of_one_or_several_streams(self):
        for ending, pack in PACKERS.items():
            records = FASTA.encode()
            self.assert_text(TEXT, self.write(f"t.fa.{ending}", pack(records)))
            self.assert_text(TEXT, self.write(f"t.fa.{ending}", pack(records[:14]) + pack(records[14:])))
            self.assert_text(TEXT, "-", stdin=pack(records))
            self.assert_text(b"\0\r\n\xff", self.write("no-ending", pack(b"\0\r\n\xff")))
            self.assert_text(b"", self.write("nothing", pack(b"")))
        self.assert_text(TEXT, self.write("t.fa.bgz", b"".join(map(bgzip_block, [records[:9], records[9:], b""]))))

    def test_a_truncated_archive_is_never_a_shorter_text(self):
        data = bytes(random.Random(1).choices(b"ACGT", k=300_000))
        for pack in PACKERS.values():
            whole = pack(data)
            for cut in [whole[:5], whole[:11], whole[:len(whole) // 2], whole[:-5], whole[:-1], whole + whole[:3],
                        whole + whole[:40], whole + b"junk", whole + b"?" + whole[1:]]:
                self.refused_file("truncated or corrupt", "t", cut)
            self.refused_file("truncated or corrupt", "t", whole[:9000] + bytes([whole[9000] ^ 4]) + whole[9001:])
            self.refused("truncated or corrupt", "export", "text", "-", "--out", "-", stdin=whole + b"?" + whole[1:])
            self.refused_file("as its name promises", "t.gz", b"?" + whole[1:])
        self.assert_text(TEXT, self.write("unpacked-by-a-browser.fa.gz", FASTA))
        self.refused_file("truncated", "t.fa.gz", b"")
        self.refused_file("truncated", "t.xz", b"\xfd")
        self.refused_file("end marker", "t", bgzip_block(b"ACGT"))

    def test_bad_records_are_refused_with_their_line(self):
        self.refused_file("line 1: expected a FASTA header", "t", FASTQ, "--format", "fasta")
        self.refused_file("line 1: expected a FASTA header", "t.fa", "?" + FASTA[1:])
        self.refused_file("line 1: expected a FASTA header", "t", "GGCA\n>the rest of a cut file\nACGTACGTACGT\n")
        self.refused_file("line 4: expected a FASTA header", "t", ">a\nAC\n--\nGT\n")
        self.refused_file("name is too long", "t", ">" + "x" * 65537 + "\nAC\n")
        self.refused_file("line 2: '>'", "t.fa", ">a\nACGT>b\nAC\n")
        self.refused_file("truncated", "t.fq", FASTQ[:-3])
        self.refused_file("line 5: the record's quality", "t.fq", "@a\nACGT\n+\nIII\n@b\nAC\n+\nII\n")
        self.refused_file("UTF-16", "t.fa", FASTA.encode("utf-16")[:-1])

    def test_a_raw_file_is_never_altered(self):
        for raw in [b"\xef\xbb\xbfa\r\nb \n", "ab\n".encode("utf-16"), bytes(range(256)), b"BZ", b"\x1f", b"BZh9 is text", b"]\0\0\x80\0 is no lzma", b"PK", b"P*M",
                    bytes(2000) + b"x", b"@echo off\nset x=1\n", b"# title\n", b">\2\3\n"]:
            self.assertEqual(self.assert_text(raw, self.write("t", raw)), "")
            self.assert_text(raw, "-", stdin=raw)

    def test_records_are_known_by_their_contents_unless_the_format_says_raw(self):
        for records in [FASTA.encode(), FASTQ.encode(), FASTA.encode("utf-16")]:
            for name in ["t.fa.masked", "t.fa", "t.fq"]:
                self.assert_text(TEXT, self.write(name, records))
            self.assertEqual(self.assert_text(records, "t.fa", "--format", "RAW"), "")
        self.refused_file("--format raw takes its bytes", "t", "> You wrote:\nHello, world\n")

    def test_keep_comes_before_length(self):
        self.assert_text(b"ACGT$G", self.write("t.fa", FASTA), "--keep", "acgt", "--length", "6")
        self.assert_text(b"a$a", self.write("t", "aAa"), "--keep", "a", "--length", "1M")

    def test_reading_stops_at_the_limit_on_n(self):
        limit = {"SAPQ_MAX_N": "1000"}
        endless = gzip.compress(b">a\n" + b"A" * 10_000_000)[:-20]
        self.refused_file("largest n that works here is 1000", "t.fa.gz", endless, env=limit)
        self.refused_file("largest n that works here is 1000", "t", b"a" * 1001, env=limit)
        self.sapq("query", "--index", "plain", "--length", "1000", "t", env=limit)
        with open(self.folder / "sparse", "wb") as sparse:
            sparse.truncate(2**36)
        self.refused("largest n that works", "query", "--index", "plain", "sparse")
        for n in ["34359738369", "2^63", "2^64"]:
            self.refused("largest that works is 34359738368", "query", "--index", "plain", f"random(n={n})")

    def test_generators_make_what_they_say(self):
        self.assert_text(b"abaababaabaab", "fibonacci(n=13)")
        self.assert_text(b"aaaa", "ALL-EQUAL(n=4)")
        self.assert_text(b"CATCATC", "periodic(n=9,root=CAT)", "--length", "7")
        self.assertEqual(self.sapq("query", "--index", "plain", "gap(n=100,run=30)", stdin="report N O")[0].split(),
                         [str(position) for position in range(35, 65)])

    def test_a_dataset_is_read_from_the_cache_or_is_refused(self):
        self.write("cache/bowtie-examples/usr/share/doc/bowtie/examples/genomes/NC_008253.fna.gz", gzip.compress(FASTA.encode()))
        out, _ = self.sapq("query", "--index", "plain", "ecoli", stdin='interval ""', env={"SAPQ_CACHE": "cache"})
        self.assertEqual(out, "0 13\n")
        out, _ = self.sapq("export", "text", "ecoli", "--separator", "$", "--out", "-", env={"SAPQ_CACHE": "cache"})
        self.assertEqual(out, TEXT.decode())


class Archives(Texts):
    def test_rare_forms_are_refused_with_the_pipe_that_reads_them(self):
        alone = lzma.compress(b"text", lzma.FORMAT_ALONE)
        for pipe, packed in [("xz -dc", alone), ("xz -dc", alone[:5] + struct.pack("<Q", 4) + alone[13:]), ("lz4 -dc", lz4(b"text")),
                             ("lz4 -dc", lz4(b"text", "-l")), ("zstd -dc --long=31", zstd(b"text", "--long=31")),
                             ("xz -dc", lzma.compress(bz2.compress(b"text")))]:
            self.refused_file(f"`{pipe} FILE`", "t", packed)

    def test_a_server_may_gzip_a_file_again_but_not_without_end(self):
        for ending, pack in PACKERS.items():
            self.assert_text(TEXT, self.write(f"t.fa.{ending}.gz", gzip.compress(pack(FASTA.encode()))))
            self.refused_file("truncated or corrupt", "t", gzip.compress(pack(b"text" * 9)[:-2]))
        packed = b"text"
        for _ in range(5):
            packed = gzip.compress(packed)
        self.refused_file("more than 4 times", "t", packed)

    def test_an_empty_stream_or_padding_ends_nothing(self):
        for pack in PACKERS.values():
            self.assert_text(b"text", self.write("t", pack(b"") + pack(b"te") + pack(b"") + pack(b"") + pack(b"xt") + pack(b"")))
            self.refused_file("truncated or corrupt", "t", pack(b"") + b"?" + pack(b"text")[1:])
        for pack in [gzip.compress, lzma.compress, bz2.compress]:
            self.assert_text(b"text", self.write("t", pack(b"text") + bytes(2**18)))

    def test_a_format_as_is_unpacks_nothing(self):
        for flags in [[], ["--format", "raw"], ["--format", "u16"]]:
            self.refused_file("truncated or corrupt", "t", b"\x1f\x8b\x08\x01", *flags)
        self.assertEqual(self.sapq("query", "t", "--index", "plain", "--format", "u16-as-is", stdin="extract 0 2")[0], "35615,264\n")
        for pack in PACKERS.values():
            self.assert_text(pack(b"text"), self.write("t.fa.gz", pack(b"text")), "--format", "raw-as-is")

    def test_no_flipped_bit_and_no_cut_of_a_zip_loses_a_member(self):
        whole = zip_of({"a.fa": b">a\nAC", "b.fa": b">b\nGT"})
        spoiled = [whole[:at] + bytes([whole[at] ^ 1 << at % 8]) + whole[at + 1:] for at in range(len(whole))]
        for contents in spoiled + [whole[:at] for at in range(4, len(whole), 5)]:
            done = subprocess.run([SAPQ, "export", "text", self.write("t.zip", contents), "--out", "-"], cwd=self.folder, capture_output=True)
            self.assertIn((done.returncode, done.stdout), [(2, b"")] + [(0, b"AC$GT")] * (len(contents) == len(whole)), contents)
        self.refused("truncated or corrupt", "export", "text", "-", "--out", "-", stdin=whole[:-30])
        self.refused_file("truncated or corrupt", "t.zip", zip_of({"a.fa": FASTA, "n_.fa": FASTA}).replace(b"n_.fa", b"._.fa", 1))
        self.refused_file("truncated or corrupt", "t.zip", zip_of({"a": FASTA, "b": ">b\nGT"}, zipfile.ZIP_STORED).replace(b">b", b"?b"))

    def test_zips_as_the_zip_program_makes_them(self):
        self.write("a.fa", FASTA)
        self.write("x.txt", "text")
        self.write("noise.fa", ">n\n" + "".join(random.Random(1).choices("ACGT", k=400_000)))
        (self.folder / "link").symlink_to("x.txt")
        self.call("sh", "-ec", "zip -qy link.zip link x.txt; zip -q -s 1m one.zip a.fa; zip -q -fz wide.zip a.fa; zip -q - a.fa | cat >piped.zip;"
                               "zip -q -Z bzip2 - noise.fa | cat >bzip2.zip; zip -q -s 64k parts.zip noise.fa")
        self.refused("link.zip: link is a link", "query", "--index", "plain", "link.zip")
        for name in ["one.zip", "wide.zip", "piped.zip"]:
            self.assert_text(TEXT, name)
            self.assert_text(TEXT, "-", stdin=(self.folder / name).read_bytes())
        self.assertEqual(len(self.sapq("export", "text", "bzip2.zip", "--out", "-")[0]), 400_000)
        for part in ["parts.z01", "parts.zip"]:
            self.refused("zip -s 0", "query", "--index", "plain", part)

    def test_a_linked_member_of_a_tar_is_refused(self):
        self.write("a.fa", FASTA)
        self.call("sh", "-ec", "ln a.fa hard.fa; ln -s a.fa soft; tar cf hard.tar a.fa hard.fa; tar cf soft.tar a.fa soft")
        for name in ["hard.tar", "soft.tar"]:
            self.refused("is a link", "query", "--index", "plain", name)

    def test_a_method_that_cannot_be_read_is_named(self):
        packed = bytearray(zip_of({"a.fa": FASTA}))
        packed[8] = packed[packed.index(b"PK\1\2") + 10] = 9
        self.assertRegex(self.sapq("query", "--index", "plain", self.write("t.zip", bytes(packed)), status=2)[1], "deflation-64-bit.*7z x")
        for method in [zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA]:
            self.assert_text(TEXT, self.write("t.zip", zip_of({"a.fa": FASTA}, method)))

    def test_zstd_with_skippable_frames(self):
        for number in range(16):
            frame = struct.pack("<II", 0x184D2A50 + number, number**5) + bytes(number**5)
            self.assert_text(b"text", self.write("t", frame + frame + zstd(b"te") + frame + zstd(b"xt")))
        self.assert_text(b"", self.write("t", frame))
        self.refused_file("truncated", "t", frame[:-1])

    def test_bgzip_and_gzip_in_one_file(self):
        whole = bgzip_block(b"AC") + bgzip_block(b"")
        self.assert_text(b"ACGT", self.write("t", whole + gzip.compress(b"GT")))
        self.assert_text(b"GTAC", self.write("t", gzip.compress(b"GT") + whole))
        for cut in [bgzip_block(b"AC") + gzip.compress(b"GT"), gzip.compress(b"GT") + bgzip_block(b"AC")]:
            self.refused_file("end marker", "t", cut)

    def test_the_records_of_a_zip_or_tar_are_read_in_order_and_named(self):
        members = {"d/": b"", "README": b"hello", "d/z.txt": b">z\nac", "d/z.fai": b"z\t2\t3\t2\t3\n", "d/._z.fa": b"\0\5", "é.fq.gz": gzip.compress(b"@a\nGT\n+\nII\n")}
        for ending, pack in CONTAINERS.items():
            self.assertRegex(self.assert_text(b"AC$GT", self.write(f"t.{ending}", pack(members))), "in order: d/z.txt, é.fq.gz\n.*left out.*README, d/z.fai")
            self.assert_text(b"AC$G", "-", "--length", "4", stdin=pack(members))
            self.refused_file("b looks like GenBank", "t", pack({**members, "b": b"LOCUS       X"}))

    def test_else_its_only_file_and_else_nothing(self):
        long = bytes(random.Random(1).choices(b"ab", k=300_000))
        for ending, pack in CONTAINERS.items():
            for name, stdin in [(self.write(f"t.{ending}", pack({"d/": b"", "d/x.txt": long})), b""), ("-", pack({"d/x.txt": long}))]:
                self.assertIn("its only file, d/x.txt", self.assert_text(long, name, stdin=stdin))
            self.assert_text(TEXT, self.write(f"t.fa.{ending}", pack({"x": FASTA.encode()})))
            self.assert_text(TEXT, self.write("t", pack({"x": FASTA.encode()})), "--format", "fasta")
        self.assert_text(TEXT, self.write("t", zip_of({"x.tar": tar_of({"a": b"", "x.fa": FASTA.encode()})})))
        for pack in [tar_of, zip_of]:
            packed = pack({"a": b"1", "b": b"2"})
            self.refused_file("an archive of 2 files", "t", packed)
            self.refused("an archive of 2 files", "export", "text", "-", "--out", "-", stdin=packed)

    def test_format_raw_unpacks_neither_these_nor_lz4_and_lzma(self):
        members = {"a.fa": FASTA.encode()}
        for packed in [tar_of(members), zip_of(members), lz4(b"text"), lzma.compress(b"text", lzma.FORMAT_ALONE)]:
            self.assertEqual(self.assert_text(packed, self.write("t", packed), "--format", "raw"), "")
        self.assert_text(tar_of(members), self.write("t", gzip.compress(tar_of(members))), "--format", "raw")

    def test_a_damaged_zip_or_tar_is_never_a_shorter_text(self):
        members = {"a.fa": b">a\n" + b"ACGT" * 100, "b.fa": b">b\n" + b"GGCA" * 100}
        tar, stored = tar_of(members), zip_of(members, zipfile.ZIP_STORED)
        for cut in [tar[:300], tar[:600], tar[:1024], tar[:1100], gzip.compress(tar)[:-2], stored[:20], stored[:200], stored[:stored.index(b"PK\3\4", 4)],
                    stored.replace(b"GGCAG", b"GGCAT", 1), b"?" + tar[1:], tar + tar]:
            self.refused_file("truncated or corrupt", "t", cut)

    def test_lists_and_patterns_come_in_them_too(self):
        self.assertEqual(self.sapq("query", "--index", "scan", self.write("w.zip", zip_of({"w": b"ab\nba\n"})), stdin="select b 0")[0], "1\n")
        row, = self.bench("periodic(n=10)", ["plain"], "count", "--patterns", self.write("p.tar", tar_of({"a.fa": b">a\nAC", "b.fa": b">b\nCC"})))
        self.assertEqual(row["items"], "2.5")


class Surprises(Texts):
    def ask(self, data, lines, *flags, index="plain"):
        return self.sapq("query", "--index", index, *flags, data, stdin=lines)

    def test_foreign_formats_are_refused_with_a_way_to_convert_them(self):
        for contents, words in [(b"LOCUS       X 4 bp\n", "GenBank.*seqret"), ("\nID   X; SV 1".encode("utf-16"), "EMBL"), (b"@HD\tVN:1.6\nr\n+", "SAM.*samtools"),
                                (b"r\t0\tc\t1\t60\t4M\t*\t0\t0\tACGT\tIIII", "SAM"), (bgzip_block(b"BAM\1x") + bgzip_block(b""), "BAM.*samtools"),
                                (b"C'A\x1a\0", "2bit.*twoBitToFa"), (b"c\t20\t3\t10\t11\r\n", ".fai index"), (b"\x93NUMPY\1\0", "NumPy.*tofile")]:
            self.write("t", contents)
            for words_before in [["query", "--index", "plain"], ["query", "--index", "scan"], ["locate", "random(n=9)"],
                                 ["bench", "--data", "random(n=9)", "--index", "plain", "--query", "count", "--patterns"]]:
                self.assertRegex(self.sapq(*words_before, "t", status=2)[1], f"^sapq: t looks like [^\n]*{words}[^\n]*\n$")
            self.assertEqual(self.ask("t", "", "--format", "raw")[1], "")

    def test_patterns_are_folded_wherever_the_text_was(self):
        self.assertEqual(self.ask(self.write("a.fa", ">a\nacgt"), "interval acgt\ncount Cg\nreport c t"), ("0 1\n1\n1 2\n", ""))
        self.assertEqual(self.ask(self.write("a.txt", "ACGT"), "count acgt")[0], "0\n")

    def test_the_form_of_the_text_decides_the_case_of_patterns_from_any_file(self):
        header = b"# number=2 length=3 file=t forbidden=\n"
        for name, contents in [("p.fa", ">a\nssi\n>b\nSSI\n"), ("p.fq", "@a\nssi\n+\nIII\n@b\nSSI\n+\nIII\n"), ("p", header + b"ssiSSI"),
                               ("p", b"\xef\xbb\xbf" + header.replace(b"\n", b"\r\n") + b"ssiSSI\r\n")]:
            for data, items in [(self.write("t", "mississippi"), "1"), (self.write("t.fa", ">t\nmississippi"), "2")]:
                self.assertEqual(self.bench(data, ["plain"], "count", "--patterns", self.write(name, contents))[0]["items"], items)
        self.refused("iconv", "bench", "--data", "t", "--index", "plain", "--query", "count", "--patterns", self.write("p", (header.decode() + "ssiSSI").encode("utf-16")))

    def test_a_separator_that_can_occur_in_the_text_is_refused(self):
        for flags in [["a"], ["Z"], ["*"], ["-"], ["\\x41"], ["n", "--keep", "ACGTN"], ["A", "--keep", "acgt"]]:
            self.refused_file("can occur in a sequence", "t.fa", FASTA, "--separator", *flags)
        self.assert_text(b"ACGTNGGCANTTAC", "t.fa", "--separator", "N", "--keep", "ACGT")

    def test_a_match_spans_two_records_only_if_they_are_joined(self):
        self.write("t.fa", ">none\n>a\nAC\n>n\nNN\n>b\nGT\n>last\n")
        for data in ["t.fa", self.write("gap.fa", ">a\nNNACNN\nNNGTN\n"), self.write("raw", "NACNNGT\n")]:
            self.assert_text(b"AC$GT", data, "--keep", "ACGT")
            self.assertEqual(self.ask(data, "count CG", "--keep", "ACGT")[0], "0\n")
            self.assertEqual(self.ask(data, "count CG", "--keep", "ACGT", "--joined")[0], "1\n")
            self.assert_text(b"AC#GT", data, "--keep", "ACGT", "--separator", "#")
        self.refused_file("name another --separator", "raw", "a$b.", "--keep", "ab$")
        self.refused("either joined or parted", "query", "--index", "plain", "t.fa", "--joined", "--separator", "#")
        self.write("s.ini", BRIEF_SWEEP + "data = t.fa\nindex = plain\nquery = sa\n[parted]\ntitle = by default\n[joined]\njoined = yes\n")
        self.sapq("sweep", "s.ini", "--out", "out")
        self.assertEqual([(cell["n"], cell.get("joined")) for cell in self.cells()], [(8, None), (6, "yes")])
        self.assert_text(b"AC\0NN\0", "t.fa", "--separator", "\\x00", "--length", "6")
        self.assert_text(b"AC$GT", self.write("t.zip", zip_of({"a.fa": b">a\nAC", "b.fq": b"@b\nGT\n+\nII"})), "--separator", "$")
        self.assertEqual(self.bench("t.fa", ["plain"], "sa", "--separator", "#")[0]["n"], "8")
        self.refused_file("not one byte", "t.fa", "", "--separator", "##")
        self.refused_file("not read as either", "t", "AC", "--separator", "#")

    def test_keep_says_what_went_and_what_never_occurs(self):
        err = self.assert_text(b"ACG$ACG", self.write("t.fa", ">r\nACGU ACGU\n"), "--keep", "ACGT")
        self.assertRegex(err, r"dropped 2 of 8 symbols \(25%\), most often 'U'\n.*never occurs in the text: 'T'\n$")
        self.refused("no ranges", "query", "--index", "plain", "t.fa", "--keep", "A-Z")
        self.assertEqual(self.assert_text(b"ACGUACGU", "t.fa", "--keep", "acgu"), "")

    def test_a_file_that_hides_a_dataset_or_generator_draws_one_warning(self):
        for name in ["ecoli", "RANDOM", "random(n=5)"]:
            self.assertEqual(self.assert_text(b"x", self.write(name, "x")).count("is read as the file"), 1)
            self.assertEqual(self.assert_text(b"x", f"./{name}"), "")
        self.write("in/fibonacci", "x")
        self.assertIn("not as the generator", self.sapq("sweep", self.write("in/s.ini", "data = fibonacci\nindex = plain\nquery = sa"), "--dry-run")[1])

    def test_a_word_list_of_columns_odd_quotes_or_records_is_refused(self):
        for contents, cause in [("ab,5\nab,3\n", "columns"), ("ab;5\n", "columns"), ("'ab' 5\n'ba' 3\n", "double quotes"), (">a\nAC\n", "FASTA")]:
            self.refused(cause, "query", "--index", "scan", self.write("w", contents))
            self.assertEqual(self.ask("w", 'rank "" 1', "--format", "raw", index="scan")[0], "1\n")
        self.assertEqual(self.ask(self.write("w", '"ab,5"\n"ab,3"\n'), "", index="scan")[1], "")
        self.assertEqual(self.ask(self.write("w", b"A\0C\0"), r"select A\x00 0", index="scan")[0], "0\n")

    def test_a_string_in_odd_quotes_is_an_error(self):
        self.write("t", "'ab' it's")
        for line in ["count 'ab'", "count “ab”", "empty a ‘b’", 'count “ab"']:
            out, err = self.sapq("query", "--index", "plain", "t", stdin=line, status=2)
            self.assertEqual((out, "line 1: only straight double quotes" in err), ("error\n", True))
        self.assertEqual(self.ask("t", "count \"'ab'\"\ncount '\ncount it's"), ("1\n3\n1\n", ""))
        self.refused("straight double", "bench", "--data", "t", "--index", "plain", "--query", "count", "--patterns", self.write("p", "'ab'"))

    def test_patterns_that_are_no_sequences_are_refused_for_a_text_of_them(self):
        self.write("p", "id,seq\na,ACGT\n")
        for command in ["bench", "profile"]:
            self.refused("p, line 1: the text is of sequences", command, "--data", "random(n=99)", "--index", "plain", "--query", "count", "--patterns", "p")
        self.assertEqual(self.bench(self.write("t", "id,seq"), ["plain"], "count", "--patterns", "p")[0]["items"], "0.5")

    def test_messages_name_the_cause(self):
        for contents, cause in [("cafe\ncafé\n", "counted in bytes"), ("ab,5\nab,12\n", "looks like columns")]:
            self.refused(cause, "query", "--index", "scan", self.write("w", contents))
        for name in ["genome (1).fa", "random (1).fa", "reads (2)"]:
            self.refused(f"sapq: cannot read {name}: No such file", "query", "--index", "plain", name)
        self.refused("is a list", "query", "--index", "plain, minimizer", "random")
