#!/usr/bin/env python3
"""Runs translations on the real targets, and reports where they disagree with their source.

Each pattern of the case files is translated for each target, with and without match-only, and
tried on its own texts and on variations of them. The exit status is 1 if a disagreement remains
that known_bugs.py does not explain, or if one of its faults has gone or excuses too much.
"""

import argparse
import json
import os
import random
import shlex
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

sys.dont_write_bytecode = True
from known_bugs import FAULTS, Fault, Trial, explain

Json = dict[str, Any]

CONFORMANCE = Path(__file__).resolve().parent.parent
ORACLES = {
    "ecmascript": "ecmascript",
    "python": "python",
    "rust": "crates",
    "pcre2": "pcre2",
    "dotnet": "dotnet",
    "re2": "re2",
    "java": "java",
    "perl": "perl",
    "gnu-ere": "glibc",
    "gnu-bre": "glibc",
    "ere": "glibc",
    "bre": "glibc",
    "xsd": "saxon",
    "xsd-1.0": "saxon",
    "xpath": "saxon",
}
COUNT_CODE_UNITS = ("ecmascript", "dotnet")
WHOLE_TEXT = ("xsd", "xsd-1.0")
SPEC_FIELDS = ("flavor", "pattern", "flags", "macros")
# Case files seldom have the characters on which flavors part ways.
VARIATIONS = (
    "{}\n",
    "{}\r\n",
    "{}\r",
    "\n{}",
    "{}\u0085",
    "{}\u0301",
    "a\u0301{}",
    "a\U0001f600{}",
    "{}\U0001d400",
)


class Source:
    """A pattern, its texts, and what polyrex finds in each."""

    def __init__(self, spec: Json) -> None:
        self.spec = spec
        self.texts: list[str] = []
        self.expected: dict[str, Any] = {}


def ask(command: list[str], requests: Iterable[Json]) -> list[Json]:
    lines = [json.dumps(request) + "\n" for request in requests]
    run = subprocess.run(
        command, input="".join(lines).encode(), stdout=subprocess.PIPE, check=False
    )
    answers = [json.loads(line) for line in run.stdout.splitlines()]
    if len(answers) != len(lines):
        sys.exit(f"{shlex.join(command)} answered {len(answers)} of {len(lines)} requests")
    return answers


def load(paths: list[Path]) -> list[Source]:
    sources: dict[str, Source] = {}
    for path in paths:
        for file in sorted(path.rglob("*.jsonl")) if path.is_dir() else [path]:
            for case in map(json.loads, file.read_bytes().splitlines()):
                if "error" in case or "pattern" not in case:
                    continue
                spec = {field: case[field] for field in SPEC_FIELDS if field in case}
                source = sources.setdefault(json.dumps(spec), Source(spec))
                source.texts += [case["text"]] if "text" in case else []
    return list(sources.values())


def sample(sources: list[Source], count: int) -> list[Source]:
    by_flavor: defaultdict[str, list[Source]] = defaultdict(list)
    for source in sources:
        by_flavor[source.spec["flavor"]].append(source)
    rng = random.Random(0)
    return [it for own in by_flavor.values() for it in rng.sample(own, min(count, len(own)))]


def prepare(polyrex: list[str], sources: list[Source], variations: int) -> list[Source]:
    """The sources that compile, with their expected answers."""
    compiled = ask(polyrex, (source.spec | {"op": "compile"} for source in sources))
    sources = [source for source, answer in zip(sources, compiled) if "result" in answer]
    rng = random.Random(0)
    for source in sources:
        own = source.texts or [""]
        varied = [form.format(rng.choice(own)) for form in rng.sample(VARIATIONS, variations)]
        # One more has a character above U+FFFF in place of one of its own.
        text = rng.choice(own)
        at = rng.randrange(len(text) or 1)
        varied.append(text[:at] + "\U0001f600" + text[at + 1 :])
        source.texts = list(dict.fromkeys(own + varied))
    pairs = [(source, text) for source in sources for text in source.texts]
    answers = ask(polyrex, (source.spec | {"op": "find", "text": text} for source, text in pairs))
    for (source, text), answer in zip(pairs, answers):
        if "result" in answer:
            source.expected[text] = answer["result"]
    return sources


def trials(target: str, source: Source, exact: Json, loose: Json) -> Iterator[Trial]:
    reports_spans = not {target, source.spec["flavor"]} & {*WHOLE_TEXT} and target != "xpath"
    for answer, compares_spans in ((exact, reports_spans), (loose, False)):
        if "result" not in answer or (answer is loose and loose == exact):
            continue
        # A pattern that stays in its own flavor is the differential test's business.
        if (target, answer["result"]["pattern"]) == (source.spec["flavor"], source.spec["pattern"]):
            continue
        for text, expected in source.expected.items():
            # A C string ends at NUL.
            if ORACLES[target] != "glibc" or "\0" not in text:
                translation = answer["result"]
                yield Trial(
                    source.spec,
                    target,
                    **translation,
                    text=text,
                    expected=expected,
                    compares_spans=compares_spans,
                )


