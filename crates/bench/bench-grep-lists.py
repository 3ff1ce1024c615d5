#!/usr/bin/env python3
"""Times `polyrex grep --file` on long lists beside `grep -F`, and checks that they print the same.

The text is searched as it is, where reading the list counts, and repeated to 32 MB. Times are
processor times, and memory is the peak of the resident size.
"""

import argparse
import filecmp
import os
import random
import re
import string
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

LARGE = 32_000_000
MILLION = range(1_000_000)


def measure(command: list[str], output: Path) -> tuple[float, float]:
    """The best time in seconds, over runs that take a second in all, and the memory in MB."""
    environment = {**os.environ, "LC_ALL": "C.UTF-8"}
    times: list[float] = []
    while sum(times) < 1:
        with output.open("wb") as out:
            process = subprocess.Popen(command, stdout=out, env=environment)
            _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode not in (0, 1):
            sys.exit(f"failed: {command}")
        times.append(usage.ru_utime + usage.ru_stime)
    return min(times), usage.ru_maxrss / 1024


def write_list(folder: Path, name: str, items: Iterable[str], template: str = "{}") -> None:
    """Writes the items for GNU grep, and the same as patterns for polyrex."""
    with (folder / name).open("w") as plain, (folder / f"{name}.ere").open("w") as patterns:
        for item in items:
            plain.write(item + "\n")
            patterns.write(template.format(item) + "\n")


def write_inputs(folder: Path, text: bytes) -> None:
    rng = random.Random(1)
    words = sorted(set(re.findall(r"\b[A-Za-z]{3,}\b", text.decode())))
    if len(words) < 10_000:
        sys.exit("the text needs 10,000 different English words")
    write_list(folder, "10,000 words", rng.sample(words, 10_000), r"\b{}\b")
    write_list(folder, "a million numbered", (f"word{number}" for number in MILLION))
    letters = ("".join(rng.choices(string.ascii_lowercase, k=rng.randint(6, 12))) for _ in MILLION)
    write_list(folder, "a million random", letters)
    (folder / "as it is").write_bytes(text)
    with (folder / "32 MB").open("wb") as large:
        large.writelines([text] * max(1, LARGE // len(text)))


# The list, the options of both, those that only GNU grep needs, and the text.
ROWS = [
    ("10,000 words", "", "-w", "as it is"),
    ("10,000 words", "", "-w", "32 MB"),
    ("10,000 words", "-o", "-w", "as it is"),
    ("10,000 words", "-o", "-w", "32 MB"),
    ("a million numbered", "", "", "as it is"),
    ("a million random", "", "", "as it is"),
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("polyrex", help="a release build")
    parser.add_argument("text", type=Path, help="a file of English")
    args = parser.parse_args()
    print("| list | options | text | polyrex | GNU grep | ratio of time | ratio of memory |")
    print("|" + " --- |" * 7)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_inputs(folder, args.text.read_bytes())
        for name, options, gnu_options, text in ROWS:
            common = [*options.split(), str(folder / text), "--file"]
            ours = [args.polyrex, "grep", "-f", "gnu-ere", *common, f"{folder / name}.ere"]
            theirs = ["grep", "-F", *gnu_options.split(), *common, str(folder / name)]
            time, memory = measure(ours, folder / "ours")
            gnu_time, gnu_memory = measure(theirs, folder / "theirs")
            if not filecmp.cmp(folder / "ours", folder / "theirs", shallow=False):
                sys.exit(f"the outputs differ: {name} {options} on the text {text}")
            filecmp.clear_cache()
            # A child's peak is at least its parent's, so only a large one means anything.
            memories = f"{memory / gnu_memory:.2f}" if "million" in name else "-"
            times = f"{1000 * time:.0f} ms | {1000 * gnu_time:.0f} ms | {time / gnu_time:.2f}"
            print(f"| {name} | {options} | {text} | {times} | {memories} |", flush=True)


if __name__ == "__main__":
    main()
