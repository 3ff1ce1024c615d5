import pickle
from collections.abc import Callable

import polyrex
import pytest

BACKTRACKS = r"(a*)*b\1c|x"


def error_of(call: Callable[[], object]) -> polyrex.Error:
    with pytest.raises(polyrex.Error) as caught:
        call()
    return caught.value


def test_spans_count_code_points() -> None:
    error = error_of(lambda: polyrex.compile("😀é[a", "ere"))
    assert (error.kind, error.span[0], error.code) == ("syntax", 2, "REG_EBRACK")
    error = error_of(lambda: polyrex.compile("a").sub("ééé$3", "a"))
    assert (error.kind, error.span) == ("template", (3, 5))
    error = error_of(lambda: polyrex.PatternSet(["a", "éé)"]))
    assert (error.pattern_index, error.span) == (1, (2, 3))


def test_an_error_prints_and_pickles_its_parts() -> None:
    error = error_of(lambda: polyrex.compile("éa*?", "xsd"))
    assert str(error) == f"{error.message} at {error.span[0]}..4; {error.hint}"
    assert vars(pickle.loads(pickle.dumps(error))) == vars(error)


@pytest.mark.parametrize(
    ("kind", "call"),
    [
        ("input", lambda: polyrex.compile("a", "cobol")),
        ("input", lambda: polyrex.compile("a", size_limit=-1)),
        ("input", lambda: polyrex.compile("a", nest_limit=10**6)),
        ("input", lambda: polyrex.compile("a").match("a").group(1)),
        ("input", lambda: polyrex.compare("a", [])),
        ("input", lambda: polyrex.compare("a", alphabet="greek")),
        ("input", lambda: polyrex.compile("a").fuzzy(-1)),
        ("input", lambda: polyrex.compile("a").fuzzy(1, deletion=0)),
        ("unsupported", lambda: polyrex.compile(r"(a)\1").fuzzy(1)),
        ("flags", lambda: polyrex.compile("a", "xsd", "i")),
        ("flags", lambda: polyrex.compile("a", word_chars="a")),
        ("template", lambda: polyrex.compile("a").match("a").expand("$1")),
        ("not_linear", lambda: polyrex.compile(r"(a)\1", require_linear_time=True)),
        ("limit", lambda: polyrex.compile("(" * 100_000)),
        ("limit", lambda: polyrex.compile("abc", pattern_length_limit=2)),
        ("limit", lambda: polyrex.relate(*map(polyrex.compile, ["a+b", "ab+"]), state_limit=1)),
        ("unsupported", lambda: polyrex.translate(polyrex.compile(r"(a)\1"), "re2")),
    ],
)
def test_kinds(kind: str, call: Callable[[], object]) -> None:
    assert error_of(call).kind == kind


@pytest.mark.parametrize(
    "call",
    [
        polyrex.compile,
        polyrex.escape,
        polyrex.compare,
        polyrex.compile("a").search,
        polyrex.compile("a").finditer,
        polyrex.compile("a").split,
        polyrex.PatternSet(["a"]).matches,
        lambda text: polyrex.compile("a").sub(text, "a"),
        lambda text: polyrex.compile("a").sub(lambda _: text, "a"),
        lambda text: polyrex.spark.rlike(text, "a"),
    ],
)
def test_a_lone_surrogate(call: Callable[[str], object]) -> None:
    error = error_of(lambda: call("é\ud800"))
    assert (error.kind, error.span) == ("input", (1, 2))
    assert "lone surrogate" in str(error)


@pytest.mark.parametrize("method", ["is_match", "search", "match", "findall", "split"])
def test_a_limit_is_never_no_match(method: str) -> None:
    pattern = polyrex.compile(BACKTRACKS, step_limit=100)
    error = error_of(lambda: getattr(pattern, method)("a" * 200 + "b" + "a" * 300 + "c"))
    assert error.kind == "limit"
    assert "step_limit" in error.hint


def test_an_iterator_gives_the_matches_before_a_limit() -> None:
    text = "xxxx" + "a" * 200 + "b" + "a" * 300 + "c"
    matches = polyrex.compile(BACKTRACKS, step_limit=1000).finditer(text)
    assert [next(matches).start() for _ in range(4)] == [0, 1, 2, 3]
    assert error_of(lambda: next(matches)).kind == "limit"
    assert list(matches) == []


def test_an_exception_in_a_function_ends_its_calls() -> None:
    calls = []

    def fail(match: polyrex.Match) -> str:
        calls.append(match.start())
        raise KeyError(match[0])

    with pytest.raises(KeyError):
        polyrex.compile("a").sub(fail, "aaa")
    assert calls == [0]


@pytest.mark.parametrize(
    "call",
    [
        lambda: polyrex.compile("a", colour=1),
        lambda: polyrex.compile("a", size_limit=1.5),
        lambda: polyrex.compile("a").search(b"a"),
        lambda: polyrex.compile("a").sub(1, "b"),
        lambda: polyrex.compile("a").sub(lambda _: 1, "a"),
        lambda: polyrex.PatternSet("ab"),
        lambda: polyrex.spark.rlike(["a"], "a"),
    ],
)
def test_a_wrong_type(call: Callable[[], object]) -> None:
    with pytest.raises(TypeError):
        call()
