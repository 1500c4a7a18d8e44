"""The tree under test, installed from its tarball and from a copy, and used once the source is gone."""
import json
import os
import re
import shutil

from support import BRIEF, BRIEF_SWEEP, BUILD, ROOT, Case

SMALL_SWEEP = BRIEF_SWEEP + """[small]
data = ecoli
n = 20k, 40k
query = sa
index = plain, packed, fm, sync, minimizer, sdsl-fm(sample=4)
"""


class Install(Case):
    def setUp(self):
        super().setUp()
        if not (ROOT / ".git").exists():
            self.skipTest("this is no git checkout")
        for name in self.call("git", "-C", ROOT, "ls-files", "-z", "--cached", "--others", "--exclude-standard")[0].split("\0")[:-1]:
            if os.path.lexists(ROOT / name):
                (self.folder / "clone" / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy2(ROOT / name, self.folder / "clone" / name, follow_symlinks=False)
        self.call("sh", "-ec", "cd clone; git init -q; git add -A; git -c user.name=test -c user.email= -c commit.gpgsign=false commit -qm copy")
        self.commit = self.call("git", "-C", "clone", "rev-parse", "--short", "HEAD")[0].strip()

    def install(self, source, *settings):
        self.call("make", "-C", source, f"-j{os.cpu_count()}", *settings, env={"MAKEFLAGS": ""})
        shutil.rmtree(self.folder / source)

    def take_objects(self):
        """Those of the build under test, with their times, so that make compiles only what differs."""
        shutil.copytree(BUILD / "obj", self.folder / "clone/build/obj", ignore=shutil.ignore_patterns("tests", "fuzz"))
        for stamp in ["flags", "cxx"]:
            shutil.copy2(BUILD / stamp, self.folder / "clone/build")

    def without_retakes(self, sweep):
        """Other tests share the CPUs, so nearly every repetition would be taken again."""
        sweep.write_text("retakes = 0\n" + sweep.read_text())

    def run_small_sweep(self, prefix):
        """It needs each kind of installed file: the sweeps, the datasets' manifest, the module and the figures' style."""
        work = self.folder / "elsewhere"
        self.write("elsewhere/small.ini", SMALL_SWEEP)
        options = {"cwd": work, "env": {"SAPQ_CACHE": str(ROOT / "datasets/cache")}}
        self.assertIn(self.commit, self.call(prefix / "bin/sapq", "--version")[0])
        self.assertIn("/sa/ecoli", self.call(prefix / "bin/sapq", "sweep", "quick.ini", "--dry-run", **options)[0])
        self.call(prefix / "bin/sapq", "sweep", "small.ini", "--out", "out", **options)
        self.call(prefix / "bin/sapq", "report", "out", **options)
        self.assertIn("<figure>", (work / "out/report.html").read_text())
        cells = self.cells("elsewhere/out")
        self.assertEqual([cell["status"] for cell in cells if "sdsl" not in cell["index"]], ["ok"] * 10)
        return next(cell for cell in cells if "sdsl" in cell["index"])

    def test_from_the_tarball_with_clang_and_without_sdsl(self):
        self.call("make", "-C", "clone", "dist")
        tarball, = (self.folder / "clone").glob("sapq-*.tar.gz")
        self.call("tar", "-xf", tarball)
        shutil.rmtree(self.folder / "clone")
        self.install(tarball.name[:-len(".tar.gz")], "install", "CC=clang", "CXX=clang++", "CFLAGS=-O2 -g", "WERROR=1", "SDSL=0", "PREFIX=/opt/sapq", f"DESTDIR={self.folder}/stage")
        prefix = self.folder / "stage/opt/sapq"
        self.assertTrue((prefix / "lib/pkgconfig/sapq.pc").read_text().startswith("prefix=/opt/sapq\n"))
        self.assertIn("SDSL module is not built", self.run_small_sweep(prefix)["reason"])
        counted, _ = self.call(prefix / "bin/sapq", "bench", "--data", "random(n=100)", "--index", "plain", "--query", "sa", "--json", "--instructions", *BRIEF)
        self.assertGreater(json.loads(counted)["cells"][0]["query_instructions"], 0)

    def test_the_library_alone_needs_no_cxx_no_pkg_config_and_nothing_of_the_harness(self):
        self.take_objects()
        for folder in ["harness", "build/obj/harness", "build/obj/src/api"]:
            shutil.rmtree(self.folder / "clone" / folder)
        self.install("clone", "install-lib", "CXX=false", "PKG_CONFIG=false", f"PREFIX={self.folder}/prefix")
        self.assertEqual(sorted(os.listdir(self.folder / "prefix")), ["include", "lib"])
        self.call("cc", ROOT / "examples/locate.c", "-Iprefix/include", "-Lprefix/lib", "-lsapq", "-o", "locate")
        self.assertEqual(self.call("./locate", "banana", "nan", env={"LD_LIBRARY_PATH": "prefix/lib"})[0], "2\n")
        self.assertNotRegex(self.call("ldd", "prefix/lib/libsapq.so")[0], "papi|benchmark|jansson|archive|stdc")

    def test_from_a_copy_with_the_examples_built_against_it(self):
        shutil.copytree(self.folder / "clone/examples", self.folder / "examples")
        prefix = self.folder / "prefix"
        self.take_objects()
        self.install("clone", "install", f"PREFIX={prefix}")
        self.assertEqual(self.run_small_sweep(prefix)["spec"], "sdsl-fm(sample=4)")
        self.assertRegex((prefix / "share/man/man1/sapq.1").read_text(), rf"^\.ds prefix {prefix}\n\.TH SAPQ 1")
        pages = list((prefix / "share/doc/sapq").rglob("*.md"))
        self.assertGreater(len(pages), 10)
        for page in pages:
            for link in re.findall(r"\]\((?!https:)([^)#]+)", page.read_text()):
                self.assertTrue((page.parent / link).exists(), f"{page} links {link}")
        self.call("sh", "-ec", 'cmake -S examples -B made -DCMAKE_PREFIX_PATH="$0" && cmake --build made', prefix)

        declared = set(re.findall(r"SAPQ_API[^(;#]*\b(sapq_\w+)\(", "".join(path.read_text() for path in (prefix / "include/sapq").iterdir())))
        exported = self.call("nm", "-D", "--defined-only", "--format=just-symbols", prefix / "lib/libsapq.so")[0].split()
        self.assertEqual(set(exported), declared - {"sapq_plugin_entry"})
        archived = re.findall(r"^\w+ (\w) (\S+)", self.call("nm", prefix / "lib/libsapq.a")[0], re.MULTILINE)
        self.assertEqual([name for kind, name in archived if kind.isupper() and not name.startswith("sapq_")], [])
        self.assertEqual([name for kind, name in archived if kind in "bB"], [], "the library has global state")

        found = {"PKG_CONFIG_PATH": str(prefix / "lib/pkgconfig"), "PATH": f"{prefix}/bin:{os.environ['PATH']}"}
        self.call("sh", "-ec", """cd examples
            cc -O2 -shared -fPIC checkpoints.c $(pkg-config --cflags --libs sapq) -o checkpoints.so
            cc locate.c $(pkg-config --cflags --libs sapq) -o locate
            cc locate.c $(pkg-config --cflags sapq) -Wl,-Bstatic -lsapq -Wl,-Bdynamic,--as-needed $(pkg-config --static --libs sapq) -L"$0" -o locate-static
            c++ -std=c++17 -O2 -shared -fPIC kmers.cc $(pkg-config --cflags --libs sapq) -o kmers.so
            echo '#include <sapq/plugin.h>' | c++ -x c++ -fsyntax-only $(pkg-config --cflags sapq) -""", prefix / "lib", env=found)
        for program, env in [("locate", {"LD_LIBRARY_PATH": str(prefix / "lib")}), ("locate-static", {}), ("../made/locate", {}), ("../made/locate-static", {})]:
            self.assertEqual(self.call(f"examples/{program}", "bbabaababababaababa", "ababa", env=env)[0].split(), ["14", "9", "7", "5"])
        self.assertIn("ok minimizer(prefix=checkpoints)", self.call("sapq", "verify", "--plugin", "examples/checkpoints.so", "--index", "checkpoints", env=found)[0])
        self.assertIn("ok kmers", self.call("sapq", "verify", "--plugin", "examples/kmers.so", "--index", "kmers(k=3)", "--data", "run-rich(n=9000)", env=found)[0])
        self.assertIn("kmers(k=8)/locate", self.call("sapq", "sweep", "examples/kmers.ini", "--dry-run", env=found)[0])
        self.without_retakes(self.folder / "examples/checkpoints.ini")
        self.call("sapq", "sweep", "examples/checkpoints.ini", "--out", "out", env=found)
        self.assertEqual({(cell["query"], cell["status"]) for cell in self.cells() if "checkpoints" in cell["index"]}, {("sa", "ok"), ("isa", "skipped")})
