"""Python's `re` behind the line format of hexworker.py."""

import os
import re
import warnings
from collections.abc import Callable

from hexdriver import Match, RequestError, work

FLAGS = {"a": re.ASCII, "i": re.IGNORECASE, "m": re.MULTILINE, "s": re.DOTALL, "x": re.VERBOSE}


def groups(match: re.Match[str] | None) -> Match | None:
    """The groups of a match, in UTF-8 bytes."""
    if match is None:
        return None

    def offset(at: int) -> int:
        return len(match.string[:at].encode())

    return [(offset(start), offset(end)) if start >= 0 else None for start, end in match.regs]


OPS: dict[str, Callable[[re.Pattern[str], str, str], object]] = {
    "compile": lambda _regex, _text, _: True,
    "is_match": lambda regex, text, _: regex.search(text) is not None,
    "find": lambda regex, text, _: groups(regex.search(text)),
    "full": lambda regex, text, _: groups(regex.fullmatch(text)),
    "find_all": lambda regex, text, _: [groups(match) for match in regex.finditer(text)],
    "replace": lambda regex, text, template: regex.sub(template, text),
    "split": lambda regex, text, _: regex.split(text),
}


def compile_pattern(pattern: str, flags: str) -> re.Pattern[str]:
    if not set(flags) <= FLAGS.keys():
        raise RequestError("syntax", "unknown flag")
    try:
        return re.compile(pattern, sum(FLAGS[letter] for letter in set(flags)))
    # A count that is too large, and `a` with (?u), are not re.error.
    except (re.error, OverflowError, ValueError, Warning) as error:
        raise RequestError("syntax", str(error)) from error


def answer(op: str, pattern: bytes, flags: str, text: bytes, template: bytes) -> object:
    try:
        return OPS[op](compile_pattern(pattern.decode(), flags), text.decode(), template.decode())
    # An unknown group name is an IndexError.
    except (re.error, IndexError, Warning) as error:
        raise RequestError("template", str(error)) from error
    except (MemoryError, RuntimeError) as error:
        raise RequestError("limit", repr(error)) from error
    except SystemError as error:
        raise RequestError("crash", repr(error)) from error


warnings.simplefilter("error" if os.environ.get("ORACLE_MODE") == "strict" else "ignore")
if __name__ == "__main__":
    work(answer)
