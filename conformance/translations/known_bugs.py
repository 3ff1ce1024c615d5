"""The faults of the real targets that may explain a disagreement. docs/translate.md lists them."""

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


QUANTIFIER = r"[*+?{]"

BUGS: list[tuple[tuple[str, ...], str, Test]] = [
    (
        ("java",),
        "groups in a lookaround, an atomic group or a possessive loop are not undone",
        in_groups(r"\(\?(>|<?[=!])|[*+?}]\+"),
    ),
    (
        ("java",),
        "a repeated group of fixed shape reports another iteration",
        in_groups(rf"\){QUANTIFIER}"),
    ),
    (
        ("perl",),
        "a repeated group of fixed width is unset by a later pass",
        in_groups(rf"\){QUANTIFIER}"),
    ),
    (("perl",), "a failed path leaves a group behind", in_groups(r"\(\?(>|<?[=!])|[*+?}]\+")),
    (
        POSIX,
        "groups do not follow POSIX's rules",
        lambda trial, answer: trial.differs_only_in_groups(answer),
    ),
    (
        POSIX,
        "an anchor matches at a newline without REG_NEWLINE",
        lambda trial, answer: "\n" in trial.text and has(r".\^|\$.")(trial, answer),
    ),
    (
        ("pcre2",),
        "a repeated negated property gives nothing back to another",
        has(rf"\\P\{{\w+\}}{QUANTIFIER}.*\\P\{{"),
    ),
    (("xpath",), "a repetition before an anchor gives nothing back", has(r"[*+?})][\^$]")),
    (SAXON, "a repeated group loses matches or miscounts", has(rf"\){QUANTIFIER}")),
    (SAXON, "a negated class less a negated class loses members", has(r"\[\^[^\]]*-\[\^")),
    (
        POSIX,
        "an anchor inside a repeated group is lost or misplaced",
        has(rf"\(.*((?<!\[)\^|\$|\\[bB<>]).*\)\\?{QUANTIFIER}"),
    ),
    (POSIX, "matches with backreferences are missed", has(r"\\[1-9]")),
    (
        ("python", "perl", "pcre2", "ecmascript", *POSIX, *SAXON),
        "another version of Unicode",
        other_unicode,
    ),
    (("perl",), "a script or block of a later Unicode", lacks_property),
]


def explain(trial: Trial, answer: Json) -> str | None:
    """The known fault that may be why the target gave `answer`."""
    if answer.get("error") == "limit":
        return "the engine ran into a limit of size or time"
    if trial.target == trial.source["flavor"] and trial.pattern == trial.source["pattern"]:
        return "an untouched pattern, on which the flavor's page lists how its engine differs"
    for targets, reason, test in BUGS:
        if trial.target in targets and test(trial, answer):
            return reason
    return None
