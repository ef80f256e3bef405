"""Text from a file or from standard input, as the editors of any system save it."""

import codecs
import sys
from contextlib import nullcontext, suppress

from categories import DomainError, LimitError, ParseError
from idalg.cli.options import note

_MOST_BYTES = 2**24
# The mark of UTF-32 in little-endian order begins with that of UTF-16, so it comes first.
_MARKED = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8")


def _unicode_encoding(data: bytes) -> str | None:
    """By the byte-order mark, or else the one that gives most ASCII: a formula is mostly that, and has no NUL."""
    for encoding in _MARKED:
        if data.startswith("\ufeff".encode(encoding)):
            return encoding
    shares: dict[str, float] = {}
    for encoding in _MARKED if b"\0" in data else ("utf-8",):
        with suppress(UnicodeDecodeError):
            if "\0" not in (text := data.decode(encoding)):
                shares[encoding] = sum(map(str.isascii, text)) / (len(text) or 1)
    return max(shares, key=shares.__getitem__, default=None)


def _decoded(data: bytes, source: str, given: str | None) -> str:
    encoding = given or _unicode_encoding(data)
    if encoding is None and b"\0" in data:
        raise ParseError(f"{source} is not plain text; save it as a text file in UTF-8")
    try:
        text = data.decode(codecs.lookup(encoding or "cp1252").name)
    except LookupError:
        raise DomainError(f"there is no encoding of text called {encoding}; give one such as utf-8 or cp1252") from None
    except UnicodeError as error:
        place = f"byte {error.start + 1} of " if isinstance(error, UnicodeDecodeError) else ""
        raise ParseError(
            f"{place}{source} is not {encoding or 'UTF-8 or cp1252'}; save it as UTF-8, or give --encoding"
        ) from None
    if encoding is None:
        note(f"{source} is not UTF-8, so it is read as cp1252; give --encoding if it is another")
    return text


def read_text(path: str, encoding: str | None) -> str:
    """The text with plain line ends. The path ``-`` is standard input."""
    source = "the input" if path == "-" else path
    try:
        with open(path, "rb") if path != "-" else nullcontext(sys.stdin.buffer) as stream:
            data = stream.read(_MOST_BYTES + 1)
    except OSError as error:
        raise DomainError(f"cannot read {source}: {error.strerror or error}") from None
    if len(data) > _MOST_BYTES:
        raise LimitError(f"{source} has more than {_MOST_BYTES} bytes, which is too long for formulas")
    text = _decoded(data, source, encoding).lstrip("\ufeff").removesuffix("\x1a")  # DOS ends a file with Ctrl-Z
    return text.replace("\r\n", "\n").replace("\r", "\n")