def run(target: str, every: list[Trial]) -> Iterator[Json]:
    """The real target's answers. After a limit, the other texts of that pattern are not tried."""
    name = ORACLES[target]
    command = os.environ.get(f"ORACLE_{name.upper()}", CONFORMANCE / "oracles" / name / "run")
    given_up: dict[str, Json] = {}
    with subprocess.Popen([command], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as oracle:
        assert oracle.stdin and oracle.stdout
        for trial in every:
            if trial.pattern in given_up:
                yield given_up[trial.pattern]
                continue
            oracle.stdin.write(json.dumps(trial.request()).encode() + b"\n")
            oracle.stdin.flush()
            answer = json.loads(oracle.stdout.readline() or sys.exit(f"{command} stopped"))
            if answer.get("error") == "limit":
                given_up[trial.pattern] = answer
            yield answer


def live_faults(polyrex: list[str], target: str) -> tuple[list[Fault], list[str]]:
    """The target's faults that an example still shows, and complaints about the others."""
    pinned = [
        (fault, example.trial(target))
        for fault in FAULTS
        if target in fault.targets
        for example in fault.examples
    ]
    examples = [trial for _, trial in pinned]
    shown = [
        fault
        for (fault, trial), answer in zip(pinned, run(target, examples))
        if not trial.agrees(answer) and fault.test(trial, answer)
    ]
    complaints = [
        f"    no example shows this fault any more: {fault.reason}"
        for fault in dict.fromkeys(fault for fault, _ in pinned)
        if fault not in shown and not fault.depends_on_version
    ]
    complaints += [
        f"    polyrex has another answer for the example {trial.pattern}: {answer}"
        for trial, answer in zip(examples, second_opinions(polyrex, examples))
        if "result" in answer and not trial.agrees(answer)
    ]
    return list(dict.fromkeys(shown)), complaints


def second_opinions(polyrex: list[str], every: list[Trial]) -> list[Json]:
    """What polyrex finds with each translation."""
    return ask(polyrex, (trial.request() for trial in every))


def cuts_a_pair_too(trial: Trial, answer: Json) -> bool:
    """Whether the target stopped inside a pair, as a source that counts code units may."""
    return (
        trial.target == "dotnet"
        and trial.source["flavor"] in COUNT_CODE_UNITS
        and answer.get("error") == "unsupported"
    )


def share(answers: list[Json]) -> str:
    return f"{sum('result' in answer for answer in answers) / len(answers):.1%}"


def check(polyrex: list[str], target: str, sources: list[Source], shown: int) -> int:
    """Prints the figures for one target, and returns the number of failures."""
    request = {"op": "translate", "to": target}
    exact = ask(polyrex, (source.spec | request for source in sources))
    loose = ask(polyrex, (source.spec | request | {"match_only": True} for source in sources))
    every = [trial for each in zip(sources, exact, loose) for trial in trials(target, *each)]
    answers = list(run(target, every))
    differing = [
        (trial, answer) for trial, answer in zip(every, answers) if not trial.agrees(answer)
    ]
    own = second_opinions(polyrex, [trial for trial, _ in differing])
    faults, complaints = live_faults(polyrex, target)

    excused: defaultdict[Fault, set[str]] = defaultdict(set)
    failures: dict[str, str] = {}
    for (trial, answer), our_answer in zip(differing, own):
        # A disagreement that polyrex shows too is the translation's own.
        is_ours = "result" in our_answer and not trial.agrees(our_answer)
        if not is_ours and cuts_a_pair_too(trial, answer):
            continue
        if fault := None if is_ours else explain(faults, trial, answer):
            excused[fault].add(json.dumps(trial.source))
        else:
            failures.setdefault(json.dumps(trial.source), trial.describe(answer))

    print(f"{target}: {share(exact)} of {len(sources)} translate, {share(loose)} with match-only")
    for flavor in sorted({source.spec["flavor"] for source in sources}):
        its = [i for i, source in enumerate(sources) if source.spec["flavor"] == flavor]
        shares = [share([answers[i] for i in its]) for answers in (exact, loose)]
        print(f"  {len(its):7} from {flavor}: {shares[0]}, {shares[1]}")
    print(f"  {len(every):7} runs, in which {len(failures)} patterns disagree unexplained")
    for fault, patterns in sorted(excused.items(), key=lambda item: -len(item[1])):
        most = fault.most_patterns(len(sources))
        print(f"  {len(patterns):7} patterns, of {most} allowed: {fault.reason}")
        if len(patterns) > most:
            complaints.append(f"    this fault excuses too many patterns: {fault.reason}")
    for line in complaints + sorted(failures.values(), key=len)[:shown]:
        print(line)
    sys.stdout.flush()
    return len(failures) + len(complaints)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="*", type=Path, help="case files, or folders of them")
    parser.add_argument("--polyrex", default="target/debug/polyrex", help="the binary")
    parser.add_argument("--to", default=",".join(ORACLES), help="targets, with commas between")
    parser.add_argument("--sample", type=int, help="try only this many patterns of each flavor")
    parser.add_argument(
        "--variations",
        type=int,
        default=2,
        choices=range(len(VARIATIONS) + 1),
        help="texts to add for each pattern",
    )
    parser.add_argument("--show", type=int, default=10, help="disagreements to show for a target")
    args = parser.parse_args()
    if unknown := set(args.to.split(",")) - set(ORACLES):
        parser.error(f"no engine for {', '.join(sorted(unknown))}")

    sources = load(args.paths or [CONFORMANCE / "suites"])
    if args.sample is not None:
        sources = sample(sources, args.sample)
    polyrex = [args.polyrex, "batch"]
    sources = prepare(polyrex, sources, args.variations)
    if not sources:
        parser.error("the case files have no valid pattern")
    failures = sum(check(polyrex, target, sources, args.show) for target in args.to.split(","))
    sys.exit(1 if failures else 0)


if __name__ == "__main__":
    main()
