"""Time `solve`, whole process, against its limits. Exits 1 if one is missed.

python benchmarks/solving.py [--survey N]
"""

import argparse
import os
import random
import subprocess
import sys

MAX_MEGABYTES = 1024
DYCK, MOTZKIN = "--step U=1 --step D=-1", "--step U=1 --step H=0 --step D=-1"
SKEW = f"{DYCK} --step R=-1 --forbid UR --forbid RU --start-after U"
# The models of the gallery's second half, and their kin. Each has 2 s and so many megabytes.
LIGHT_MEGABYTES = 100
LIGHT = [
    ("Dyck, no hills", f"{DYCK} --forbid UD@level=0"),
    ("Dyck, peaks at odd height marked", f"{DYCK} --mark UD@level%2=0:w"),
    ("Motzkin, flat steps on even levels", f"{MOTZKIN} --forbid H@level%2=1"),
    ("Dyck, catastrophes from level 2", f"{DYCK} --step C=to0 --forbid C@level=1"),
    ("Dyck, by area", f"{DYCK} --area q"),
    ("skew Dyck, by area", f"{SKEW} --area q"),
    ("Dyck, ceiling h", f"{DYCK} --ceiling h"),
    ("skew Dyck, ceiling h", f"{SKEW} --ceiling h"),
    ("plane trees by leaves", "--grammar T=w*Z+Z*Seq(T,min=1)"),
    ("rooted trees", "--grammar T=Z*MSet(T)"),
    ("labelled rooted trees", "--grammar T=Z*Set(T) --labelled"),
]
SOLVED = [
    ("skew Dyck, UDR marked", f"{SKEW} --mark UDR:w", 2),
    ("Dyck, no UUDD", f"{DYCK} --forbid UUDD", 2),
    ("Dyck meanders, UUUU marked", f"{DYCK} --mark UUUU:w --end any", 2),
    ("Motzkin, no UHDU, DUHD marked", f"{MOTZKIN} --forbid UHDU --mark DUHD:w", 2),
    ("steps ±1, ±2", f"{DYCK} --step A=2 --step B=-2", 10),
    ("steps ±1, ±2, no floor", f"{DYCK} --step A=2 --step B=-2 --floor none", 10),
    ("Duchon's +2, -3", "--step U=2 --step D=-3", 60),
    ("Duchon's +2, -3, any end", "--step U=2 --step D=-3 --end any", 60),
]


def measure(arguments):
    """Processor seconds, peak megabytes and status of a Python process with its children."""
    quiet = subprocess.DEVNULL
    child = subprocess.Popen([sys.executable, *arguments], stdout=quiet, stderr=quiet)
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    megabytes = usage.ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)
    return usage.ru_utime + usage.ru_stime, megabytes, child.returncode


def command(line):
    return ["-m", "kernelproof", *line.split()]


def solving():
    rows = [(*row, MAX_MEGABYTES) for row in SOLVED] + [(*row, 2, LIGHT_MEGABYTES) for row in LIGHT]
    for name, flags, limit, room in rows:
        seconds, megabytes, status = min(
            measure(command(f"solve {flags} --format json")) for _ in range(3)
        )
        print(f"| `solve`: {name} | {seconds:.2f} s | {megabytes:.0f} MB | {limit} s |")
        yield not status and seconds < limit and megabytes < room


def survey(size):
    """How many random models with steps within ±1, and words of up to 4 letters, take under 2 s."""
    quick = {markers: [] for markers in range(3)}
    for chance in map(random.Random, range(size)):
        flags, letters = chance.choice(
            [(DYCK, "UD"), (MOTZKIN, "UHD"), (f"{DYCK} --step R=-1", "UDR")]
        )
        words = [
            "".join(chance.choices(letters, k=chance.randint(2, 4)))
            for _ in range(chance.randint(1, 3))
        ]
        markers = "wt"[: min(len(words), chance.randrange(3))]
        flags += "".join(f" --mark {word}:{m}" for word, m in zip(words, markers, strict=False))
        flags += "".join(f" --forbid {word}" for word in words[len(markers) :])
        flags += chance.choice(["", "", " --end any", " --floor none"])
        seconds, _, status = measure(command(f"solve {flags} --format json --time-limit 2"))
        quick[len(markers)].append(not status and seconds < 2)
    for markers, results in quick.items():
        print(f"With {markers} markers, {sum(results)} of {len(results)} models take under 2 s.")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--survey", type=int, metavar="N", help="also try N random models")
    size = parser.parse_args().survey
    print("| work | time | memory | limit |\n| --- | --- | --- | --- |")
    met = list(solving())
    if size:
        survey(size)
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
