"""Shared by the drivers that are written in Python: the far end of hexworker.py."""

import json
import sys
from collections.abc import Callable

Span = tuple[int, int]
Match = list[Span | None]
# From the operation, pattern, flags, text and template to the result.
Answer = Callable[[str, bytes, str, bytes, bytes], object]


class RequestError(Exception):
    """An answer with an error: its kind, then a message."""


def reply(answer: Answer, line: str) -> str:
    """The line that goes back to hexworker.py for one that came from it."""
    _, op, pattern, flags, text, template = map(bytes.fromhex, line.split(","))
    try:
        return json.dumps({"result": answer(op.decode(), pattern, flags.decode(), text, template)})
    except RequestError as error:
        return json.dumps({"error": error.args[0], "message": error.args[1]})
    except UnicodeDecodeError:
        return json.dumps({"error": "unsupported", "message": "the answer cuts a character in two"})


def work(answer: Answer) -> None:
    """Replies to each line of the input."""
    for line in sys.stdin:
        print(reply(answer, line), flush=True)


def next_character(text: bytes, at: int) -> int:
    at += 1
    while at < len(text) and text[at] & 0xC0 == 0x80:
        at += 1
    return at
