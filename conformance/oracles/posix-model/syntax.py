"""Parses bre, ere, gnu-bre and gnu-ere into a tree.

Where POSIX leaves a construct undefined or optional, bre and ere raise Undefined,
and the gnu flavors do what glibc's regcomp does.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import NoReturn

CLASSES = re.compile("alnum|alpha|blank|cntrl|digit|graph|lower|print|punct|space|upper|xdigit")
POSIX_DUP_MAX, GNU_DUP_MAX = 255, 32767
BOUNDS = {"*": (0, float("inf")), "+": (1, float("inf")), "?": (0, 1)}


class Invalid(Exception):
    """The flavor rejects the pattern."""


class Undefined(Exception):
    """POSIX does not say what this means."""


@dataclass(frozen=True, eq=False)
class Set:  # one character; a literal is a set of one
    chars: str = ""
    ranges: tuple[tuple[str, str], ...] = ()
    classes: tuple[str, ...] = ()
    negated: bool = False
    line_bound: bool = False  # does not match a newline under REG_NEWLINE


@dataclass(frozen=True, eq=False)
class Anchor:
    kind: str  # one of ^ $ b B < > ` '


@dataclass(frozen=True, eq=False)
class Backref:
    number: int


@dataclass(frozen=True, eq=False)
class Group:
    number: int
    body: Node


@dataclass(frozen=True, eq=False)
class Sequence:
    items: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class Choice:
    branches: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class Repeat:
    body: Node
    least: int
    most: float


Node = Set | Anchor | Backref | Group | Sequence | Choice | Repeat


class Parser:
    """Gives .tree, .groups (how many) and .referenced (those that back-references name)."""

    def __init__(self, flavor: str, pattern: str) -> None:
        self.gnu, self.extended = flavor.startswith("gnu-"), flavor.endswith("ere")
        self.pattern, self.at = pattern, 0
        self.groups = 0
        self.closed: set[int] = set()
        self.referenced: set[int] = set()
        self.tree = self.choice(depth=0)

    def undefined(self, what: str) -> None:
        if not self.gnu:
            raise Undefined(what)

    def gnu_rejects(self, what: str) -> NoReturn:
        self.undefined(what)
        raise Invalid(what)

    def sees(self, *texts: str) -> bool:
        return self.pattern.startswith(texts, self.at)

    def eat(self, text: str) -> bool:
        found = self.sees(text)
        self.at += len(text) * found
        return found

    def done(self) -> bool:
        return self.at == len(self.pattern)

    def next(self, missing: str) -> str:
        if self.done():
            raise Invalid(missing)
        self.at += 1
        return self.pattern[self.at - 1]

    def op(self, char: str) -> str:
        """How this flavor spells the operator that an ERE spells `char`."""
        return char if self.extended or char == "*" else "\\" + char

    def repetition_ahead(self) -> str | None:
        return next((char for char in "*+?{" if self.sees(self.op(char))), None)

    def choice(self, depth: int) -> Choice:
        before = set(self.closed)
        after: set[int] = set()
        branches: list[Node] = []
        while not branches or self.eat(self.op("|")):
            if branches and not self.extended:
                self.undefined("\\| in a BRE")
            # A back-reference cannot name a group of a sibling branch.
            self.closed = set(before)
            branches.append(self.sequence(depth))
            after |= self.closed
        self.closed = after
        return Choice(tuple(branches))

    def sequence(self, depth: int) -> Sequence:
        items: list[Node] = []
        while not (self.done() or self.sees(self.op("|")) or depth and self.sees(self.op(")"))):
            item = self.atom(depth, first=not items)
            if not isinstance(item, Anchor):
                item = self.repetitions(item)
            items.append(item)
        if not items and not (depth and self.done()):
            self.undefined("empty pattern, group or branch")
        return Sequence(tuple(items))

    def repetitions(self, item: Node) -> Node:
        while char := self.repetition_ahead():
            if isinstance(item, Repeat):
                self.undefined("two repetitions in a row")
                if not self.extended and char in "*{":
                    raise Invalid("two repetitions in a row")
            if not self.extended and char in "+?":
                self.undefined("\\+ or \\? in a BRE")
            self.eat(self.op(char))
            item = Repeat(item, *(BOUNDS.get(char) or self.interval()))
        return item

    def interval(self) -> tuple[int, float]:
        found = re.compile("([0-9]*)(,?)([0-9]*)" + re.escape(self.op("}"))).match(
            self.pattern, self.at
        )
        if not found or not any(found.groups()):
            if self.extended:
                self.undefined("{ that starts no interval")
            raise Invalid("bad interval")
        self.at = found.end()
        low, comma, high = found.groups()
        if not low:
            self.undefined("interval without a minimum")
        least = int(low or 0)
        most = int(high) if high else float("inf") if comma else least
        largest = max(least, int(high or 0))
        if least > most or largest > GNU_DUP_MAX:
            raise Invalid("bad interval")
        if largest > POSIX_DUP_MAX:
            self.undefined("count above the least RE_DUP_MAX")
        return least, most

    def atom(self, depth: int, first: bool) -> Node:
        if char := self.repetition_ahead():  # first in a branch, or after an anchor
            if self.extended or char == "{":
                self.gnu_rejects("nothing to repeat")
            if char != "*":
                self.undefined("\\+ or \\? in a BRE")
            self.eat(self.op(char))
            return Set(char)
        if self.eat(self.op("(")):
            number = self.groups = self.groups + 1
            body = self.choice(depth + 1)
            if not self.eat(self.op(")")):
                raise Invalid("unclosed group")
            self.closed.add(number)
            return Group(number, body)
        char = self.next("")
        if char in "^$":
            at_edge = first if char == "^" else self.done() or self.sees("\\|", "\\)")
            if at_edge and depth and not self.extended and not self.done():
                self.undefined("anchor in a BRE group")
            return Anchor(char) if self.extended or at_edge else Set(char)
        if char == ".":
            return Set(negated=True, line_bound=True)
        if char == "[":
            return self.bracket()
        return self.escape() if char == "\\" else Set(char)

    def escape(self) -> Node:
        char = self.next("trailing backslash")
        if char in "123456789":
            number = int(char)
            if self.extended:
                self.undefined("back-reference in an ERE")
            if number > self.groups:
                raise Invalid("no such group")
            if number not in self.closed:
                self.gnu_rejects("back-reference to a group that has not closed")
            self.referenced.add(number)
            return Backref(number)
        if char == ")" and not self.extended:
            raise Invalid("unopened group")
        if char not in ".[]\\*^$" + "(){}|+?" * self.extended:
            self.undefined("backslash before an ordinary character")
        if char in "bB<>`'":
            return Anchor(char)
        if char in "wW":
            return Set("_", classes=("alnum",), negated=char == "W")
        if char in "sS":
            return Set(classes=("space",), negated=char == "S")
        return Set(char)

    def bracket(self) -> Set:
        negated = self.eat("^")
        start, chars, ranges, classes = self.at, "", [], []
        while self.at == start or not self.eat("]"):
            if self.at > start and self.sees("-") and not self.sees("-]"):
                self.gnu_rejects("misplaced - in a bracket expression")
            kind, low = self.bracket_element()
            if kind in ("", ".") and not self.sees("-]") and self.eat("-"):
                kind, high = self.bracket_element()
                if kind in (":", "=") or low > high:
                    self.gnu_rejects("bad range")
                ranges.append((low, high))
            elif kind == ":":
                classes.append(low)
            else:
                chars += low
        if re.fullmatch(r"([:.=]).+\1\]", self.pattern[start : self.at], re.DOTALL):
            self.undefined("[:name:] outside a bracket expression")
        return Set(chars, tuple(ranges), tuple(classes), negated, line_bound=negated)

    def bracket_element(self) -> tuple[str, str]:
        """Gives ("", c) for c, (".", c) for [.c.], ("=", c) for [=c=], (":", name) for [:name:]."""
        if not self.sees("[.", "[=", "[:"):
            return "", self.next("unclosed bracket expression")
        kind = self.pattern[self.at + 1]
        end = self.pattern.find(kind + "]", self.at + 2)
        if end < 0:
            raise Invalid("unclosed bracket expression")
        name, self.at = self.pattern[self.at + 2 : end], end + 2
        if not CLASSES.fullmatch(name) if kind == ":" else len(name) != 1:
            raise Invalid("unknown class or collating element")
        return kind, name
