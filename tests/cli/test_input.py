import bz2
import gzip
import lzma
import random
import struct
import subprocess
import zlib

from support import Case

FASTA = ">one first\nACGTN\nGGCA\n>two\nTTAC\n"
FASTQ = "@one\nACGTN\nGGCA\n+\n@IIII\n+III\n@two\nTTAC\n+two\n;;>I\n"
TEXT = b"ACGTNGGCATTAC"


def zstd(data):
    return subprocess.run(["zstd", "-q"], input=data, capture_output=True, check=True).stdout


def bgzip_block(data):
    packer = zlib.compressobj(wbits=-15)
    body = packer.compress(data) + packer.flush()
    return (b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0" + struct.pack("<H", len(body) + 25) + body +
            struct.pack("<II", zlib.crc32(data), len(data)))


PACKERS = {"gz": gzip.compress, "xz": lzma.compress, "bz2": bz2.compress, "zst": zstd}


class Reading(Case):
    def assert_text(self, expected, data, *flags, stdin=b""):
        """The whole text occurs once, and there are no more suffixes than its own."""
        pattern = "".join(f"\\x{byte:02x}" for byte in expected)
        self.write("queries", f'report "{pattern}" "{pattern}\\x00"\ninterval ""\n')
        out, err = self.sapq("query", "--index", "plain", "--input", "queries", *flags, data, stdin=stdin)
        self.assertEqual(out, f"{0 if expected else ''}\n0 {len(expected)}\n")
        return err

    def refused_file(self, cause, name, contents, *flags, **options):
        self.refused(cause, "query", "--index", "plain", *flags, self.write(name, contents), **options)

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
        for raw in [b"\xef\xbb\xbfa\r\nb \n", "ab\n".encode("utf-16"), bytes(range(256)), b"BZ", b"\x1f", b"BZh9 is text"]:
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
