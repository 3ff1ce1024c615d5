"""The exception, which the native module raises."""

from __future__ import annotations


class Error(Exception):
    """Why a pattern did not compile, or a call did not finish."""

    __module__ = "polyrex"

    kind: str
    """`syntax`, `flags`, `template`, `unsupported`, `input`, `not_linear` or `limit`."""
    message: str
    """The problem in plain words, without its place. The wording may change between releases."""
    span: tuple[int, int] | None
    """The code points at fault: of the template or the string if that is wrong, else the pattern's."""
    hint: str | None
    """What was probably meant, or the option that raises a limit."""
    code: str | None
    """The original engine's name for the error, such as `REG_EBRACK` or Spark's error class."""
    pattern_index: int | None
    """Which pattern of a `PatternSet` is at fault."""
    row: int | None
    """Which row of an Arrow column is at fault."""

    def __init__(
        self,
        message: str,
        *,
        kind: str = "input",
        span: tuple[int, int] | None = None,
        hint: str | None = None,
        code: str | None = None,
        pattern_index: int | None = None,
        row: int | None = None,
    ) -> None:
        super().__init__(message)
        self.message, self.kind, self.span, self.hint = message, kind, span, hint
        self.code, self.pattern_index, self.row = code, pattern_index, row

    def __str__(self) -> str:
        parts = [
            self.row is not None and f"row {self.row}: ",
            self.pattern_index is not None and f"pattern {self.pattern_index}: ",
            self.message,
            self.code and f" ({self.code})",
            self.span and f" at {self.span[0]}..{self.span[1]}",
            self.hint and f"; {self.hint}",
        ]
        return "".join(part for part in parts if isinstance(part, str))


class NoSuchGroup(Error, IndexError):
    """An `IndexError` too, as in `re`."""
