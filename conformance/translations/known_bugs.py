"""The faults of the real targets that may explain a disagreement. docs/translate.md lists them.

A fault is known by the shape of a translation, so it could hide a wrong one. Three things guard
against that. It excuses nothing unless one of its examples still goes wrong on the engine. It may
excuse only a small share of the patterns. And check.py asks polyrex for a second opinion,
which must be that the translation is right.
"""

import json
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

Json = dict[str, Any]
Spans = list[list[int] | None]

POSIX = ("gnu-ere", "gnu-bre", "ere", "bre")
SAXON = ("xsd", "xsd-1.0", "xpath")


@dataclass
class Trial:
    """One translation on one text."""

    source: Json
    target: str
    pattern: str
    flags: str
    text: str
    expected: Spans | None
    compares_spans: bool

    def request(self) -> Json:
        op = "is_match" if self.target in SAXON else "find"
        return {
            "flavor": self.target,
            "op": op,
            "pattern": self.pattern,
            "flags": self.flags,
            "text": self.text,
        }

    def agrees(self, answer: Json) -> bool:
        if "result" not in answer:
            return False
        found = answer["result"]
        if self.compares_spans and found and self.expected:
            # Some engines do not count the last groups if they can never take part.
            return bool(found + [None] * (len(self.expected) - len(found)) == self.expected)
        return bool(found) == bool(self.expected)

    def differs_only_in_groups(self, answer: Json) -> bool:
        found = answer.get("result")
        return bool(
            self.compares_spans and found and self.expected and found[0] == self.expected[0]
        )

    def describe(self, answer: Json) -> str:
        def show(value: object) -> str:
            return json.dumps(value, ensure_ascii=False)[:300]

        return (
            f"    {show(self.source)}\n"
            f"      became {show(self.pattern)} {self.flags}\n"
            f"      on {json.dumps(self.text)[:200]}: expected {show(self.expected)}, got {show(answer)}"
        )


Test = Callable[[Trial, Json], bool]


def has(shape: str) -> Test:
    """Whether the translation has something of this shape."""
    return lambda trial, answer: (
        "result" in answer and bool(re.search(shape, trial.pattern, re.DOTALL))
    )


def in_groups(shape: str) -> Test:
    """As `has`, for a fault that shows only in groups, or through a backreference to one."""
    refers = has(r"\\[1-9k]|\(\?\(")
    return lambda trial, answer: (
        has(shape)(trial, answer)
        and (trial.differs_only_in_groups(answer) or refers(trial, answer))
    )


def lacks_property(_: Trial, answer: Json) -> bool:
    return bool(
        re.search("Can't find Unicode property|Unknown user-defined", answer.get("message", ""))
    )


def other_unicode(trial: Trial, answer: Json) -> bool:
    """Whether the text has a character that is new since Unicode 14, which Python 3.11 has."""
    is_new = (unicodedata.category(c) == "Cn" for c in trial.text)
    return "result" in answer and any(is_new)


def is_too_large(_: Trial, answer: Json) -> bool:
    message = answer.get("message", "")
    return answer.get("error") == "limit" and bool(re.search("too large|size limit", message))


def gives_up(shape: str, shortest_text: int = 0) -> Test:
    """Whether the engine ran out of time or steps, on a translation of this shape."""
    return lambda trial, answer: (
        answer.get("error") == "limit"
        and len(trial.text) >= shortest_text
        and bool(re.search(shape, trial.pattern, re.DOTALL))
    )


@dataclass(frozen=True)
class Example:
    """A pattern in the target's own language, a text, and the right answer."""

    pattern: str
    text: str
    right: Spans | None

    def trial(self, target: str) -> Trial:
        pattern = self.pattern
        if target.endswith("bre"):
            pattern = re.sub(r"[(){}]", r"\\\g<0>", pattern)
        flags = "u" if target == "ecmascript" else ""
        return Trial({}, target, pattern, flags, self.text, self.right, target not in SAXON)


@dataclass(frozen=True, eq=False)
class Fault:
    """Something that the engines of `targets` get wrong."""

    targets: tuple[str, ...]
    reason: str
    test: Test
    examples: tuple[Example, ...]
    # The share of the patterns that it may excuse.
    ceiling: float = 0.005
    # Whether some versions of the engines are free of it, so that its examples may come out right.
    depends_on_version: bool = False

    def most_patterns(self, patterns: int) -> int:
        """How many of so many patterns it may excuse. A small run is allowed a few by chance."""
        return 3 + int(self.ceiling * patterns)


def unicode_examples(letter: str) -> tuple[Example, ...]:
    """`letter` on a letter that is new in Unicode 16, and on one that is new in 17."""
    return Example(letter, "\u1c89", [[0, 3]]), Example(letter, "\u088f", None)


QUANTIFIER = r"[*+?{]"
COMMITS = r"\(\?(>|<?[=!])|[*+?}]\+"
REPEATED_GROUP = rf"\)\\?{QUANTIFIER}"
BACKTRACKERS = ("java", "perl", "pcre2", "python", "ecmascript", "dotnet")

