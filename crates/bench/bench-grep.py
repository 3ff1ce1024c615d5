#!/usr/bin/env python3
"""Times `polyrex grep` beside GNU grep in a UTF-8 locale, and checks that they print the same.

Each haystack is searched as it is, where starting the process counts, and repeated to 32 MB.
Output goes to a file, because GNU grep stops at the first match when it writes to /dev/null.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

LARGE = 32_000_000
ENGLISH, RUSSIAN, CHINESE = "en-sampled.txt", "ru-sampled.txt", "zh-sampled.txt"

# The haystack, the options and the pattern, which is a GNU extended regular expression.
ROWS = [
    (ENGLISH, "", "Sherlock Holmes"),
    (ENGLISH, "-i", "Sherlock Holmes"),
    (ENGLISH, "", "Sherlock Holmes|John Watson|Irene Adler|Inspector Lestrade"),
    (ENGLISH, "-n", "the"),
    (ENGLISH, "-v", "e"),
    (ENGLISH, "-c", "."),
    (ENGLISH, "-c", "^$"),
    (ENGLISH, "", r"^[A-Z].*\?$"),
    (ENGLISH, "", "[A-Za-z]{8,13}"),
    (ENGLISH, "", r"\w+ing\b"),
    (ENGLISH, "-o", "[0-9]+"),
    (ENGLISH, "", r"\b(\w+) \1\b"),
    (RUSSIAN, "", "Шерлок Холмс"),
    (RUSSIAN, "-i", "Шерлок Холмс"),
    (RUSSIAN, "", "[[:alpha:]]{12}"),
    (CHINESE, "", "夏洛克·福尔摩斯"),
    (CHINESE, "", "夏洛克|华生|莫里亚蒂"),
    ("mixed.txt", "", r"[0-9]{1,3}(\.[0-9]{1,3}){3}"),
    ("mixed.txt", "", "[[:alnum:]._]+@[[:alnum:].]+"),
    ("UnicodeData-15.0.0.txt", "", "^[^;]*;[^;]*;Lu;"),
    ("UnicodeData-15.0.0.txt", "-c", "LATIN.*WITH.*ACUTE"),
    ("tags.html", "-o", "<[^>]*>"),
    ("quoted.csv", "", '"[^"]*,[^"]*"'),
    ("fields.txt", "-v", "^[0-9]{4}-[0-9]{2}-[0-9]{2}$"),
    ("parol-veryl.vl", "-n", r"\<(module|assign)\>"),
    ("unstructured-to-json.log", "", r" [EF][0-9]+: "),
]


def measure(command: list[str], scratch: Path) -> tuple[float, bytes]:
    """The best time in seconds, over runs that take half a second in all, and the output."""
    environment = {**os.environ, "LC_ALL": "C.UTF-8"}
    times: list[float] = []
    while sum(times) < 0.5:
        with (scratch / "out").open("wb") as out:
            start = time.perf_counter()
            run = subprocess.run(command, stdout=out, env=environment, check=False)
            times.append(time.perf_counter() - start)
        if run.returncode not in (0, 1):
            sys.exit(f"failed: {command}")
    return min(times), (scratch / "out").read_bytes()


def compare(polyrex: str, arguments: list[str], scratch: Path) -> tuple[float, float]:
    ours, our_output = measure([polyrex, "grep", "-f", "gnu-ere", *arguments], scratch)
    theirs, their_output = measure(["grep", "-E", *arguments], scratch)
    if our_output != their_output:
        sys.exit(f"the outputs differ: {arguments}")
    return ours, theirs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("polyrex", help="a release build")
    parser.add_argument("haystacks", type=Path, help="the benchmark's folder of haystacks")
    args = parser.parse_args()
    rows = [row for row in ROWS if (args.haystacks / row[0]).is_file()]
    if not rows:
        sys.exit(f"{args.haystacks} has none of: {', '.join(sorted({row[0] for row in ROWS}))}")

    print(f"{'as it is (ms)':^24}{'32 MB (ms)':^24}\n" + " polyrex     GNU   ratio" * 2)
    ratios: list[list[float]] = [[], []]
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        for name, options, pattern in rows:
            text = (args.haystacks / name).read_bytes()
            (scratch / "large").write_bytes(text * max(1, LARGE // len(text)))
            for path, column in zip(
                [args.haystacks / name, scratch / "large"], ratios, strict=True
            ):
                arguments = [*options.split(), "-e", pattern, str(path)]
                ours, theirs = compare(args.polyrex, arguments, scratch)
                column.append(ours / theirs)
                print(f"{1000 * ours:8.1f}{1000 * theirs:8.1f}{ours / theirs:8.2f}", end="")
            print(f"  {name} {options} '{pattern}'", flush=True)
    means = "".join(f"{statistics.geometric_mean(column):24.2f}" for column in ratios)
    print(f"{means}  geometric mean of {len(rows)} of {len(ROWS)} rows")


if __name__ == "__main__":
    main()
