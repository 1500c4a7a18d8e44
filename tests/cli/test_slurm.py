"""A sweep through a real Slurm of one node, which the test starts on loopback and stops."""
import getpass
import os
import re
import shutil
import socket
import subprocess

from support import BRIEF_SWEEP, BUILD, FAULTY, Case, wait_until


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Slurm(Case):
    def start(self, *words):
        with open(self.folder / f"{words[0]}.log", "wb") as log:
            daemon = subprocess.Popen([str(word) for word in words], env=self.env, stdout=log, stderr=log)
        self.addCleanup(daemon.wait)
        self.addCleanup(daemon.terminate)

    def ask(self, *words):
        return subprocess.run(words, env=self.env, capture_output=True, text=True, timeout=60).stdout.strip()

    def setUp(self):
        super().setUp()
        home, user = self.folder, getpass.getuser()
        self.env = {**os.environ, "SLURM_CONF": str(home / "slurm.conf"), "PATH": f"{BUILD}/slurm/bin:{os.environ['PATH']}:/usr/sbin"}
        if not shutil.which("slurmctld", path=self.env["PATH"]):
            self.skipTest("Slurm is not installed")
        # The daemons bind whatever the host's name resolves to, whatever their configuration says.
        try:
            address = socket.gethostbyname(socket.gethostname())
        except OSError:
            address = "nothing"
        self.needs_machine_with(address.startswith("127."), f"a host name that resolves to loopback, not to {address}")
        home.chmod(0o755)
        for name in ["state", "spool"]:
            (home / name).mkdir()
        self.write("slurm.conf", "\n".join([
            "ClusterName=test", f"SlurmctldHost=localhost({address})", "CommunicationParameters=NoCtldInAddrAny,NoInAddrAny",
            f"SlurmctldPort={free_port()}", f"SlurmdPort={free_port()}", f"SlurmUser={user}", f"SlurmdUser={user}",
            f"AuthInfo=socket={home}/munge.sock", f"StateSaveLocation={home}/state", f"SlurmdSpoolDir={home}/spool",
            f"SlurmctldPidFile={home}/controller.pid", f"SlurmdPidFile={home}/node.pid", "ProctrackType=proctrack/linuxproc",
            "MailProg=/bin/true", "SelectType=select/cons_tres", "SelectTypeParameters=CR_CPU_Memory", "DefMemPerCPU=10", "SchedulerParameters=batch_sched_delay=0", f"NodeName=localhost NodeAddr={address} CPUs=1 RealMemory=1234",
            "PartitionName=only Nodes=ALL Default=YES", ""]))
        self.call("mungekey", "--create", "--keyfile", home / "key", env=self.env)
        self.start("munged", "--foreground", f"--socket={home}/munge.sock", f"--key-file={home}/key", f"--pid-file={home}/munge.pid", f"--seed-file={home}/seed")
        wait_until((home / "munge.sock").exists, 30)
        self.start("slurmctld", "-D")
        self.start("slurmd", "-D", "-N", "localhost", "-d", shutil.which("slurmstepd", path=self.env["PATH"]))
        wait_until(lambda: self.ask("sinfo", "--noheader", "--format=%T") == "idle", 60)

    def test_the_shards_run_as_an_array_and_then_the_report(self):
        results = "it's %a `touch PWNED` $(touch PWNED)\n#SBATCH --hold"
        sweep = self.write("a $(touch PWNED);.ini", f"{BRIEF_SWEEP}data = random\nn = 100, 200\nindex = plain, faulty, sync\nquery = sa")
        out, _ = self.sapq("sweep", sweep, "--out", results, "--plugin", FAULTY, "--slurm", "--shards", "2", "--sbatch=--partition=only", env=self.env)
        self.assertIn("2 shards", out)
        wait_until(lambda: (self.folder / results / "report.html").exists() and not self.ask("squeue", "--noheader"), 120)
        self.assertEqual([cell["status"] for cell in self.cells(results)], ["ok"] * 6)
        self.assertEqual(len((self.folder / results / "summary.csv").read_text().splitlines()), 7)
        self.assertEqual(len(list((self.folder / results / "slurm").glob("sweep-*.log"))), 2)
        self.assertEqual(list(self.folder.rglob("PWNED")), [])
        self.refused("sbatch failed", "sweep", sweep, "--out", "out", "--plugin", FAULTY, "--slurm", "--sbatch=--partition=none", env=self.env, status=1)

    def test_a_shard_has_the_nodes_memory_and_logs_slurms_notices_and_the_report_waits_for_it(self):
        sweep = self.write("s.ini", f"{BRIEF_SWEEP}data = random(n=9)\nindex = faulty(fault=3)\nquery = sa")
        earlier = self.call("sbatch", "--parsable", "--output=/dev/null", "--wrap=true", env=self.env)[0].strip()
        out, _ = self.sapq("sweep", sweep, "--out", "100%", "--plugin", FAULTY, "--slurm", f"--sbatch=--dependency=afterany:{earlier}", "--sbatch=--array=0-0%1", env=self.env)
        shards, report = re.findall(r"job (\d+)", out)
        wait_until(lambda: self.ask("squeue", "--noheader", "--format=%T", "--jobs", shards) == "RUNNING", 60)
        self.assertRegex(self.ask("scontrol", "show", "job", shards), r"mem=1234M|MinMemoryNode=0\b")
        waiting = self.ask("scontrol", "show", "job", report)
        self.assertEqual((f"Dependency=afterany:{shards}" in waiting, "ArrayTaskId" in waiting), (True, False))
        log = self.folder / "100%/slurm/sweep-0.log"
        wait_until(log.exists, 30)
        # A time limit takes a minute. Its notice goes the same way as this one.
        self.ask("scancel", report, shards)
        wait_until(lambda: "CANCELLED" in log.read_text() and not self.ask("squeue", "--noheader"), 60)


