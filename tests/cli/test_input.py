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

from support import SAPQ, Case

FASTA = ">one first\nACGTN\nGGCA\n>two\nTTAC\n"
FASTQ = "@one\nACGTN\nGGCA\n+\n@IIII\n+III\n@two\nTTAC\n+two\n;;>I\n"
TEXT = b"ACGTNGGCATTAC"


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


PACKERS = {"gz": gzip.compress, "xz": lzma.compress, "bz2": bz2.compress, "zst": zstd, "lz4": lz4}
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
            for encoding in ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"]:
                for end in ["\n", "\r\n", "\r"]:
                    self.assert_text(TEXT, self.write(f"t.{ending}", records.replace("\n", end).encode(encoding)))

    def test_untidy_records(self):
        for records in [FASTA.lower(), FASTA.replace("\n", " \t\n\n"), FASTA[:-1], ";old\n" + FASTA + ";end",
                        ">empty\n" + FASTA + ">last", FASTA.replace("GGCA", ";note\nGG CA"),
                        FASTA.replace(">two", "\ufeff>two")]:
            self.assert_text(TEXT, self.write("t.Fna", records))
        for records in [FASTQ.lower(), FASTQ.replace("\n", " \n\n"), FASTQ[:-1], ";note\n@e\n\n+\n\n" + FASTQ]:
            self.assert_text(TEXT, self.write("t.fq", records))
        self.assert_text(b"", self.write("t.fa", ""))

    def test_a_line_end_split_between_two_reads(self):
        bases = bytes(random.Random(1).choices(b"ACGT", k=140_000))
        for header in range(6):
            lines = [b">" + b"x" * header] + [bases[at:at + 4] for at in range(0, len(bases), 4)]
            self.assert_text(bases, self.write("t.fa", b"\r\n".join(lines)))

    def test_archives_of_one_or_several_streams(self):
        for ending, pack in PACKERS.items():
            records = FASTA.encode()
            self.assert_text(TEXT, self.write(f"t.fa.{ending}", pack(records)))
            self.assert_text(TEXT, self.write(f"t.fa.{ending}", pack(records[:14]) + pack(records[14:])))
            self.assert_text(TEXT, "-", "--format", "fasta", stdin=pack(records))
            self.assert_text(b"\0\r\n\xff", self.write("no-ending", pack(b"\0\r\n\xff")))
            self.assert_text(b"", self.write("nothing", pack(b"")))
        self.assert_text(TEXT, self.write("t.fa.bgz", b"".join(map(bgzip_block, [records[:9], records[9:], b""]))))

    def test_a_truncated_archive_is_never_a_shorter_text(self):
        data = bytes(random.Random(1).choices(b"ACGT", k=300_000))
        for pack in PACKERS.values():
            whole = pack(data)
            for cut in [whole[:5], whole[:11], whole[:len(whole) // 2], whole[:-5], whole[:-1], whole + whole[:3],
                        whole + whole[:40]]:
                self.refused_file("truncated or corrupt", "t", cut)
            self.refused_file("truncated or corrupt", "t", whole[:9000] + bytes([whole[9000] ^ 4]) + whole[9001:])
        self.refused_file("truncated", "t.fa.gz", b"")
        self.refused_file("truncated", "t.xz", b"\xfd")
        self.refused_file("end marker", "t", bgzip_block(b"ACGT"))

    def test_bad_records_are_refused_with_their_line(self):
        self.refused_file("line 1: expected a FASTA header", "t.fa", FASTQ)
        self.refused_file("line 2: '>'", "t.fa", ">a\nACGT>b\nAC\n")
        self.refused_file("truncated", "t.fq", FASTQ[:-3])
        self.refused_file("line 5: the record's quality", "t.fq", "@a\nACGT\n+\nIII\n@b\nAC\n+\nII\n")
        self.refused_file("UTF-16", "t.fa", FASTA.encode("utf-16")[:-1])

    def test_a_raw_file_is_never_altered(self):
        for raw in [b"\xef\xbb\xbfa\r\nb \n", "ab\n".encode("utf-16"), bytes(range(256)), b"BZ", b"\x1f", b"BZh9 is text", b"]\0\0\x80\0 is no lzma", b"PK", b"P*M"]:
            self.assertEqual(self.assert_text(raw, self.write("t", raw)), "")
            self.assert_text(raw, "-", stdin=raw)

    def test_records_read_raw_draw_a_warning(self):
        for records in [FASTA.encode(), FASTQ.encode(), FASTA.encode("utf-16")]:
            self.assertIn("--format", self.assert_text(records, self.write("t.txt", records)))
        self.assertEqual(self.assert_text(FASTA.encode(), self.write("t.fa", FASTA), "--format", "RAW"), "")

    def test_keep_comes_before_length(self):
        self.assert_text(b"ACGTGG", self.write("t.fa", FASTA), "--keep", "acgt", "--length", "6")
        self.assert_text(b"aa", self.write("t", "aAa"), "--keep", "a", "--length", "1M")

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


class Archives(Texts):
    def test_lzma(self):
        packed = lzma.compress(FASTA.encode(), lzma.FORMAT_ALONE)
        self.assert_text(TEXT, self.write("t.fa.lzma", packed))
        self.assert_text(FASTA.encode(), "-", stdin=packed)
        self.refused_file("truncated", "t", packed[:-3])
        unusual = lzma.compress(b"text", lzma.FORMAT_ALONE, filters=[{"id": lzma.FILTER_LZMA1, "lc": 4, "dict_size": 2**16}])
        self.assert_text(b"text", self.write("t.lzma", unusual))

    def test_lzma_with_any_dictionary(self):
        packed = lzma.compress(b"text", lzma.FORMAT_ALONE)
        for size in [192 << 10, 256 << 20, 1 << 30]:
            self.assert_text(b"text", self.write("t", packed[:1] + struct.pack("<I", size) + packed[5:]))

    def test_layers_are_unpacked_alike_up_to_four(self):
        for outer, inner in itertools.product(PACKERS, repeat=2):
            self.assert_text(TEXT, self.write(f"t.fa.{inner}.{outer}", PACKERS[outer](PACKERS[inner](FASTA.encode()))))
        for ending, pack in PACKERS.items():
            packed = pack(pack(pack(pack(b"text"))))
            self.assert_text(b"text" if ending != "lz4" else packed, self.write("t", packed), "--format", "raw")
            self.refused_file("more than 4 times", "t", pack(packed))
            self.refused_file("truncated or corrupt", "t", pack(pack(b"text" * 9)[:-2]))
        self.assert_text(b"", self.write("t.gz", gzip.compress(b"")))

    def test_an_empty_stream_ends_nothing_wherever_it_falls(self):
        for pack in PACKERS.values():
            self.assert_text(b"text", self.write("t", pack(b"") + pack(b"te") + pack(b"") + pack(b"") + pack(b"xt") + pack(b"")))
        noise = random.Random(1).randbytes(2**17)
        overhead = len(lz4(noise[:130_000]) + lz4(b"")) - 130_000
        for length in range(2**17 - overhead - 2, 2**17 - overhead + 3):
            self.assert_text(noise[:length] + b"end", self.write("t", lz4(noise[:length]) + lz4(b"") + lz4(b"end")))
        self.write("a", lz4(b"half") + lz4(b""))
        self.assertEqual(self.call("sh", "-c", '(cat a; sleep 0.3; cat a) | "$0" export text - --out -', SAPQ)[0], "halfhalf")

    def test_the_first_format_of_lz4_beside_the_usual_one(self):
        long = b"ACGT" * 2_200_000
        packed = lz4(long, "-l") + lz4(b"") + lz4(b"te") + lz4(b"", "-l") + lz4(b"xt", "-l")
        self.assertTrue(self.sapq("export", "text", self.write("t", packed), "--out", "-")[0] == long.decode() + "text")
        self.refused_file("truncated or corrupt", "t", packed[:-1])

    def test_a_format_as_is_unpacks_nothing_and_the_error_names_it(self):
        for flags, named in [([], "raw-as-is"), (["--format", "raw"], "raw-as-is"), (["--format", "u16"], "u16-as-is")]:
            self.refused_file(f"--format {named} takes its bytes", "t", b"\x1f\x8b\x08\x01", *flags)
        self.assertEqual(self.sapq("query", "t", "--index", "plain", "--format", "u16-as-is", stdin="extract 0 2")[0], "35615,264\n")
        for pack in PACKERS.values():
            self.assert_text(pack(b"text"), self.write("t.fa.gz", pack(b"text")), "--format", "raw-as-is")

    def test_no_flipped_bit_and_no_cut_of_a_zip_loses_a_member(self):
        whole = zip_of({"a.fa": b">a\nAC", "b.fa": b">b\nGT"})
        spoiled = [whole[:at] + bytes([whole[at] ^ 1 << at % 8]) + whole[at + 1:] for at in range(4, len(whole))]
        for contents in spoiled + [whole[:at] for at in range(4, len(whole), 5)]:
            done = subprocess.run([SAPQ, "export", "text", self.write("t.zip", contents), "--out", "-"], cwd=self.folder, capture_output=True)
            self.assertIn((done.returncode, done.stdout), [(2, b"")] + [(0, b"ACGT")] * (len(contents) == len(whole)), contents)
        self.refused("truncated or corrupt", "export", "text", "-", "--out", "-", stdin=whole[:-30])

    def test_zips_as_the_zip_program_makes_them(self):
        self.write("a.fa", FASTA)
        self.write("x.txt", "text")
        self.write("noise.fa", ">n\n" + "".join(random.Random(1).choices("ACGT", k=400_000)))
        (self.folder / "link").symlink_to("x.txt")
        self.call("sh", "-ec", "zip -qy link.zip link x.txt; zip -q -s 1m one.zip a.fa; zip -q -fz wide.zip a.fa; zip -q - a.fa | cat >piped.zip;"
                               "zip -q -Z bzip2 - noise.fa | cat >bzip2.zip; zip -q -s 64k parts.zip noise.fa")
        self.assertIn("its only file, x.txt", self.assert_text(b"text", "link.zip"))
        for name in ["one.zip", "wide.zip", "piped.zip"]:
            self.assert_text(TEXT, name)
            self.assert_text(TEXT, "-", stdin=(self.folder / name).read_bytes())
        self.assertEqual(len(self.sapq("export", "text", "bzip2.zip", "--out", "-")[0]), 400_000)
        self.refused("zip -s 0", "query", "--index", "plain", "parts.z01")
        self.assertIn("zip -s 0", self.sapq("query", "--index", "plain", "parts.zip")[1])

    def test_a_method_that_cannot_be_read_is_named(self):
        packed = bytearray(zip_of({"a.fa": FASTA}))
        packed[8] = packed[packed.index(b"PK\1\2") + 10] = 9
        self.assertRegex(self.sapq("query", "--index", "plain", self.write("t.zip", bytes(packed)), status=2)[1], "method is Deflate64.*7z x")
        for method in [zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA]:
            self.assert_text(TEXT, self.write("t.zip", zip_of({"a.fa": FASTA}, method)))

    def test_zstd_with_skippable_frames_or_a_long_window(self):
        for number in range(16):
            frame = struct.pack("<II", 0x184D2A50 + number, number**5) + bytes(number**5)
            self.assert_text(b"text", self.write("t", frame + frame + zstd(b"te") + frame + zstd(b"xt")))
        self.assert_text(b"text", "-", stdin=frame + lz4(b"text"))
        self.assert_text(b"", self.write("t", frame))
        self.refused_file("truncated", "t", frame[:-1])
        self.assert_text(b"text", self.write("t", zstd(b"text", "--long=31")))

    def test_bgzip_and_gzip_in_one_file(self):
        whole = bgzip_block(b"AC") + bgzip_block(b"")
        self.assert_text(b"ACGT", self.write("t", whole + gzip.compress(b"GT")))
        self.assert_text(b"GTAC", self.write("t", gzip.compress(b"GT") + whole))
        for cut in [bgzip_block(b"AC") + gzip.compress(b"GT"), gzip.compress(b"GT") + bgzip_block(b"AC")]:
            self.refused_file("end marker", "t", cut)

    def test_the_records_of_a_zip_or_tar_are_read_in_order_and_named(self):
        members = {"d/": b"", "README": b"hello", "d/z.fa": b">z\nac", "d/._z.fa": b"\0\5", "é.fq.gz": gzip.compress(b"@a\nGT\n+\nII\n")}
        for ending, pack in CONTAINERS.items():
            self.assertRegex(self.assert_text(b"ACGT", self.write(f"t.{ending}", pack(members))), "in order: d/z.fa, .*fq.gz")
            self.assert_text(b"ACG", "-", "--length", "3", stdin=pack(members))

    def test_else_its_only_file_and_else_its_bytes(self):
        long = bytes(random.Random(1).choices(b"ab", k=300_000))
        for ending, pack in CONTAINERS.items():
            for name, stdin in [(self.write(f"t.{ending}", pack({"d/": b"", "d/x.txt": long})), b""), ("-", pack({"d/x.txt": long}))]:
                self.assertIn("its only file, d/x.txt", self.assert_text(long, name, stdin=stdin))
            self.assert_text(TEXT, self.write(f"t.fa.{ending}", pack({"x": FASTA.encode()})))
            self.assert_text(TEXT, self.write("t", pack({"x": FASTA.encode()})), "--format", "fasta")
        self.assert_text(TEXT, self.write("t", zip_of({"x.tar": tar_of({"a": b"", "x.fa": FASTA.encode()})})))
        for pack in [tar_of, zip_of]:
            packed = pack({"a": b"1", "b": b"2"})
            self.assertIn("of 2 files", self.assert_text(packed, self.write("t", packed)))
            self.assert_text(packed, "-", stdin=packed)

    def test_format_raw_unpacks_neither_these_nor_lz4_and_lzma(self):
        members = {"a.fa": FASTA.encode()}
        for packed in [tar_of(members), zip_of(members), lz4(b"text"), lzma.compress(b"text", lzma.FORMAT_ALONE)]:
            self.assertEqual(self.assert_text(packed, self.write("t", packed), "--format", "raw"), "")
        self.assert_text(tar_of(members), self.write("t", gzip.compress(tar_of(members))), "--format", "raw")

    def test_a_damaged_zip_or_tar_is_never_a_shorter_text(self):
        members = {"a.fa": b">a\n" + b"ACGT" * 100, "b.fa": b">b\n" + b"GGCA" * 100}
        tar, stored = tar_of(members), zip_of(members, zipfile.ZIP_STORED)
        for cut in [tar[:300], tar[:600], tar[:1024], tar[:1100], gzip.compress(tar)[:-2], stored[:20], stored[:200], stored[:stored.index(b"PK\3\4", 4)],
                    stored.replace(b"GGCAG", b"GGCAT", 1)]:
            self.refused_file("truncated or corrupt", "t", cut)

    def test_lists_and_patterns_come_in_them_too(self):
        self.assertEqual(self.sapq("query", "--index", "scan", self.write("w.zip", zip_of({"w": b"ab\nba\n"})), stdin="select b 0")[0], "1\n")
        row, = self.bench("periodic(n=10)", ["plain"], "count", "--patterns", self.write("p.tar", tar_of({"a.fa": b">a\nAC", "b.fa": b">b\nCC"})))
        self.assertEqual(row["items"], "2.5")


class Surprises(Texts):
    def ask(self, data, lines, *flags, index="plain"):
        return self.sapq("query", "--index", index, *flags, data, stdin=lines)

    def test_foreign_formats_are_named_with_a_way_to_convert_them(self):
        for name, contents, words in [("t", b"LOCUS       X 4 bp\n", "GenBank.*seqret"), ("t", b"@HD\tVN:1.6\nr\n+", "SAM.*samtools"), ("t.sam", b"r\t0", "SAM"),
                                      ("t", bgzip_block(b"BAM\1x") + bgzip_block(b""), "BAM.*samtools"), ("t", b"C'A\x1a\0", "2bit.*twoBitToFa")]:
            self.assertRegex(self.ask(self.write(name, contents), "")[1], f"^sapq: warning: [^\n]*{words}[^\n]*\n$")
            self.assertEqual(self.ask(name, "", "--format", "raw")[1], "")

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
        self.assert_text(b"ACGTGGCANTTAC", "t.fa", "--separator", "N", "--keep", "ACGT")

    def test_a_match_spans_two_records_unless_they_are_separated(self):
        self.write("t.fa", ">none\n>a\nAC\n>n\nNN\n>b\nGT\n>last\n")
        out, err = self.ask("t.fa", "count CG\ncount CG", "--keep", "ACGT")
        self.assertEqual((out, err.count("span")), ("1\n1\n", 1))
        self.assertNotIn("span", self.assert_text(b"AC#GT", "t.fa", "--keep", "ACGT", "--separator", "#"))
        self.assert_text(b"AC\0NN\0", "t.fa", "--separator", "\\x00", "--length", "6")
        self.assert_text(b"AC$GT", self.write("t.zip", zip_of({"a.fa": b">a\nAC", "b.fq": b"@b\nGT\n+\nII"})), "--separator", "$")
        self.assertEqual(self.bench("t.fa", ["plain"], "sa", "--separator", "#")[0]["n"], "8")
        self.refused_file("not one byte", "t.fa", "", "--separator", "##")
        self.refused_file("not read as either", "t", "AC", "--separator", "#")

    def test_keep_says_what_went_and_what_never_occurs(self):
        err = self.assert_text(b"ACGACG", self.write("t.fa", ">r\nACGU ACGU\n"), "--keep", "ACGT")
        self.assertRegex(err, r"dropped 2 of 8 symbols \(25%\), most often 'U'\n.*never occurs in the text: 'T'\n$")
        self.assertIn("no ranges", self.assert_text(b"AA", "t.fa", "--keep", "A-Z"))
        self.assertEqual(self.assert_text(b"ACGUACGU", "t.fa", "--keep", "acgu"), "")

    def test_a_file_that_hides_a_dataset_or_generator_draws_one_warning(self):
        for name in ["ecoli", "RANDOM", "random(n=5)"]:
            self.assertEqual(self.assert_text(b"x", self.write(name, "x")).count("is read as the file"), 1)
            self.assertEqual(self.assert_text(b"x", f"./{name}"), "")
        self.write("in/fibonacci", "x")
        self.assertIn("not as the generator", self.sapq("sweep", self.write("in/s.ini", "data = fibonacci\nindex = plain\nquery = sa"), "--dry-run")[1])

    def test_columns_and_odd_quotes_draw_a_warning(self):
        for contents, warning in [("ab,5\nab,3\n", "columns"), ("ab;5\n", "columns"), ("'ab' 5\n'ba' 3\n", "quotes")]:
            self.assertIn(warning, self.ask(self.write("w", contents), "", index="scan")[1])
        self.assertEqual(self.ask(self.write("w", '"ab,5"\n"ab,3"\n'), "", index="scan")[1], "")
        for lines in ["count 'ab'\ncount 'a'", "count “ab”", "empty a ‘b’"]:
            self.assertEqual(self.ask(self.write("t", "ab"), lines)[1].count("line 1: single and curly"), 1)
        self.assertEqual(self.ask("t", "count \"'ab'\"\ncount '\ncount it's")[1], "")
        self.assertIn("curly", self.sapq("bench", "--data", "t", "--index", "plain", "--query", "count", "--patterns", self.write("p", "'ab'"), "--repetitions", "1", "--min-time", "0.001")[1])

    def test_messages_name_the_cause(self):
        for contents, cause in [("cafe\ncafé\n", "counted in bytes"), ("ab,5\nab,12\n", "looks like columns")]:
            self.refused(cause, "query", "--index", "scan", self.write("w", contents))
        for name in ["genome (1).fa", "random (1).fa", "reads (2)"]:
            self.refused(f"sapq: cannot read {name}: No such file", "query", "--index", "plain", name)
        self.refused("is a list", "query", "--index", "plain, minimizer", "random")
