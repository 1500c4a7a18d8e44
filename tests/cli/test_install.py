"""The last commit, installed from its tarball and from a clone, and used once the source is gone."""
import os
import re
import shutil

from support import ROOT, Case


class Install(Case):
    def setUp(self):
        super().setUp()
        if not (ROOT / ".git").exists():
            self.skipTest("this is no git checkout")
        self.call("git", "clone", "--quiet", f"file://{ROOT}", "clone")
        self.commit = self.call("git", "-C", "clone", "rev-parse", "--short", "HEAD")[0].strip()

    def install(self, source, *settings):
        self.call("make", "-C", source, f"-j{os.cpu_count()}", "install", "CFLAGS=-O2", "WERROR=1", *settings, env={"MAKEFLAGS": ""})
        shutil.rmtree(self.folder / source)

    def run_quick_sweep(self, prefix, shard):
        """One shard has cells of many experiments, in a small part of the time."""
        work = self.folder / "elsewhere"
        work.mkdir()
        options = {"cwd": work, "env": {"SAPQ_CACHE": str(ROOT / "datasets/cache")}}
        self.assertIn(self.commit, self.call(prefix / "bin/sapq", "--version")[0])
        self.call(prefix / "bin/sapq", "sweep", "quick.ini", "--out", "out", "--shard", f"{shard}/29", **options)
        self.call(prefix / "bin/sapq", "report", "out", **options)
        self.assertGreater(sum(cell["status"] == "ok" for cell in self.cells("elsewhere/out")), 15)
        self.assertIn("<figure>", (work / "out/report.html").read_text())

    def test_from_the_tarball_with_clang_and_without_sdsl(self):
        self.call("make", "-C", "clone", "dist")
        tarball, = (self.folder / "clone").glob("sapq-*.tar.gz")
        self.call("tar", "-xf", tarball)
        shutil.rmtree(self.folder / "clone")
        self.install(tarball.name[:-len(".tar.gz")], "CC=clang", "CXX=clang++", "SDSL=0", "PREFIX=/opt/sapq", f"DESTDIR={self.folder}/stage")
        prefix = self.folder / "stage/opt/sapq"
        self.assertTrue((prefix / "lib/pkgconfig/sapq.pc").read_text().startswith("prefix=/opt/sapq\n"))
        self.run_quick_sweep(prefix, 1)
        self.assertIn("SDSL module is not built", self.cells("elsewhere/out")[5]["reason"])

    def test_from_a_clone_with_the_examples_built_against_it(self):
        shutil.copytree(self.folder / "clone/examples", self.folder / "examples")
        prefix = self.folder / "prefix"
        self.install("clone", f"PREFIX={prefix}")
        self.run_quick_sweep(prefix, 2)
        self.assertEqual(self.cells("elsewhere/out")[5]["spec"], "sdsl-fm(sample=4)")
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
        self.call("sapq", "sweep", "examples/checkpoints.ini", "--out", "out", env=found)
        self.assertEqual({(cell["query"], cell["status"]) for cell in self.cells() if "checkpoints" in cell["index"]}, {("sa", "ok"), ("isa", "skipped")})
