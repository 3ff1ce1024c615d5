"""The answers are checked by running the patterns, where that can be done."""

import re

import polyrex


def test_a_difference_shows_on_its_text() -> None:
    found = polyrex.compare(r"é\d", ["java", "python", "re2"])
    assert (found.verdict, found.camps) == ("different", (("java", "re2"), ("python",)))
    (difference,) = found.differences
    assert (difference.cause, difference.spans) == ("construct", ((1, 3),))
    assert re.search(r"é\d", difference.text)
    assert not re.search("é" + difference.meanings[0].spelling, difference.text)


def test_verdicts() -> None:
    assert polyrex.compare(r"\d", ["java", "python"], alphabet="ascii").verdict == "same"
    assert polyrex.compare("a|ab", ["java", "ere"]).differences[0].cause == "longest_match"
    assert polyrex.compare("(?<n>a)").rejections["python"].kind == "syntax"
    unproved = polyrex.compare(r"(a+)\1$", ["java", "perl"], alphabet="printable", state_limit=1)
    assert (unproved.verdict, unproved.reason.kind) == ("no_difference_found", "limit")


def test_relate() -> None:
    found = polyrex.relate(polyrex.compile("^a+$", "python"), polyrex.compile("a+", "xsd"))
    assert (found.relation, found.only_right) == ("superset", None)
    assert re.search("^a+$", found.only_left)
    assert not re.fullmatch("a+", found.only_left)


def test_a_translation_runs_in_re() -> None:
    found = polyrex.translate(polyrex.compile("[a-z-[aeiou]]+", "xsd"), "python")
    assert [bool(re.search(found.pattern, it)) for it in ["xyz", "xaz", "x\n"]] == [1, 0, 0]


def test_explain() -> None:
    found = polyrex.explain(polyrex.compile(r"(é)\1"))
    assert [(part.depth, part.span) for part in found.parts] == [
        (0, (0, 3)),
        (1, (1, 2)),
        (0, (3, 5)),
    ]
    assert found.not_linear.span == (3, 5)
    assert found.engine in str(found)


def test_a_set_agrees_with_a_loop_over_re() -> None:
    patterns = [r"(\d+)é", r"^(?P<word>[a-z]+)", r"(.)\1"]
    rules = polyrex.PatternSet(iter(patterns), "python")
    assert len(rules) == 3
    for text in ["", "ab", "éé 12é", "zz 1é", "--"]:
        hits = [(n, m) for n, it in enumerate(patterns) if (m := re.search(it, text))]
        assert (rules.is_match(text), rules.matches(text)) == (bool(hits), [n for n, _ in hits])
        first = [rules.search(text)] if hits else []
        told = [
            [(n, m.re.pattern, m.span(1), m.groupdict()) for n, m in it] for it in (first, hits[:1])
        ]
        assert told[0] == told[1]
    assert rules.search("") is None


def test_backtracking() -> None:
    found = polyrex.backtracking(polyrex.compile(r"é?\s+$", "python"))
    assert (found.growth, found.degree, found.overlaps) == ("polynomial", 2, ((None, (2, 5)),))
    # Each start reads all the blanks, and then fails.
    before, blank, after = found.slow_text
    assert blank.isspace()
    assert not re.search(r"\s+$", before + blank * 9 + after)
    assert polyrex.backtracking(polyrex.compile("(a|aa)*b", "re2")).growth == "linear"
    unknown = polyrex.backtracking(polyrex.compile("(a|aa)*b", "python"), state_limit=1)
    assert (unknown.growth, unknown.doubt.kind) == ("unknown", "limit")


def test_linear_rewrite() -> None:
    rewritten = polyrex.compile(polyrex.linear_rewrite(polyrex.compile(r"^(\w+\s?)*$")))
    assert polyrex.backtracking(rewritten).growth == "linear"
    for text in ["", "ab cd", "ab  cd"]:
        assert rewritten.findall(text) == re.findall(r"^(\w+\s?)*$", text)
    assert polyrex.linear_rewrite(polyrex.compile("a")) is None
