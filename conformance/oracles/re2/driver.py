"""RE2 behind the line format of hexworker.py.

The package exposes RE2::Match but not RE2::GlobalReplace, so that function's stepping and templates
are restated here.
"""

import importlib
import re
from collections.abc import Iterator
from typing import Any

from hexdriver import Match, RequestError, next_character, work

# The package has no type information, and is not installed where the scripts are linted.
RE2: Any = importlib.import_module("re2._re2").RE2

ESCAPE = re.compile(rb"\\(.?)", re.DOTALL)


def compile_pattern(pattern: bytes, flags: str) -> Any:
    if not set(flags) <= set("imsU"):
        raise RequestError("syntax", "unknown flag")
    options = RE2.Options()
    options.log_errors = False
    regex = RE2((f"(?{flags})".encode() if flags else b"") + pattern, options)
    if not regex.ok():
        message = regex.error().decode(errors="replace")
        raise RequestError(
            "limit" if message.startswith("pattern too large") else "syntax", message
        )
    return regex


def find(
    regex: Any, text: bytes, start: int = 0, anchor: Any = RE2.Anchor.UNANCHORED
) -> Match | None:
    groups = [
        span if span[0] >= 0 else None for span in regex.Match(anchor, text, start, len(text))
    ]
    return groups if groups[0] else None


def find_all(regex: Any, text: bytes) -> Iterator[tuple[int, int, Match]]:
    """Each match, after its start and end. An empty one where the last one ended is skipped."""
    at, last_end = 0, -1
    while at <= len(text) and (found := find(regex, text, at)) and found[0]:
        start, end = found[0]
        if start == end == last_end:
            at = next_character(text, at)
        else:
            yield start, end, found
            at = last_end = end


def expand(template: bytes, text: bytes, found: Match) -> bytes:
    groups = [text[slice(*span)] if span else b"" for span in found]
    return ESCAPE.sub(lambda m: groups[int(m[1])] if m[1].isdigit() else m[1], template)


def replace(regex: Any, text: bytes, template: bytes) -> str:
    for escaped in ESCAPE.findall(template):  # as RE2::CheckRewriteString
        if escaped != b"\\" and not (
            escaped.isdigit() and int(escaped) <= regex.NumberOfCapturingGroups()
        ):
            raise RequestError("template", "a backslash needs a group or another backslash")
    result, copied = b"", 0
    for start, end, found in find_all(regex, text):
        result += text[copied:start] + expand(template, text, found)
        copied = end
    return (result + text[copied:]).decode()


def answer(op: str, pattern: bytes, flags: str, text: bytes, template: bytes) -> object:
    regex = compile_pattern(pattern, flags)
    if op == "compile":
        return True
    if op == "is_match":
        return find(regex, text) is not None
    if op == "find_all":
        return [found for _, _, found in find_all(regex, text)]
    if op == "replace":
        return replace(regex, text, template)
    return find(
        regex, text, anchor=RE2.Anchor.ANCHOR_BOTH if op == "full" else RE2.Anchor.UNANCHORED
    )


if __name__ == "__main__":
    work(answer)