class Submitting(Case):
    def submit(self, *options):
        """Returns the calls of a stand-in for sbatch, and of one for apt-get, in order."""
        for name, body in [("sbatch", "echo 7"), ("apt-get", "exit 100")]:
            (self.folder / self.write(f"bin/{name}", f'#!/bin/sh\necho {name} "$@" $SBATCH_ARRAY_INX >>{self.folder}/calls\n{body}\n')).chmod(0o755)
        self.write("calls", "")
        env = {"PATH": f"{self.folder}/bin:{os.environ['PATH']}", "SAPQ_CACHE": "cache", "SBATCH_ARRAY_INX": "5-6"}
        self.messages = self.sapq("sweep", self.write("s.ini", "data = protein\nindex = plain\nquery = sa"), "--out", "out", "--slurm",
                                  *[f"--sbatch={option}" for option in options], env=env)[1]
        return [line.split() for line in (self.folder / "calls").read_text().splitlines()]

    def test_datasets_are_fetched_first(self):
        if os.path.exists("/usr/share/doc/mmseqs2/example-data/DB.fasta.gz"):
            self.skipTest("the dataset is installed")
        calls = self.submit()
        self.assertEqual(([call[0] for call in calls[-3:]], "mmseqs2-examples" in calls[0]), (["apt-get", "sbatch", "sbatch"], True))
        self.assertIn("its cells will be skipped", self.messages)

    def test_no_spelling_of_array_or_dependency_reaches_the_report(self):
        options = ["-a", "1-2", "--dep=afterok:3", "-dsingleton", "--arr", "4", "--account=x", "--mem-per-cpu=1G"]
        shards, report = self.submit(*options)[-2:]
        self.assertEqual((shards[4:], report[3:]), (options + ["sweep.sh", "5-6"], ["--dependency=afterany:7", "--account=x", "--mem-per-cpu=1G", "report.sh"]))
        self.assertIn("--mem=0", self.submit()[-2])
