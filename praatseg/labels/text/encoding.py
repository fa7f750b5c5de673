"""Decoding of text files: Unicode with or without a byte-order mark, or a legacy code page."""

from __future__ import annotations

import codecs
import contextlib
import os
import stat
from pathlib import Path
from typing import NamedTuple

from praatseg.core.files import PathLike
from praatseg.core.messages import explain_os_error
from praatseg.errors import UsageError
from praatseg.labels.notes import Notes, warn
from praatseg.labels.text.code_pages import CODE_PAGES, detect_code_page

MAX_BYTES = 256 * 2**20

# UTF-32 comes first, as its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
#: What Windows writes under these names has more characters than the standard has.
_SUPERSETS = {"gb2312": "gb18030", "gbk": "gb18030", "big5": "cp950", "euc_kr": "cp949", "shift_jis": "cp932"}
#: Python knows these as text encodings, but no file is written in them.
_NOT_FOR_FILES = ("idna", "punycode", "unicode-escape", "raw-unicode-escape", "undefined", "utf-7")


class Decoded(NamedTuple):
    """`text` has a line feed for every line end. `encoding` is a Python codec name."""

    text: str
    encoding: str
    is_guessed: bool = False


def read_text(path: PathLike, *, encoding: str | None = None, max_bytes: int = MAX_BYTES) -> str:
    """The text of a file, as `decode` gives it. Warns if the code page was guessed."""
    notes = Notes(os.fspath(path))
    decoded = decode_file(read_bytes(Path(path), notes, max_bytes), encoding, notes)
    note_guess(decoded, notes)
    warn(notes.gathered)
    return decoded.text


def read_bytes(path: Path, notes: Notes, max_bytes: int = MAX_BYTES) -> bytes:
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise notes.error("is a folder or a device, not a file.")
        if status.st_size > max_bytes:
            raise notes.error(f"larger than the limit of {max_bytes / 2**20:g} MB. Split it.")
        return path.read_bytes()
    except FileNotFoundError:
        raise notes.error("no such file.") from None
    except OSError as error:
        raise notes.error(f"cannot be read: {explain_os_error(error)}") from None


def decode_file(data: bytes, encoding: str | None, notes: Notes) -> Decoded:
    """As `decode`, but a failure is a LabelError that names the file and the line."""
    try:
        return decode(data, encoding)
    except UnicodeDecodeError as error:
        if encoding is None or error.encoding.startswith(("utf-16", "utf-32")):
            cause = (
                f"the {error.encoding.upper()} text is damaged or ends early. "
                "Mend it, or if it has another encoding, give that with `encoding=`."
            )
        else:
            cause = f"the text is not in the encoding {encoding}. Give another with `encoding=`, or none."
        raise notes.error(cause, data.count(b"\n", 0, error.start) + 1) from None


def note_guess(decoded: Decoded, notes: Notes) -> None:
    if decoded.is_guessed:
        notes.tell(
            f"the text is not Unicode, and was read as {decoded.encoding} "
            f"({CODE_PAGES[decoded.encoding].title}). If letters look wrong, give its `encoding=`."
        )


def check_encoding(name: str | None) -> str | None:
    """Python's codec name for what a user calls an encoding. Raises UsageError if there is none."""
    if name is None:
        return None
    with contextlib.suppress(LookupError, ValueError):
        codec = codecs.lookup(name.strip()).name
        if codec not in _NOT_FOR_FILES:
            "a".encode(codec)  # fails for codecs such as base64
            return "utf-8" if codec == "utf-8-sig" else _SUPERSETS.get(codec, codec)
    raise UsageError(f"unknown encoding '{name}'. Give a name such as utf-8, cp1251, gbk or shift-jis.")


def decode(data: bytes, encoding: str | None = None) -> Decoded:
    """Decodes with `encoding`, or with the detected one. May raise UnicodeDecodeError.

    Text that is plainly Unicode is read as such whatever `encoding` says, so that one setting serves a
    folder in which Praat has saved some of the files again.
    """
    given = check_encoding(encoding)
    codec = _marked_encoding(data) or (_unless_utf8(data, given) if given else None)
    decoded = Decoded(data.decode(codec).lstrip("\ufeff"), codec) if codec else _decode_unmarked(data)
    text = decoded.text
    if "\r" in text:
        # Two returns are what a Windows program leaves when it translates line ends twice.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return decoded._replace(text=text.rstrip("\x1a\0"))


def _marked_encoding(data: bytes) -> str | None:
    """The Unicode encoding that a byte-order mark shows, or the zero bytes of UTF-16."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) * 4 > len(head) and min(even, odd) * 4 < max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _unless_utf8(data: bytes, given: str) -> str:
    # One or two characters in a code page can be valid UTF-8 by chance.
    with contextlib.suppress(UnicodeDecodeError):
        if data.isascii() or sum(not character.isascii() for character in set(data.decode())) > 2:
            return "utf-8"
    return given


def _decode_unmarked(data: bytes) -> Decoded:
    try:
        return Decoded(data.decode(), "utf-8")
    except UnicodeDecodeError:
        if _is_mostly_utf8(data):
            raise  # any code page would garble every other letter for the sake of one bad byte
    code_page = detect_code_page(data)
    return Decoded(data.decode(code_page), code_page, is_guessed=True)


def _is_mostly_utf8(data: bytes) -> bool:
    text = data.decode(errors="replace")
    bad = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - bad >= bad
