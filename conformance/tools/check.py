#!/usr/bin/env python3
"""Puts random requests to polyrex and to the Unix tools that it follows, and counts who agrees.

The tools are GNU sed, awk, expr and find for their readings of patterns, GNU grep for its options,
and tre-agrep for fuzzy matching. It prints the first disagreements, and exits with 1 if there is one.
"""

import argparse
import json
import random
import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).parent.parent / "oracles"))
import unixtools
from unixtools import Json, run

# What was asked, polyrex's answer and the tool's.
Comparison = tuple[Any, Any, Any]

PLAIN = [*"aaabbt.*+?{}]-^$é\n", "{2}", "{1,", "{,2}", r"\{2\}", r"\{", r"\+", r"\?", "|", r"\|"]
PLAIN += [r"\.", r"\*", r"\\", r"\w", r"\W", r"\s", r"\t", r"\n", r"\d", r"\x", r"\]", r"\/"]
CODES = [r"\x61", r"\x2a", r"\x2E", r"\x9", r"\d098", r"\o141", r"\142", r"\cI", r"\xc3\xa9"]
MEMBERS = [*"abt]^-.:[\\", "a-c", "c-a", "[:alpha:]", "[.a.]", "[=a=]", r"\t", r"\n", r"\]", r"\\"]
CHARACTERS = "aaabbbt\t\n\\]{}*+-é2"
INNER_ANCHOR = re.compile(r"\$.|[^\[]\^", re.DOTALL)


def pattern_of(rng: random.Random, pieces: list[str], group: tuple[str, str] | None) -> str:
    def piece() -> str:
        kind = rng.randrange(10)
        if kind < 2:
            return "[" + "".join(rng.choices(MEMBERS + CODES[:1], k=rng.randint(1, 3))) + "]"
        if kind == 2 and group:
            return group[0] + pattern_of(rng, pieces, None) + group[1]
        return rng.choice(pieces)

    return "".join(piece() for _ in range(rng.randint(1, 3)))


def batch(polyrex: str, requests: list[Json]) -> list[Json]:
    lines = "".join(json.dumps(request) + "\n" for request in requests)
    return [json.loads(line) for line in run([polyrex, "batch"], lines).stdout.splitlines()]


def readings(tool: str, polyrex: str, rng: random.Random, count: int) -> Iterator[Comparison]:
    flavors, flags, operation = {
        "sed": (["gnu-bre", "gnu-ere"], "s", "replace"),
        "awk": (["gnu-ere"], "a", "replace"),
        "expr": (["gnu-bre"], "x", "find"),
        "find": (["emacs"], "", "full"),
    }[tool]

    def request() -> Json:
        flavor = rng.choice(flavors)
        group = ("(", ")") if flavor == "gnu-ere" else (r"\(", r"\)")
        pieces = PLAIN + CODES if operation == "replace" else PLAIN
        pattern = pattern_of(rng, pieces, None if tool == "expr" else group)
        # A tool that matches only at the start needs short texts, and some like the pattern.
        length = rng.randint(4, 12) if operation == "replace" else rng.randint(1, 2)
        text = "".join(rng.choices(CHARACTERS, k=length))
        text = rng.choice([text, text, pattern.replace("\\", "") or text])
        fields = {"flavor": flavor, "flags": flags, "op": operation, "pattern": pattern}
        return {**fields, "text": text, "template": "<&>"}

    requests = [request() for _ in range(count)]
    for asked, ours in zip(requests, batch(polyrex, requests), strict=True):
        theirs = unixtools.answer(asked)
        # glibc lets an anchor inside a pattern match at a line feed, which polyrex does not copy.
        is_faulty = (
            tool != "find" and "\n" in asked["text"] and INNER_ANCHOR.search(asked["pattern"])
        )
        if not is_faulty and "unsupported" not in (ours.get("error"), theirs.get("error")):
            yield asked, visible(ours), visible(theirs)


def visible(answer: Json) -> Any:
    """What a tool can show of an answer: neither groups nor an empty match."""
    result = answer.get("result", answer.get("error"))
    if isinstance(result, list):
        return result[0] if result[0] != [0, 0] else None
    return result


