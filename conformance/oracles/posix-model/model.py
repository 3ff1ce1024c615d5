"""A slow model of POSIX matching (XBD chapter 9) that speaks the case protocol.

Of all the ways to parse a piece of the text, the best is chosen as Okui and Suzuki define it:

1. The match starts as early as it can, then ends as late as it can.
2. In a sequence the first item is as long as it can be, and is then parsed by these same
   rules, before the second item has a say. Parentheses make no difference to this.
3. Of the branches that match the same text, the first wins.
4. Iterations are a sequence too, and the groups inside report the last one only. An iteration
   is empty only to reach the minimum count, or when it is the only one.

Character classes and case come from the C library's C.UTF-8 locale.
"""

from __future__ import annotations

import ctypes
import functools
import json
import locale
import re
import signal
import sys
from collections.abc import Callable, Iterator
from typing import Any, Concatenate, NoReturn, ParamSpec

from syntax import (
    Anchor,
    Backref,
    Choice,
    Group,
    Invalid,
    Node,
    Parser,
    Repeat,
    Sequence,
    Set,
    Undefined,
)

Span = tuple[int, int]
Parse = dict[int, Span]
Seen = frozenset[tuple[int, Span]]
Args = ParamSpec("Args")

SECONDS = 10
locale.setlocale(locale.LC_CTYPE, "C.UTF-8")
libc = ctypes.CDLL(None)


def in_class(name: str, char: str) -> bool:
    return bool(getattr(libc, "isw" + name)(ord(char)))


def upper(text: str) -> str:
    return "".join(chr(libc.towupper(ord(char))) for char in text)


def lower(text: str) -> str:
    return "".join(chr(libc.towlower(ord(char))) for char in text)


def best_first(
    method: Callable[Concatenate[Matcher, Args], Iterator[Parse]],
) -> Callable[Concatenate[Matcher, Args], list[Parse]]:
    """Remembers a method's parses, less those that cannot win.

    What follows a parse sees only the groups that back-references name, so of the parses that
    agree on those groups only the first matters. With no back-references that leaves one.
    """

    @functools.wraps(method)
    def remembered(self: Matcher, /, *args: Args.args, **kwargs: Args.kwargs) -> list[Parse]:
        key = (method, args)
        if key not in self.memo:
            kept: dict[Seen, Parse] = {}
            for parse in method(self, *args, **kwargs):
                kept.setdefault(self.visible(parse), parse)
            self.memo[key] = list(kept.values())
        return self.memo[key]

    return remembered


class Matcher:
    """A parse is a dict from group number to (start, end), in characters.

    `seen` holds the spans that back-references can see so far, as (number, span) pairs.
    """

    def __init__(self, parser: Parser, flags: str, text: str) -> None:
        self.parser, self.flags, self.text = parser, flags, text
        self.memo: dict[object, list[Parse]] = {}
        self.fold: Callable[[str], str] = upper if "i" in flags else str

    def visible(self, parse: Parse) -> Seen:
        return frozenset((n, span) for n, span in parse.items() if n in self.parser.referenced)

    @best_first
    def parses(self, node: Node, i: int, j: int, seen: Seen) -> Iterator[Parse]:
        """The parses of exactly text[i:j] by node, best first."""
        match node:
            case Set():
                if j == i + 1 and self.in_set(node, self.text[i]):
                    yield {}
            case Anchor():
                if j == i and self.holds(node.kind, i):
                    yield {}
            case Backref():
                span = dict(seen).get(node.number)
                if span and self.fold(self.text[i:j]) == self.fold(self.text[span[0] : span[1]]):
                    yield {}
            case Group():
                for parse in self.parses(node.body, i, j, seen):
                    yield parse | {node.number: (i, j)}
            case Choice():
                for branch in node.branches:
                    yield from self.parses(branch, i, j, seen)
            case Sequence():
                yield from self.sequence(node.items, i, j, seen)
            case Repeat():
                yield from self.iterations(node, 0, i, j, seen)

    @best_first
    def sequence(self, items: tuple[Node, ...], i: int, j: int, seen: Seen) -> Iterator[Parse]:
        if not items:
            if i == j:
                yield {}
            return
        for k in range(j, i - 1, -1):
            for head in self.parses(items[0], i, k, seen):
                for tail in self.sequence(items[1:], k, j, seen | self.visible(head)):
                    yield head | tail

    @best_first
    def iterations(self, node: Repeat, count: int, i: int, j: int, seen: Seen) -> Iterator[Parse]:
        """The parses of the last iteration, when `count` are done and text[i:j] remains.

        No iteration sees the groups of an earlier one, so `seen` is the same for all.
        """
        if count == 0 and i == j and node.least == 0:  # an empty match is longer than no match
            if node.most > 0:
                yield from self.parses(node.body, i, j, seen)
            yield {}
        elif count < node.most:
            shortest = i if count < node.least else i + 1
            for k in range(j, shortest - 1, -1):
                parses = self.parses(node.body, i, k, seen)
                if parses and k == j and count + 1 >= node.least:
                    yield from parses
                    # Wins only if a back-reference needs it: \(a*\)*x\1 on "ax" (AT&T's reading).
                    if count + 1 < node.most:
                        yield from self.parses(node.body, j, j, seen)
                elif parses:
                    yield from self.iterations(node, count + 1, k, j, seen)

    def in_set(self, node: Set, char: str) -> bool:
        if char == "\n" and node.line_bound and "n" in self.flags:
            return False
        cases = {char, upper(char), lower(char)} if "i" in self.flags else {char}
        return node.negated != (
            self.fold(char) in self.fold(node.chars)
            or any(low <= c <= high for low, high in node.ranges for c in cases)
            or any(in_class(name, c) for name in node.classes for c in cases)
        )

    def holds(self, kind: str, i: int) -> bool:
        before, after = self.text[:i][-1:], self.text[i : i + 1]
        left, right = (c == "_" or c != "" and in_class("alnum", c) for c in (before, after))
        return {
            "^": "b" not in self.flags if not before else before == "\n" and "n" in self.flags,
            "$": "e" not in self.flags if not after else after == "\n" and "n" in self.flags,
            "`": not before,
            "'": not after,
            "b": left != right,
            "B": left == right,
            "<": right and not left,
            ">": left and not right,
        }[kind]

    def search(self, start: int = 0) -> Parse | None:
        for i in range(start, len(self.text) + 1):
            for j in range(len(self.text), i - 1, -1):
                for parse in self.parses(self.parser.tree, i, j, frozenset()):
                    return parse | {0: (i, j)}
        return None

    def search_all(self) -> Iterator[Parse]:
        """As sed's s///g: an empty match right after a match is skipped."""
        start, last_end = 0, None
        while parse := self.search(start):
            i, j = parse[0]
            if j != last_end:
                yield parse
            start, last_end = j + (i == j), j

    def offsets(self, parse: Parse | None) -> list[list[int] | None] | None:
        if parse is None:
            return None
        return [
            [len(self.text[:at].encode()) for at in parse[n]] if n in parse else None
            for n in range(self.parser.groups + 1)
        ]


