#!/usr/bin/env python3
"""Times polyrex beside `re` and `regex`: on a folder of workloads, and on calls with short strings.

usage: versus_re.py [WORKLOADS]

Each figure is polyrex's time over the other's, from the best of several turns. An engine that refuses
a workload, or gets another count, has no time on it. Compiling is not timed.
"""

import json
import re
import statistics
import sys
import timeit
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import polyrex

TURNS = 7
SECONDS_A_TURN = 0.01

CALLS = [
    (r"\d+", "search('order 1234 shipped')"),
    (r"\d+", "search('no digits here')"),
    (r"foo", "search('bar')"),
    (r"foo", "search('a foo')"),
    (r"(\w+)@(\w+)", "search('to: me@home')"),
    (r"(\w+)@(\w+)", "search('à: mé@hôme').span(2)"),
    (r"[a-z]+", "match('hello world')"),
    (r"[a-z]+", "match('123')"),
    (r"[a-z]+", "match('hello world', 6).end()"),
    (r"(\d+)-(\d+)", "match('10-20').groups()"),
    (r"(?P<n>\d+)", "match('10-20')['n']"),
    (r"\d+", "match('10-20').group()"),
    (r"\d{3}-[A-Z]{2}", "fullmatch('123-AB')"),
    (r"\w+", "findall('one two three')"),
    (r"\w+", "finditer('one two three').__next__()"),
    (r"\s+", "sub(' ', 'a  b   c')"),
    (r"(\w)=(\d)", r"sub(r'\2=\1', 'a=1 b=2')"),
    (r"\s+", "subn(' ', 'a  b   c')"),
    (r",\s*", "split('a, b,c')"),
]


def count(pattern: Any, model: str, text: str, lines: list[str]) -> int:
    """The count of a workload, by the code that a user of `re` would write."""
    if model == "count":
        return len(pattern.findall(text))
    if model == "count-spans":
        return sum(len(match[0].encode()) for match in pattern.finditer(text))
    if model == "grep":
        return sum(1 for line in lines if pattern.search(line))
    total = 0
    for piece in lines if model.startswith("grep") else [text]:
        for match in pattern.finditer(piece):
            groups = () if model == "grep-count" else match.groups()
            total += 1 + len(groups) - groups.count(None)
    return total


def best_times(timers: Sequence[timeit.Timer]) -> list[float]:
    """They take turns, so that a busy machine slows them alike."""
    numbers = [1 + int(SECONDS_A_TURN / timer.timeit(1)) for timer in timers]
    turns = [[timer.timeit(n) / n for timer, n in zip(timers, numbers)] for _ in range(TURNS)]
    return [min(times) for times in zip(*turns)]


def peers(row: dict[str, Any]) -> list[Any]:
    source = re.sub(r"\(\?<(?=\w)", "(?P<", row["peer_pattern"])
    compiled = []
    for module in re, import_module("regex"):
        flags = (0 if row["unicode"] else module.A) | (module.I if "i" in row["flags"] else 0)
        try:
            compiled.append(module.compile(source, flags))
        except module.error:
            continue
    return compiled


def workload_ratio(row: dict[str, Any], folder: Path) -> float | None:
    text = (folder / "haystacks" / row["haystack"]).read_bytes().decode()
    lines = [line.removesuffix("\r") for line in text.removesuffix("\n").split("\n")]
    patterns = [polyrex.compile(row["pattern"], row["flavor"], row["flags"]), *peers(row)]
    jobs: list[Callable[[], int]] = [
        partial(count, it, row["model"], text, lines) for it in patterns
    ]
    if jobs[0]() != row["count"]:
        sys.exit(f"{row['name']}: polyrex counts {jobs[0]()}, not {row['count']}")
    ours, *others = best_times([timeit.Timer(job) for job in jobs if job() == row["count"]])
    return ours / min(others) if others else None


def summarise(name: str, ratios: list[float]) -> None:
    print(
        f"{name}: {len(ratios)} rows, geometric mean {statistics.geometric_mean(ratios):.2f},",
        f"median {statistics.median(ratios):.2f}, worst {max(ratios):.2f}",
    )


def time_workloads(folder: Path) -> None:
    groups = defaultdict(list)
    for line in (folder / "workloads.jsonl").read_text(encoding="utf-8").splitlines():
        row = json.loads(line)
        ratio = workload_ratio(row, folder)
        print(f"{row['name']:20} {'no peer' if ratio is None else f'{ratio:.2f}'}")
        if ratio is not None:
            groups[row["name"].split("/")[0]].append(ratio)
    for name, ratios in groups.items():
        summarise(name, ratios)
    summarise("all workloads", [ratio for ratios in groups.values() for ratio in ratios])


def time_calls() -> None:
    ratios = []
    for source, call in CALLS:
        patterns = polyrex.compile(source, "python"), re.compile(source)
        timers = [timeit.Timer(f"p.{call}", globals={"p": pattern}) for pattern in patterns]
        for timer in timers:
            timer.timeit(1000)
        ours, theirs = best_times(timers)
        print(f"{source:16} {call:42} {ours * 1e9:5.0f} ns {ours / theirs:.2f}")
        ratios.append(ours / theirs)
    summarise("short calls", ratios)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        time_workloads(Path(sys.argv[1]))
    time_calls()
