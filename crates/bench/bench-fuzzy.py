#!/usr/bin/env python3
"""Times `polyrex grep --max-edits` beside tre-agrep in a UTF-8 locale, as whole processes."""

import argparse
import os
import statistics
import subprocess
import sys
import time

# Extended regular expressions.
PATTERNS = [
    "Julius Caesar",
    "Sherlock Holmes",
    "murder",
    "Sherlock Holmes|John Watson|Irene Adler|Inspector Lestrade",
    "(inspect|detect|investigat)(or|ive|ion)s?",
    "[A-Z][a-z]+ Street",
    "[0-9]{4}-[0-9]{2}-[0-9]{2}",
    "I have no idea what you are talking about",
    "^Good morning",
    r"\<detective\>",
]
RUNS = 5


def measure(command: list[str]) -> tuple[float, int]:
    """The best time in seconds, and the number of lines that match."""
    environment = {**os.environ, "LC_ALL": "C.UTF-8"}
    times: list[float] = []
    for _ in range(RUNS):
        start = time.perf_counter()
        run = subprocess.run(command, stdout=subprocess.PIPE, env=environment, check=False)
        times.append(time.perf_counter() - start)
        if run.returncode not in (0, 1):
            sys.exit(f"failed: {command}")
    return min(times), int(run.stdout)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("polyrex", help="a release build")
    parser.add_argument("text", help="a file of English")
    args = parser.parse_args()
    print(f"{'time (ms)':^24}{'lines':^16}\n polyrex     TRE   ratio polyrex     TRE  edits")
    ratios = []
    for pattern in PATTERNS:
        for edits in (1, 2, 3):
            common = ["-c", "-e", pattern, args.text]
            command = [args.polyrex, "grep", "-f", "gnu-ere", f"--max-edits={edits}", *common]
            ours, our_lines = measure(command)
            theirs, their_lines = measure(["tre-agrep", f"-E{edits}", *common])
            ratios.append(ours / theirs)
            times = f"{1000 * ours:8.1f}{1000 * theirs:8.1f}{ours / theirs:8.3f}"
            print(f"{times}{our_lines:8}{their_lines:8}{edits:7}  {pattern}", flush=True)
    mean, median = statistics.geometric_mean(ratios), statistics.median(ratios)
    print(f"geometric mean {mean:.3f}, median {median:.3f}, worst {max(ratios):.3f}")


if __name__ == "__main__":
    main()
