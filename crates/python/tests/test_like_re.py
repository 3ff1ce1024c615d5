"""The `python` flavor must answer as the interpreter's own `re` does."""

import itertools
import re
from collections.abc import Callable
from typing import Any

import polyrex
import pytest

PATTERNS = [
    r"\w+",
    r"(\w)(\d)?",
    r"(?P<key>\w+)=(?P<value>[^ ]*)",
    r"(é)|(😀)",
    r"x*",
    r"|a",
    r"^\w",
    r"(?m)^.|.$",
    r"\b",
    r"(?<=(.))é(?=(.))",
    r"(\w)\1",
    r"(a)(b)?(c)?(d)?(e)?(f)?",
    r"(?s).+",
]
SHORT = ["", "a", "k=1 abc=22", "né😀xx=é\naa日本=語 é."]
# These pass the lengths from which offsets are indexed, the GIL is released and batches stop growing.
LONG = [SHORT[2] * 600, SHORT[3] * 300, "a" * 2048 + "é" * 32]


def seen(match: Any) -> object:
    """All that a match tells."""
    if match is None:
        return None
    groups = [*range(match.re.groups + 1), *match.re.groupindex]
    return (
        [(match[g], match.group(g), match.span(g), match.start(g), match.end(g)) for g in groups],
        (match.group(), match.span(), match.start(), match.end(), match.group(0, *groups)),
        (match.groups(), match.groups("-"), match.groupdict(), match.groupdict(default=0)),
        (match.string, match.pos, match.endpos, match.expand(r"<\g<0>>")),
    )


def assert_same(pattern: str, call: Callable[[Any], object]) -> None:
    assert call(polyrex.compile(pattern, "python")) == call(re.compile(pattern))


def windows(text: str) -> list[tuple[int, ...]]:
    offsets = sorted({-1, 0, 1, 3, len(text) // 2, len(text) - 1, len(text), len(text) + 5})
    return [(), *((at,) for at in offsets), *itertools.combinations(offsets, 2)]


@pytest.mark.parametrize("pattern", PATTERNS)
@pytest.mark.parametrize("method", ["search", "match", "fullmatch"])
def test_first_match(pattern: str, method: str) -> None:
    for text in SHORT + LONG:
        windowed = windows(text)
        assert_same(
            pattern, lambda p, t=text, w=windowed: [seen(getattr(p, method)(t, *it)) for it in w]
        )


@pytest.mark.parametrize("pattern", PATTERNS)
def test_every_match(pattern: str) -> None:
    calls = [(text, *window) for text in SHORT for window in windows(text)]
    calls += [(text, *window) for text in LONG for window in [(), (1500, 2070)]]
    assert_same(pattern, lambda p: [[seen(m) for m in p.finditer(*call)] for call in calls])
    assert_same(pattern, lambda p: [p.findall(*call) for call in calls])


@pytest.mark.parametrize("pattern", PATTERNS)
@pytest.mark.parametrize("count", [-1, 0, 1, 2])
def test_replacing_and_splitting(pattern: str, count: int) -> None:
    texts = SHORT + LONG
    for repl in ["", r"[\g<0>\n]", lambda m: str(m.span()), lambda m: None]:
        assert_same(pattern, lambda p, r=repl: [p.sub(r, text, count) for text in texts])
        assert_same(pattern, lambda p, r=repl: [p.subn(r, text, count=count) for text in texts])
    assert_same(pattern, lambda p: [p.split(text, maxsplit=count) for text in texts])


@pytest.mark.parametrize("pattern", PATTERNS)
def test_attributes(pattern: str) -> None:
    assert_same(pattern, lambda p: (p.pattern, p.groups, dict(p.groupindex)))


def test_a_window_that_ends_before_it_starts_has_no_match() -> None:
    assert_same(
        "", lambda p: (p.search("éé", 2, 1), p.findall("éé", 2, 1), [*p.finditer("éé", 2, 1)])
    )


def test_every_offset_of_interleaved_texts() -> None:
    texts = ["aé😀日"[n % 4 :] * 500 + str(n) for n in range(6)]
    calls = [(text, at) for at in range(2000) for text in texts[: 6 if at % 50 == 0 else 2]]
    assert_same(".?", lambda p: [(m[0], m.span()) for m in itertools.starmap(p.match, calls)])


def test_a_subclass_of_str_is_read_as_a_str() -> None:
    class Lying(str):
        def __len__(self) -> int:
            return 3

    assert_same("b", lambda p: (p.search(Lying("éb")).span(), type(p.sub("", Lying("é")))))


@pytest.mark.parametrize("group", [-1, 2, 2**70, "other", 1.0, None])
def test_a_missing_group_is_an_index_error(group: Any) -> None:
    for match in re.match("(a)", "a"), polyrex.compile("(a)").match("a"):
        with pytest.raises(IndexError, match="no such group"):
            match.group(group)
