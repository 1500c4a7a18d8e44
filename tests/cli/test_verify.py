import os

from support import BUILD, FAULTY, Case


class Verify(Case):
    def failure(self, index, *more):
        out, _ = self.sapq("verify", "--plugin", FAULTY, "--index", index, *more, status=1)
        return dict(line.strip().split(":", 1) for line in out.splitlines() if line.startswith("  "))

    def reproduce(self, failure, status=0):
        return self.call("sh", "-c", failure["reproduce"], env={"PATH": f"{BUILD}:{os.environ['PATH']}"}, status=status)[0].strip()

    def test_a_right_structure_passes_alone_and_inside_the_reductions(self):
        out, _ = self.sapq("verify", "--plugin", FAULTY, "--index", "faulty")
        self.assertEqual([line.split(":")[0] for line in out.splitlines()], ["ok faulty", "ok binary(inner=faulty)", "ok via-text(inner=faulty)"])

    def test_a_wrong_answer_is_shrunk_and_its_command_shows_it(self):
        for index, size in [("faulty(fault=1)", "(5 symbols)"), ("rightmost", "(2 strings)"), ("sync(tau=3,prefix=via-text(inner=faulty(fault=8)))", " symbols)")]:
            failure = self.failure(index)
            self.assertIn(size, failure["input"])
            self.assertNotEqual(failure["got"], failure["expected"])
            self.assertEqual(self.reproduce(failure), failure["got"].strip())

    def test_crashes_hangs_and_wrong_batches_are_found(self):
        crash = self.failure("faulty(fault=2)")
        self.assertEqual((crash["query"].strip(), "crashed" in crash["got"], "(5 symbols)" in crash["input"]), ("sa 4", True, True))
        self.assertIn("timeout", self.failure("faulty(fault=3)", "--time-limit", "0.2")["got"])
        batch = self.failure("faulty(fault=7)")
        self.assertIn("batch", batch["query"])
        self.assertIn("FAILED", self.reproduce(batch, status=1))

    def test_one_wrong_entry_at_65535_symbols_is_found(self):
        failure = self.failure("faulty(fault=9)", "--query", "sa")
        self.assertEqual((failure["query"].strip(), "random(n=65535)" in failure["input"]), ("sa 40000", True))
        self.assertEqual(self.reproduce(failure), failure["got"].strip())

    def test_the_input_and_the_queries_can_be_chosen(self):
        self.write("t.fa", ">a\n" + "GATTACAN" * 900)
        out, _ = self.sapq("verify", "--plugin", FAULTY, "--index", "faulty(fault=1)", "--data", "t.fa", "--query", "isa")
        self.assertRegex(out, r"^ok faulty\(fault=1\): 1 inputs, \d{4} queries")
        for flags, length in [([], 7199), (["--joined"], 6300)]:
            failure = self.failure("faulty(fault=1)", "--data", "t.fa", "--keep", "ACGT", *flags)
            self.assertEqual((failure["input"].strip(), self.reproduce(failure)), (f"'t.fa' ({length} symbols)", failure["got"].strip()))
        self.assertIn("ok lists", self.sapq("verify", "--index", "lists", "--data", self.write("w", "ab 1\nba 2"))[0])
        self.refused("does not answer rank", "verify", "--plugin", FAULTY, "--index", "faulty", "--query", "sa,rank")

    def test_nothing_checked_is_never_ok_and_refusals_have_reasons(self):
        out, err = self.sapq("verify", "--plugin", FAULTY, "--index", "faulty(fault=12)", status=2)
        self.assertRegex(out + err, r"^unchecked .* 0 queries, (\d+) builds refused\n.* \1 builds refused: it dislikes 0 symbols\n")
        self.assertIn("unchecked", self.sapq("verify", "--index", "plain", "--query", "sa", "--data", self.write("t", ""), status=2)[0])