def grep(polyrex: str, rng: random.Random, count: int) -> Iterator[Comparison]:
    options = [f"-{name}" for name in [*"wxFvncolLizsH", "m1", "m3", "A0", "A1", "B1", "B3", "C2"]]
    options += ["--include=*.c", "--include=[!a].?", "--exclude=b*", "--color"]
    patterns = ["a", "ab", "a.", "a*", "-a", "b-*", "^a", "b$", "[ab]*-", "é"]
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(count):
            chosen = rng.sample(options, rng.randint(1, 4))
            ends = "\0" if "-z" in chosen else "\n"
            names = ["a.c", "b.c", "c.h"]
            texts = ["".join(rng.choices("aabbA -_.é" + 5 * ends, k=30)) for _ in names]
            for name, text in zip(names, texts, strict=True):
                (Path(folder) / name).write_text(text, encoding="utf-8")
            arguments = [*chosen, "-e", rng.choice(patterns), *rng.sample(names, rng.randint(1, 3))]
            ours = run([polyrex, "grep", "-f", "gnu-bre", *arguments], folder=folder)
            theirs = run(["grep", *arguments], folder=folder)
            answers = [(done.returncode, done.stdout) for done in (ours, theirs)]
            yield (arguments, texts), answers[0], answers[1]


def agrep(polyrex: str, rng: random.Random, count: int) -> Iterator[Comparison]:
    """The fewest edits with which each line is selected. The cost that tre-agrep shows may be more."""
    atoms = ["a", "b", "c", "d", "[ab]", ".", "(ab|c)", "b*", "c+", "(cd)?", "a{2}"]
    missed = 0
    for _ in range(count // 20):
        pattern, edits = "".join(rng.choices(atoms, k=rng.randint(2, 7))), rng.randint(1, 3)
        texts = ["".join(rng.choices("abcde", k=rng.randint(1, 12))) for _ in range(20)]
        costs = {}
        for allowed in range(edits, -1, -1):
            done = run(["tre-agrep", "-n", f"-E{allowed}", "-e", pattern], "\n".join(texts) + "\n")
            costs.update({int(line.split(b":")[0]): allowed for line in done.stdout.splitlines()})
        fields = {"flavor": "ere", "op": "fuzzy", "pattern": pattern, "max_edits": edits}
        requests = [{**fields, "text": text} for text in texts]
        for number, ours in enumerate(batch(polyrex, requests), 1):
            found, theirs = ours["result"] or {"edits": None}, costs.get(number)
            if ours["result"] and found["edits"] < costs.get(number, edits + 1):
                start, end = found["span"]
                if is_near(pattern, texts[number - 1][start:end], found["edits"]):
                    missed, theirs = missed + 1, found["edits"]
            yield requests[number - 1], found["edits"], theirs
    print(f"tre-agrep misses {missed} matches that brute force confirms; they count as agreeing")


def is_near(pattern: str, text: str, edits: int) -> bool:
    """Whether some text that is so many edits away matches as a whole."""
    texts = {text}
    for _ in range(edits):
        cuts = [
            (t[:at], t[at + gap :]) for t in texts for at in range(len(t) + 1) for gap in (0, 1)
        ]
        texts = {before + new + after for before, after in cuts for new in ["", *"abcd"]}
    return any(map(re.compile(pattern).fullmatch, texts))


def main() -> None:
    others: dict[str, Callable[[str, random.Random, int], Iterator[Comparison]]]
    others = {"grep": grep, "tre-agrep": agrep}
    tools = ["sed", "awk", "expr", "find", *others]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("polyrex", type=Path)
    parser.add_argument("--tool", choices=tools, action="append", help="by default, all")
    parser.add_argument("--requests", type=int, default=3000, help="for each tool")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    has_failed = False
    for tool in args.tool or tools:
        given = (str(args.polyrex.resolve()), random.Random(args.seed), args.requests)
        compared = list(others[tool](*given) if tool in others else readings(tool, *given))
        differing = [(asked, ours, theirs) for asked, ours, theirs in compared if ours != theirs]
        print(f"{tool}: {len(compared) - len(differing)} of {len(compared)} agree", flush=True)
        for asked, ours, theirs in differing[:10]:
            print(f"  {asked}\n    polyrex {ours!r}, {tool} {theirs!r}")
        has_failed = has_failed or bool(differing)
    sys.exit(int(has_failed))


if __name__ == "__main__":
    main()
