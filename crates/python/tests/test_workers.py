"""Patterns in other threads and processes."""

import copy
import multiprocessing
import pickle
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import polyrex
import pytest


def test_a_pickle_keeps_flavor_flags_and_options() -> None:
    pattern = polyrex.compile(r"\w+", "tregexpr", "i", word_chars="a-", step_limit=10**6)
    for twin in pickle.loads(pickle.dumps(pattern)), copy.deepcopy(pattern), eval(repr(pattern)):
        assert (twin, hash(twin)) == (pattern, hash(pattern))
        assert twin.findall("a-b") == ["a-"]
    assert pattern != polyrex.compile(r"\w+", "tregexpr", "i")


def test_a_pickled_set_keeps_each_patterns_own_options() -> None:
    rules = polyrex.PatternSet(["a", polyrex.compile("b", "xsd"), "(?<n>c)"], "java", "i")
    assert rules.search("C")[1].groupdict() == {"n": "C"}
    twin = pickle.loads(pickle.dumps(rules))
    assert [twin.matches(text) for text in ["AbC", "b", "B"]] == [[0, 2], [1], []]


def test_a_pattern_travels_to_a_process_and_an_error_comes_back() -> None:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert pool.submit(polyrex.compile(r"\d++").findall, "1 22").result() == ["1", "22"]
        assert pool.submit(polyrex.compile, "(").exception().kind == "syntax"


def test_threads_share_a_pattern() -> None:
    pattern, texts = polyrex.compile(r"\d+"), [f"é{n} " * 2000 for n in range(16)]
    with ThreadPoolExecutor(4) as pool:
        found = pool.map(
            lambda text: [text[slice(*m.span())] for m in pattern.finditer(text, 1)], texts
        )
    assert list(found) == [[str(n)] * 2000 for n in range(16)]


PATTERN = polyrex.compile(r"\w\s\w")


@pytest.mark.parametrize(
    "search",
    [
        PATTERN.is_match,
        PATTERN.search,
        PATTERN.findall,
        PATTERN.split,
        polyrex.compile(r"\w*\d").match,
        polyrex.compile(r"\w*\d").fullmatch,
        lambda text: list(PATTERN.finditer(text)),
        lambda text: PATTERN.sub("", text),
        polyrex.PatternSet([PATTERN]).matches,
        polyrex.compile("xyz").fuzzy(1).search,
        lambda text: polyrex.spark.rlike(text, PATTERN.pattern),
    ],
)
def test_a_long_search_lets_another_thread_run(search: Callable[[str], object]) -> None:
    text, go, ran = "ab" * 100_000, threading.Lock(), []
    go.acquire()
    other = threading.Thread(target=lambda: ran.append(go.acquire()))
    # From here on, only a thread that gives up the GIL loses it.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    other.start()
    try:
        go.release()
        for _ in range(5000):
            search(text)
            if ran:
                break
        assert ran
    finally:
        sys.setswitchinterval(interval)
        other.join()
