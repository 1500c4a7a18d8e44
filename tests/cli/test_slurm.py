"""A sweep through a real Slurm of one node, which the test starts on loopback and stops."""
import getpass
import os
import shutil
import socket
import subprocess

from support import BRIEF_SWEEP, FAULTY, Case, wait_until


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
        self.env = {**os.environ, "SLURM_CONF": str(home / "slurm.conf"), "PATH": os.environ["PATH"] + ":/usr/sbin"}
        if not shutil.which("slurmctld", path=self.env["PATH"]):
            self.skipTest("Slurm is not installed")
        # The daemons bind whatever the host's name resolves to, whatever their configuration says.
        try:
            address = socket.gethostbyname(socket.gethostname())
        except OSError:
            address = "nothing"
        if not address.startswith("127."):
            self.skipTest(f"this host's name resolves to {address}, not to loopback")
        home.chmod(0o755)
        for name in ["state", "spool"]:
            (home / name).mkdir()
        self.write("slurm.conf", "\n".join([
            "ClusterName=test", f"SlurmctldHost=localhost({address})", "CommunicationParameters=NoCtldInAddrAny,NoInAddrAny",
            f"SlurmctldPort={free_port()}", f"SlurmdPort={free_port()}", f"SlurmUser={user}", f"SlurmdUser={user}",
            f"AuthInfo=socket={home}/munge.sock", f"StateSaveLocation={home}/state", f"SlurmdSpoolDir={home}/spool",
            f"SlurmctldPidFile={home}/controller.pid", f"SlurmdPidFile={home}/node.pid", "ProctrackType=proctrack/linuxproc",
            "MailProg=/bin/true", "SchedulerParameters=batch_sched_delay=0", f"NodeName=localhost NodeAddr={address} CPUs=1",
            "PartitionName=only Nodes=ALL Default=YES", ""]))
        self.call("mungekey", "--create", "--keyfile", home / "key", env=self.env)
        self.start("munged", "--foreground", f"--socket={home}/munge.sock", f"--key-file={home}/key", f"--pid-file={home}/munge.pid", f"--seed-file={home}/seed")
        wait_until((home / "munge.sock").exists, 30)
        self.start("slurmctld", "-D")
        self.start("slurmd", "-D", "-N", "localhost")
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