FAULTS = [
    Fault(
        ("java",),
        "groups in a lookaround, an atomic group or a possessive loop are not undone",
        in_groups(COMMITS),
        (Example("(?>(a))x|b", "ab", [[1, 2], None]),),
        ceiling=0.02,
    ),
    Fault(
        ("java",),
        "a repeated group of fixed shape reports another iteration",
        in_groups(REPEATED_GROUP),
        (Example("(?:([ab])*,)+", "a,b,", [[0, 4], [2, 3]]),),
        ceiling=0.02,
    ),
    Fault(
        ("perl",),
        "a repeated group of fixed width is unset by a later pass",
        in_groups(REPEATED_GROUP),
        (Example("^(a(b)?)+$", "aba", [[0, 3], [2, 3], [1, 2]]),),
        ceiling=0.02,
    ),
    Fault(
        ("perl",),
        "a failed path leaves a group behind",
        in_groups(COMMITS),
        (Example("(?!(a)b)a", "ac", [[0, 1], None]),),
        ceiling=0.02,
    ),
    Fault(
        POSIX,
        "groups do not follow POSIX's rules",
        lambda trial, answer: trial.differs_only_in_groups(answer),
        (Example("((a)*b)*", "abb", [[0, 3], [2, 3], None]),),
        ceiling=0.02,
    ),
    Fault(
        POSIX,
        "an anchor matches at a newline without REG_NEWLINE",
        lambda trial, answer: "\n" in trial.text and has(r".\^|\$.")(trial, answer),
        (Example(".(^.)", "\na", None),),
        ceiling=0.03,
    ),
    Fault(
        POSIX,
        "an anchor inside a repeated group is lost or misplaced",
        has(rf"\(.*((?<!\[)\^|\$|\\[bB<>]).*{REPEATED_GROUP}"),
        (Example("(^a*){1,}", "a", [[0, 1], [0, 1]]),),
    ),
    Fault(
        ("gnu-ere", "gnu-bre", "bre"),
        "matches with backreferences are missed",
        has(r"\\[1-9]"),
        (Example(r"(a*){2}b\1$", "aaba", [[0, 4], [1, 2]]),),
    ),
    Fault(
        ("xpath",),
        "a repetition before an anchor gives nothing back",
        has(r"[*+?})][\^$]"),
        (Example("a*^a", "a", [[0, 1]]),),
    ),
    Fault(
        SAXON,
        "a repeated group loses matches or miscounts",
        has(REPEATED_GROUP),
        (Example("x(a?){3}b", "xaaaab", None),),
        ceiling=0.01,
    ),
    Fault(
        SAXON,
        "a negated class less another loses or gains members",
        has(r"\[\^[^\]]*-\["),
        (Example("[^a-[a]]", "a", None),),
    ),
    Fault(
        ("xpath",),
        "a repetition before a choice with a negated class throws an exception",
        lambda _, answer: "UnsupportedOperationException: remove" in answer.get("message", ""),
        (Example("[ab]+(?:s|[^s])", "!", None),),
    ),
    Fault(
        ("perl", "pcre2", "ecmascript", "dotnet", "re2", "rust", *SAXON),
        "another version of Unicode",
        other_unicode,
        unicode_examples(r"\p{L}"),
        depends_on_version=True,
    ),
    Fault(
        ("perl", "pcre2", "ecmascript"),
        "the script extensions of another version of Unicode",
        lambda trial, answer: not trial.text.isascii() and has("scx|_Extensions")(trial, answer),
        (Example(r"\p{scx=Shavian}", "\u00b7", [[0, 2]]),),
        depends_on_version=True,
    ),
    Fault(
        ("python",),
        "another version of Unicode",
        other_unicode,
        unicode_examples(r"\w"),
        depends_on_version=True,
    ),
    Fault(
        POSIX,
        "another version of Unicode",
        other_unicode,
        unicode_examples("[[:alpha:]]"),
        depends_on_version=True,
    ),
    Fault(
        ("perl",),
        "a block of a later Unicode",
        lacks_property,
        (Example(r"\p{InGaray}", "a", None),),
        depends_on_version=True,
    ),
    Fault(
        ("rust", "pcre2"),
        "the pattern is too large for the engine",
        is_too_large,
        (Example(r"(?:\p{L}b){60000}", "a", None),),
    ),
    Fault(
        ("re2",),
        "the pattern is too large for the engine",
        is_too_large,
        (Example(r"(?:\p{L}\p{L}){1000}", "a", None),),
    ),
    Fault(
        BACKTRACKERS,
        "backtracking in a repeated group takes exponential time",
        gives_up(REPEATED_GROUP, shortest_text=16),
        (Example(r"^(a*)*\1b", "a" * 40 + "cb", None),),
        depends_on_version=True,
    ),
    Fault(
        SAXON,
        "a repeated group that can be empty never ends",
        gives_up(REPEATED_GROUP),
        (Example("((a*)*)*b", "a" * 40 + "c", None), Example("(a|b*?|)*?c", "abd", None)),
        depends_on_version=True,
    ),
]


def explain(faults: list[Fault], trial: Trial, answer: Json) -> Fault | None:
    """The first of `faults` that may be why the target gave `answer`."""
    return next((fault for fault in faults if fault.test(trial, answer)), None)
