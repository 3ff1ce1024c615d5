"""PCRE2 behind the line format of hexworker.py. The argument is the shared library."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from ctypes import POINTER, byref, c_char_p, c_int, c_size_t, c_uint32, c_void_p
from typing import Any

from hexdriver import Match, RequestError, Span, next_character, work

FLAGS = {
    "i": 0x8,
    "D": 0x10,
    "s": 0x20,
    "J": 0x40,
    "x": 0x80,
    "m": 0x400,
    "n": 0x2000,
    "u": 0x20000,
    "U": 0x40000,
}
UTF, ENDANCHORED, ANCHORED = 0x80000, 0x20000000, 0x80000000
NOTEMPTY_ATSTART, SUBSTITUTE_GLOBAL, SUBSTITUTE_UNSET_EMPTY = 0x8, 0x100, 0x400
JIT_COMPLETE = 1
NO_MATCH, BACKSLASH_C_DISABLED = -1, 185
UNSET = c_size_t(-1).value
OUTPUT = ctypes.create_string_buffer(1 << 24)
# Too deeply nested, too large, out of memory, too complicated.
COMPILE_LIMITS = {119, 120, 121, 135, 186}
# A malformed template, or a group in it that is unknown or unset.
TEMPLATE_ERRORS = {-35, -49, -54, -55, -57, -58, -59}
# JIT stack, match limit, out of memory, endless recursion, depth limit, heap limit.
MATCH_LIMITS = {-46, -47, -48, -52, -53, -63}

LIBRARY = ctypes.CDLL(sys.argv[1])


def bind(name: str, result: Any, *arguments: Any) -> Any:
    return ctypes.CFUNCTYPE(result, *arguments)((f"pcre2_{name}_8", LIBRARY))


compile_pattern = bind(
    "compile", c_void_p, c_char_p, c_size_t, c_uint32, POINTER(c_int), POINTER(c_size_t), c_void_p
)
jit_compile = bind("jit_compile", c_int, c_void_p, c_uint32)
code_free = bind("code_free", None, c_void_p)
match_data_create = bind("match_data_create_from_pattern", c_void_p, c_void_p, c_void_p)
match_data_free = bind("match_data_free", None, c_void_p)
match = bind("match", c_int, c_void_p, c_char_p, c_size_t, c_size_t, c_uint32, c_void_p, c_void_p)
next_match = bind("next_match", c_int, c_void_p, POINTER(c_size_t), POINTER(c_uint32))
ovector_count = bind("get_ovector_count", c_uint32, c_void_p)
ovector_pointer = bind("get_ovector_pointer", POINTER(c_size_t), c_void_p)
substitute = bind(
    "substitute",
    c_int,
    c_void_p,
    c_char_p,
    c_size_t,
    c_size_t,
    c_uint32,
    c_void_p,
    c_void_p,
    c_char_p,
    c_size_t,
    c_char_p,
    POINTER(c_size_t),
)
error_message = bind("get_error_message", c_int, c_int, c_char_p, c_size_t)


def failure(code: int) -> RequestError:
    message = ctypes.create_string_buffer(256)
    error_message(code, message, len(message))
    if code in COMPILE_LIMITS | MATCH_LIMITS:
        kind = "limit"
    elif code in TEMPLATE_ERRORS:
        kind = "template"
    else:
        kind = "syntax" if code > 0 and code != BACKSLASH_C_DISABLED else "unsupported"
    return RequestError(kind, message.value.decode())


class Search:
    """A compiled pattern and a text. `cleanup` frees what PCRE2 allocates."""

    def __init__(self, cleanup: ExitStack, pattern: bytes, options: int, text: bytes) -> None:
        error, offset = c_int(), c_size_t()
        self.text = text
        self.code = compile_pattern(
            pattern, len(pattern), options, byref(error), byref(offset), None
        )
        if not self.code:
            raise failure(error.value)
        cleanup.callback(code_free, self.code)
        self.data = match_data_create(self.code, None)
        cleanup.callback(match_data_free, self.data)
        if os.environ.get("ORACLE_MODE") == "jit":
            jit_compile(self.code, JIT_COMPLETE)

    def span(self, group: int) -> Span:
        offsets = ovector_pointer(self.data)
        return offsets[2 * group], offsets[2 * group + 1]

    def find(self, start: int = 0, options: int = 0) -> Match | None:
        count = match(self.code, self.text, len(self.text), start, options, self.data, None)
        if count == NO_MATCH:
            return None
        if count < 0:
            raise failure(count)
        return [
            self.span(n) if n < count and UNSET not in self.span(n) else None
            for n in range(ovector_count(self.data))
        ]

    def find_all(self) -> Iterator[Match]:
        """The loop of pcre2demo."""
        start, options = c_size_t(), c_uint32()
        while found := self.find(start.value, options.value):
            yield found
            if not next_match(self.data, byref(start), byref(options)):
                break

    def split(self) -> Iterator[str]:
        """The loop of PHP's preg_split, without flags or a limit."""
        copied, found = 0, self.find()
        while found:
            start, end = self.span(0)
            if not copied <= start <= end:
                raise RequestError("unsupported", "\\K put the start of a match out of order")
            yield self.text[copied:start].decode()
            copied = end
            found = self.find(end, NOTEMPTY_ATSTART | ANCHORED if start == end else 0)
            if not found and start == end < len(self.text):
                found = self.find(next_character(self.text, end))
        yield self.text[copied:].decode()

    def replace(self, template: bytes) -> str:
        size = c_size_t(len(OUTPUT))
        status = substitute(
            self.code,
            self.text,
            len(self.text),
            0,
            SUBSTITUTE_GLOBAL | SUBSTITUTE_UNSET_EMPTY,
            self.data,
            None,
            template,
            len(template),
            OUTPUT,
            byref(size),
        )
        if status < 0:
            raise failure(status)
        return ctypes.string_at(OUTPUT, size.value).decode()


def answer(op: str, pattern: bytes, flags: str, text: bytes, template: bytes) -> object:
    if not set(flags) <= FLAGS.keys():
        raise RequestError("syntax", "unknown flag")
    options = (
        UTF | sum(FLAGS[f] for f in set(flags)) | (ANCHORED | ENDANCHORED if op == "full" else 0)
    )
    with ExitStack() as cleanup:
        search = Search(cleanup, pattern, options, text)
        if op == "compile":
            return True
        if op == "is_match":
            return search.find() is not None
        if op == "replace":
            return search.replace(template)
        if op == "split":
            return list(search.split())
        return list(search.find_all()) if op == "find_all" else search.find()


if __name__ == "__main__":
    work(answer)
