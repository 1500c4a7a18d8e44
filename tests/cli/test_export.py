"""sapq export: its bytes, and that a file is whole or as it was."""
import os
import random
import re
import resource
import subprocess

from support import ROOT, SAPQ, Case


def suffix_array(text):
    return sorted(range(len(text)), key=lambda at: text[at:])


class Export(Case):
    TEXT = b"mississippi" * 9 + b"\0\xff" + b"a" * 200

    def contents(self, name):
        return (self.folder / name).read_bytes()

    def test_sa_is_little_endian_at_any_width_with_any_sorter(self):
        self.write("t", self.TEXT)
        for width, flags in [(4, []), (5, ["--width", 5, "--sorter", "sync"]), (8, ["--width", 8]),
                             (2, ["--width", 2, "--sorter", "minimizer(tau=4)", "--threads", 3])]:
            out, err = self.sapq("export", "sa", "t", "--out", "sa", *flags)
            self.assertEqual(self.contents("sa"), b"".join(at.to_bytes(width, "little") for at in suffix_array(self.TEXT)))
            self.assertEqual(out, "")
            self.assertIn(": done", err)
        self.assertIn("threads=3", err)

    def test_bwt_prints_its_primary_index_apart_from_the_data(self):
        self.write("t", "banana")
        for sorter in ["divsufsort", "induced", "minimizer", "auto"]:
            out, err = self.sapq("export", "bwt", "t", "--out", "bwt", "--sorter", sorter, "--check")
            self.assertEqual((out, self.contents("bwt")), ("4\n", b"annbaa"))
            self.assertIn("inverting it gives the text", err)
        out, err = self.sapq("export", "bwt", "-", "--out", "-", stdin="banana")
        self.assertEqual((out, err.splitlines()[-1]), ("annbaa", "4"))

    def test_lcp_isa_and_text_go_with_the_array(self):
        self.write("t", self.TEXT)
        array = suffix_array(self.TEXT)
        lcp = [0] + [len(os.path.commonprefix([self.TEXT[left:], self.TEXT[right:]])) for left, right in zip(array, array[1:])]
        for thing, numbers in [("lcp", lcp), ("isa", [array.index(at) for at in range(len(array))])]:
            for width, flags in [(4, []), (3, ["--width", 3, "--sorter", "minimizer", "--threads", 2])]:
                self.sapq("export", thing, "t", "--out", thing, *flags)
                self.assertEqual(self.contents(thing), b"".join(number.to_bytes(width, "little") for number in numbers))
        self.write("t.fa", ">one\nacNgt\n>two\nTTn\n")
        self.assertEqual(self.sapq("export", "text", "t.fa", "--keep", "ACGT", "--separator", "#", "--out", "-")[0], "AC#GT#TT")
        self.refused("no --sorter", "export", "text", "t", "--out", "text", "--sorter", "sync")
        self.refused("need 2 to 8", "export", "text", "random(n=9,sigma=300)", "--out", "text", "--width", 1)

    def test_the_lcp_stops_at_a_separator(self):
        dice = random.Random(1)
        genome = "".join(dice.choices("ACGTN", [9, 9, 9, 9, 0.1], k=300))
        reads = [genome[dice.choice([0, 50, 290]):dice.choice([291, 300])] for _ in range(30)]
        self.write("t.fa", "".join(f">r\n{read}\n" for read in reads))
        for flags in [[], ["--separator", "~", "--keep", "ACGT", "--sorter", "minimizer", "--threads", 2], ["--joined"]]:
            text = self.sapq("export", "text", "t.fa", "--out", "-", *flags[:4])[0]
            array = suffix_array(text)
            shared = [""] + [os.path.commonprefix([text[left:], text[right:]]) for left, right in zip(array, array[1:])]
            self.sapq("export", "lcp", "t.fa", "--out", "lcp", *flags)
            self.assertEqual(self.contents("lcp"), b"".join(len(re.split("[$~]", part)[0]).to_bytes(4, "little") for part in shared))

    def test_the_width_of_the_lcp_need_only_hold_its_values(self):
        for width in [1, 4]:
            self.sapq("export", "lcp", "random(n=70000)", "--out", width, "--width", width)
        self.assertEqual(self.contents("1"), self.contents("4")[::4])
        self.sapq("export", "lcp", "all-equal(n=65536)", "--out", "lcp", "--width", 2)
        self.refused("numbers up to 65536 need 3 to 8", "export", "lcp", "all-equal(n=65537)", "--out", "lcp", "--width", 2)
        self.assertEqual(len(self.contents("lcp")), 2 * 65536)

    def peak(self, *words):
        return float(re.search(r"peaked at ([0-9.]+) bits", self.sapq("export", *words)[1])[1])

    def test_a_file_and_a_pipe_get_the_same_rows_and_a_file_needs_no_array(self):
        for thing, data in [("sa", "genomes(n=2^21)"), ("bwt", "genomes(n=2^21)"), ("sa", "random(n=2^22,sigma=256)")]:
            plain = self.peak(thing, data, "--out", "plain", "--sorter", "divsufsort")
            self.assertLess(self.peak(thing, data, "--out", "file", "--threads", 2), plain / 2 if "genomes" in data else plain)
            self.assertLess(self.peak(thing, data, "--out", "/dev/null", "--sorter", "minimizer"), plain)
            self.call("sh", "-ec", '"$0" export "$1" "$2" --sorter minimizer --out - | cat >pipe; cmp plain file; cmp plain pipe', SAPQ, thing, data)

    def test_the_printed_peak_counts_all_that_libdivsufsort_holds(self):
        packed, unpacked, counters, output = 2, 8, 8, 32
        self.assertAlmostEqual(self.peak("sa", "random(n=2^18)", "--out", "sa", "--sorter", "divsufsort"), packed + unpacked + counters + output, delta=0.11)

    def test_an_empty_text_and_wide_symbols(self):
        self.assertEqual(self.sapq("export", "bwt", "random(n=0)", "--out", "bwt")[0], "0\n")
        self.assertEqual(self.contents("bwt"), b"")
        self.sapq("export", "bwt", "random(n=500,sigma=1000)", "--out", "bwt")
        self.assertEqual(len(self.contents("bwt")), 1000)

    def test_a_wrong_call_changes_nothing(self):
        self.write("t", self.TEXT)
        self.write("old", "kept")
        for cause, words in [("'bwt'", ["bwd", "t"]), ("'minimizer'", ["sa", "missing", "--sorter", "minimiser"]),
                             ("need 2 to 8", ["sa", "t", "--width", 1]), ("--threads", ["sa", "t", "--threads", 0]),
                             ("sets threads too", ["sa", "t", "--threads", 2, "--sorter", "sync(threads=3)"]),
                             ("only a BWT", ["sa", "t", "--check"]), ("the data itself", ["sa", "old"])]:
            self.refused(cause, "export", *words, "--out", "old")
        self.refused("it is a folder", "export", "sa", "t", "--out", ".")
        self.refused("No such file", "export", "sa", "t", "--out", "nowhere/sa", status=1)
        self.assertEqual((self.contents("old"), sorted(os.listdir(self.folder))), (b"kept", ["old", "t"]))

    def test_lack_of_room_is_found_before_the_sort(self):
        self.write("old", "kept")
        for cause, limit in [("too large", (resource.RLIMIT_FSIZE, (10**6, 10**6))), ("needs at least", (resource.RLIMIT_AS, (2**28, 2**28)))]:
            _, err = self.sapq("export", "lcp", "random(n=2^26)", "--out", "old", status=1, preexec_fn=lambda: resource.setrlimit(*limit))
            self.assertIn(cause, err)
            self.assertNotIn("suffixes with", err)
        self.assertEqual((self.contents("old"), os.listdir(self.folder)), (b"kept", ["old"]))

    def test_a_kill_leaves_nothing(self):
        with subprocess.Popen([SAPQ, "export", "sa", "random(n=2^26)", "--out", "sa"], cwd=self.folder, stderr=subprocess.PIPE) as process:
            self.assertIn(b"sorting", process.stderr.readline())
            process.kill()
        self.assertEqual(os.listdir(self.folder), [])

    def test_a_link_and_a_device_stay_what_they_are(self):
        self.write("t", "banana")
        (self.folder / "link").symlink_to(self.write("target", "old"))
        self.sapq("export", "bwt", "t", "--out", "link")
        self.assertEqual(((self.folder / "link").is_symlink(), self.contents("target")), (True, b"annbaa"))
        self.refused("No space left", "export", "sa", "t", "--out", "/dev/full", status=1)

    def shell(self, line, status=0):
        self.write("t", "banana")
        return self.call("sh", "-c", line, SAPQ, status=status)

    def test_standard_output_by_any_name_gets_the_data_alone(self):
        (self.folder / "link").symlink_to("/dev/stdout")
        for name in ["/dev/fd/1", "/proc/self/fd/1", "/dev/stdout", "link", "/dev/fd/3"]:
            for redirection in [">got 3>&1", "3>&1 | cat >got"]:
                _, err = self.shell(f'"$0" export bwt t --out {name} {redirection}')
                self.assertEqual((self.contents("got"), err.splitlines()[-1]), (b"annbaa", "4"))
        for line in ["--out /dev/stderr", "--out - 2>&1"]:
            self.assertIn("would spoil the data", "".join(self.shell(f'"$0" export bwt t {line}', 2)))

    def test_a_closed_descriptor_lets_no_message_into_a_file(self):
        for closed in ["2>&-", ">&-", "<&- >&- 2>&-"]:
            self.shell(f'"$0" export sa t --out sa --width 1 {closed}')
            self.assertEqual(self.contents("sa"), bytes([5, 3, 1, 0, 4, 2]))
        self.assertIn("Bad file descriptor", self.shell('"$0" export sa - --out sa <&-', 2)[1])

    def test_a_bwt_whose_primary_index_cannot_be_printed_replaces_nothing(self):
        self.write("old", "kept")
        for line in ["--out old >/dev/full", "--out old >&-", "--out - >/dev/null 2>&-"]:
            self.shell(f'"$0" export bwt t {line}', 1)
            self.assertEqual(self.contents("old"), b"kept")

    def test_whatever_is_replaced_keeps_its_links_its_mode_and_its_owner(self):
        owner = (1234, 5678) if os.geteuid() == 0 else (os.geteuid(), os.getegid())
        (self.folder / "out").mkdir()
        for link, words in [("out/a", ["export", "sa", "random(n=9)", "--out", "out/a"]), ("out/b", ["index", "random(n=9)", "--out", "out/b"]),
                            ("out/summary.csv", ["report", self.one_result(), "--out", "out"])]:
            target = self.folder / ("x" * 250 + link[-1])
            (self.folder / link).symlink_to("../" + target.name)
            self.sapq(*words, umask=0o027)
            self.assertEqual(target.stat().st_mode & 0o777, 0o640)
            target.write_text("old")
            os.chown(target, *owner)
            target.chmod(0o600)
            self.sapq(*words)
            after = target.stat()
            self.assertEqual(((self.folder / link).is_symlink(), after.st_mode & 0o777, after.st_uid, after.st_gid), (True, 0o600, *owner))
            self.assertNotEqual(target.read_bytes(), b"old")

    def one_result(self):
        self.write("in/cells/a.json", next((ROOT / "tests/fixtures/version-1/cells").glob("tau-plain*")).read_text())
        return "in"

    def test_a_name_that_cannot_be_is_refused_before_the_sort(self):
        (self.folder / "loop").symlink_to("loop")
        for name, cause in [("x" * 256, "name too long"), ("loop", "levels of symbolic links")]:
            _, err = self.sapq("export", "sa", "random(n=9)", "--out", name, status=1)
            self.assertEqual((cause in err, "sorting" in err), (True, False))

    def test_bench_checks_each_sorter_and_threads(self):
        indexes = ["plain(sorter=minimizer)", "fm(sample=3,sorter=sync(threads=2))", "minimizer(threads=2)"]
        self.assertEqual({row["status"] for row in self.bench("run-rich(n=20k)", indexes, "sa,isa,min")}, {"ok"})
