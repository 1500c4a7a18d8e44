"""Times `sapq index` and `sapq locate` on human X beside Bowtie, and the loading of a saved index.

    time_reads.py SAPQ SAVED FOLDER

SAVED is examples/saved.c, compiled. It writes reads.csv and loads.csv to FOLDER, and fails unless all find the same hits.
"""
import csv
import os
import random
import re
import subprocess
import sys
from pathlib import Path

READS, LENGTH, ROUNDS = 1_000_000, 150, 5
SPECS = ["minimizer", "anchored", "fm(sorter=minimizer)"]
Row = dict[str, object]


def write_inputs(sapq: str) -> None:
    """Half of the reads are of the other strand, and a tenth have a base changed. None has an N, which Bowtie never matches."""
    for data in ["chrx", "chrx-n"]:
        subprocess.run([sapq, "export", "text", data, "--out", data + ".txt"], check=True)
    text, dice, complement = Path("chrx-n.txt").read_text(), random.Random(1), str.maketrans("ACGT", "TGCA")
    Path("x.fa").write_text(">X\n" + "".join(text[at:at + 60] + "\n" for at in range(0, len(text), 60)))
    with open("reads.fq", "w") as file:
        for number in range(READS):
            read = "N"
            while "N" in read:
                start = dice.randrange(len(text) - LENGTH + 1)
                read = text[start:start + LENGTH]
            if number % 10 == 0:
                place = dice.randrange(LENGTH)
                read = read[:place] + read[place].translate(complement) + read[place + 1:]
            file.write(f"@r{number}\n{read.translate(complement)[::-1] if dice.random() < 0.5 else read}\n+\n{'I' * LENGTH}\n")


def timed(*words: str) -> Row:
    """By GNU time, since a child of this process would start with its resident size."""
    with open("out", "w") as out:
        subprocess.run(["time", "--output=time", "--format=%e %M", *words], stdout=out, stderr=subprocess.DEVNULL, check=True)
    seconds, kibibytes = Path("time").read_text().split()
    return {"seconds": seconds, "peak_bytes": int(kibibytes) * 1024}


def hits(columns: list[int]) -> list[tuple[str, ...]]:
    with open("out") as file:
        return sorted(tuple(fields[column] for column in columns) for fields in (line.split() for line in file))


def write(name: str, rows: list[Row]) -> None:
    with open(name, "w", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(column for row in rows for column in row)), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def main(sapq: str, saved: str) -> None:
    commit = re.findall(r"commit ([^,]+)", subprocess.check_output([sapq, "--version"], text=True))[0]
    write_inputs(sapq)
    rows = [{"index": "bowtie", "step": "index", "round": 1, **timed("bowtie-build", "x.fa", "bowtie"),
             "file_bytes": sum(path.stat().st_size for path in Path().glob("bowtie.*"))}]
    expected = None
    for turn in range(1, ROUNDS + 1):
        for threads in ["1", "2"]:
            figures = timed("bowtie", "-a", "-v", "0", "-p", threads, "--suppress", "5,6,7,8", "-x", "bowtie", "reads.fq")
            expected = expected or hits([2, 3, 0, 1])
            rows.append({"index": "bowtie", "step": f"locate on {threads}", "round": turn, **figures, "hits": len(expected)})
        for spec in SPECS:
            figures = timed(sapq, "index", "x.fa", "--out", "x.sapq", "--index", spec, "--only", "count,locate,extract")
            rows.append({"index": spec, "step": "index", "round": turn, **figures, "file_bytes": Path("x.sapq").stat().st_size})
            for threads in ["1", "2"]:
                figures = timed(sapq, "locate", "x.sapq", "reads.fq", "--both-strands", "--threads", threads)
                rows.append({"index": spec, "step": f"locate on {threads}", "round": turn, **figures, "hits": len(expected)})
                if turn == 1 and hits([0, 1, 3, 5]) != expected:
                    sys.exit(f"{spec} and Bowtie find different hits")
    write("reads.csv", [{"commit": commit, **row} for row in rows])
    write("loads.csv", [{"commit": commit, "index": spec, **row} for spec in ["minimizer", "anchored", "packed(sorter=minimizer)"]
                        for row in csv.DictReader(subprocess.check_output([saved, "chrx.txt", spec, "x.sapq"], text=True).splitlines())])


if __name__ == "__main__":
    programs = [os.path.abspath(path) for path in sys.argv[1:3]]
    os.chdir(sys.argv[3])
    main(*programs)
