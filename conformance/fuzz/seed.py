#!/usr/bin/env python3
"""Starts the corpus of a fuzz target from the suites and examples. Usage: seed.py TARGET"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
SUITES = HERE.parent / "suites"
FIELDS = ("flavor", "flags", "pattern", "text", "template")
SAMPLE = b'2 cups "a" (b <% c %> # d\r\n<s>1.5</s>'
SUITES_OF_PARSER = {"xsd": ("xsd", "xpath")}


def cases(target: str) -> Iterator[dict[str, Any]]:
    """The cases of a parser's own suites, or for any other target those of all suites."""
    is_parser = (SUITES / target).is_dir()
    for suite in SUITES_OF_PARSER.get(target, (target,)) if is_parser else ("*",):
        for file in sorted(SUITES.glob(f"{suite}/*.jsonl")):
            yield from map(json.loads, file.read_bytes().splitlines())


def seeds(target: str) -> Iterator[bytes]:
    """Inputs in the format that src/lib.rs reads."""
    if target == "langdef":
        example = (HERE.parent.parent / "docs" / "examples" / "Recipe.langdef").read_bytes()
        yield b"\xff".join([example, SAMPLE, b""])
        yield b"\xff".join([(HERE / "Nested.langdef").read_bytes(), SAMPLE, example])
        return
    inputs = [
        b"\xff".join(case.get(field, "").encode() for field in FIELDS)
        for case in cases(target)
        if target != "templates" or "template" in case
    ]
    if target == "sets":
        # A set is several cases. These are neighbours, which tend to match each other's texts.
        inputs = [b"\xfe".join(inputs[at : at + 3]) for at in range(0, len(inputs), 2)]
    yield from inputs


def main() -> None:
    (target,) = sys.argv[1:]
    corpus = HERE / "corpus" / target
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds(target)):
        (corpus / f"seed-{number}").write_bytes(seed)


if __name__ == "__main__":
    main()