class BadTemplate(Exception):
    """sed rejects the template."""


def replace(matcher: Matcher, template: str) -> str:
    pieces: list[int | str] = []  # a group number or a character
    for token in re.findall(r"\\?.", template, re.DOTALL):
        if token == "&" or re.fullmatch(r"\\[1-9]", token):
            number = int(token[1:] or 0)
            if number > matcher.parser.groups:
                raise BadTemplate("no such group")
            pieces.append(number)
        elif token == "\\":
            raise BadTemplate("trailing backslash")
        elif token[1:] not in ("", "&", "\\", "\n"):
            raise Undefined("escape in a template")
        else:
            pieces.append(token[-1])
    text, out, copied = matcher.text, "", 0
    for parse in matcher.search_all():
        out += text[copied : parse[0][0]]
        out += "".join(
            p if isinstance(p, str) else text[slice(*parse.get(p, (0, 0)))] for p in pieces
        )
        copied = parse[0][1]
    return out + text[copied:]


def result(matcher: Matcher, request: dict[str, Any]) -> object:
    match request["op"]:
        case "is_match":
            return matcher.search() is not None
        case "find":
            return matcher.offsets(matcher.search())
        case "full":
            parse = matcher.search()
            return matcher.offsets(parse) if parse and parse[0] == (0, len(matcher.text)) else None
        case "find_all":
            return [matcher.offsets(parse) for parse in matcher.search_all()]
        case "replace":
            return replace(matcher, request["template"])
        case op:
            raise KeyError(op)


def answer(request: dict[str, Any]) -> dict[str, object]:
    try:
        flavor, op, flags = request["flavor"], request["op"], request.get("flags") or ""
        if flavor not in ("bre", "ere", "gnu-bre", "gnu-ere") or op == "split":
            return {"error": "unsupported"}
        if set(flags) - set("inbe"):
            raise Invalid("unknown flag")
        parser = Parser(flavor, request["pattern"])
        if op == "compile":
            return {"result": True}
        return {"result": result(Matcher(parser, flags, request["text"]), request)}
    except Invalid as error:
        return {"error": "syntax", "message": str(error)}
    except BadTemplate as error:
        return {"error": "template", "message": str(error)}
    except Undefined as error:
        return {"error": "unsupported", "message": f"POSIX does not define: {error}"}
    except (TimeoutError, RecursionError, MemoryError):
        return {"error": "limit"}
    except (KeyError, TypeError, AttributeError, UnicodeError):
        return {"error": "request"}


def time_out(*_: object) -> NoReturn:
    raise TimeoutError


def main() -> None:
    sys.setrecursionlimit(5000)
    signal.signal(signal.SIGALRM, time_out)
    for line in sys.stdin.buffer:
        try:
            request = json.loads(line)
            reply = {"id": request.get("id")}
        except (ValueError, AttributeError):
            request, reply = {}, {}
        signal.alarm(SECONDS)
        reply |= answer(request)
        signal.alarm(0)
        print(json.dumps(reply, separators=(",", ":")), flush=True)


if __name__ == "__main__":
    main()
