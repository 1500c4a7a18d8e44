"""The programs that the README and the manual show, as they stand there."""
import re

from support import BUILD, ROOT, Case


class Examples(Case):
    def shown(self, page, language):
        program, = re.findall(f"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
        return program

    def test_the_readme_sorts_in_ten_lines_of_c(self):
        program = self.shown("README.md", "c")
        self.assertLessEqual(len(program.splitlines()), 10)
        self.call("cc", "-std=c11", "-Wall", "-Wextra", "-Wconversion", "-Werror", self.write("banana.c", program), f"-I{ROOT}/include", f"-L{BUILD}", "-lsapq", "-o", "banana")
        self.assertEqual(self.call("./banana", env={"LD_LIBRARY_PATH": str(BUILD)})[0].splitlines(), ["5 0", "3 1", "1 3", "0 0", "4 0", "2 2"])

    def test_the_page_of_the_library_counts_a_pattern(self):
        program = self.write("count.c", self.shown("docs/library.md", "c"))
        self.call("cc", "-std=c11", "-Wall", "-Wextra", "-Wconversion", "-Werror", program, f"-I{ROOT}/include", f"-L{BUILD}", "-lsapq", "-o", "count")
        self.assertEqual(self.call("./count", env={"LD_LIBRARY_PATH": str(BUILD)})[0], "2\n")

    def test_a_program_saves_and_loads_an_index_that_the_command_then_takes(self):
        self.call("cc", "-O2", ROOT / "examples/saved.c", f"-I{ROOT}/include", f"-L{BUILD}", "-lsapq", "-o", "saved")
        self.call("./saved", self.write("t", "ab" * 60 + "c"), "anchored(short=plain)", "i", env={"LD_LIBRARY_PATH": str(BUILD)})
        self.assertEqual(self.sapq("locate", "i", "-", stdin="bc\n")[0], "text\t119\t121\t1\t0\t+\n")

    def test_the_manual_sorts_from_python(self):
        """Debian's numpy is for its own Python."""
        self.write("banana.py", self.shown("docs/sorter.md", "python") + "suffix_array(b'banana', threads=0)\n")
        out, err = self.call("/usr/bin/python3", "banana.py", status=1, env={"LD_LIBRARY_PATH": str(BUILD)})
        self.assertEqual(out, "[5 3 1 0 4 2] [0 1 3 0 0 2]\n")
        self.assertIn("RuntimeError: threads is 0: it must be from 1 to 256", err)
