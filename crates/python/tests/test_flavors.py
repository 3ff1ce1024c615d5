"""The cases of conformance/suites, which are checked against the real engines, asked through the package."""

import json
from pathlib import Path
from typing import Any

import polyrex
import pytest

CONFORMANCE = Path(__file__).parents[3] / "conformance"
SETTINGS = ["word_chars", "space_chars", "line_separators", "line_paired_separator"]


def in_bytes(match: polyrex.Match | None, groups: int | None = None) -> object:
    if match is None:
        return None
    spans = map(match.span, range(groups or match.re.groups + 1))
    return [[len(match.string[:at].encode()) for at in it] if it[0] >= 0 else None for it in spans]


def answer(case: dict[str, Any]) -> object:
    settings = {name: case[name] for name in SETTINGS if name in case}
    pattern = polyrex.compile(case["pattern"], case["flavor"], case.get("flags", ""), **settings)
    listed = len(case["result"] or []) if case.get("partial") else None
    return {
        "compile": lambda _: True,
        "is_match": pattern.is_match,
        "find": lambda text: in_bytes(pattern.search(text), listed),
        "full": lambda text: in_bytes(pattern.fullmatch(text), listed),
        "find_all": lambda text: [in_bytes(match) for match in pattern.finditer(text)],
        "replace": lambda text: pattern.sub(case["template"], text),
        "split": pattern.split,
    }[case["op"]](case.get("text"))


@pytest.mark.parametrize("family", sorted(path.name for path in CONFORMANCE.glob("suites/*")))
def test_suites(family: str) -> None:
    files = (CONFORMANCE / "suites" / family).glob("*.jsonl")
    lines = [line for file in files for line in file.read_bytes().splitlines()]
    # A quirk is a bug of the real engine that polyrex does not copy.
    cases = [case for case in map(json.loads, lines) if not {"macros", "quirk"} & case.keys()]
    assert cases
    for case in cases:
        if "error" in case:
            with pytest.raises(polyrex.Error):
                answer(case)
        else:
            assert answer(case) == case["result"], case


def test_shared_names() -> None:
    # As Perl's %+ has them.
    match = polyrex.compile("(?|(?<a>x)|(?<b>y))(?:(?<c>1)|(?<c>2))", "perl").match("y2")
    assert (match["b"], match["c"], match.span("c")) == ("y", "2", (1, 2))


@pytest.mark.parametrize("flavor", polyrex.FLAVORS)
def test_escape(flavor: str) -> None:
    pattern = polyrex.compile(polyrex.escape("(1+1) é$", flavor), flavor)
    assert pattern.is_match("(1+1) é$")
    assert not pattern.is_match("11 é")
