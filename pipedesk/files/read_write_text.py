"""The one place where text comes from a disk and goes to one."""

import codecs
import os
import re
import secrets
import shutil
from contextlib import suppress
from pathlib import Path

from pipedesk.files.code_pages import WESTERN, likeliest_code_page
from pipedesk.files.errors import Faults

LARGEST_FILE = 500_000_000  # bytes; a city of 100,000 junctions takes 25 MB

_STRAY = re.compile("[\udc80-\udcff]")
# From Latin-1 to Windows-1252. The five bytes that it leaves undefined keep their own values, so that
# different ids stay so.
_WESTERN_SIGNS = {byte: bytes([byte]).decode(WESTERN, "ignore") or chr(byte) for byte in range(0x80, 0xA0)}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16's, which it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path, encoding: str | None = None) -> tuple[str, str]:
    """The text with plain line ends and no padding, and the code page if that had to be guessed."""
    with path.open("rb") as file:
        if os.fstat(file.fileno()).st_size > LARGEST_FILE:
            raise Faults(f"it is larger than {LARGEST_FILE // 1_000_000} MB")
        data = file.read(LARGEST_FILE)
    text, guessed = (_decode_as(data, encoding), "") if encoding else _decode(data)
    text = text.partition("\x1a")[0]  # Ctrl-Z ends a DOS file
    text = text.lstrip("\ufeff").rstrip("\0").replace("\r\n", "\n").replace("\r", "\n")
    if not text.strip():
        raise Faults("it is empty")
    return text, guessed


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.removeprefix(codecs.BOM_UTF8).decode(encoding)
    except LookupError:
        raise Faults(f"there is no encoding called “{encoding}”") from None
    except UnicodeError:
        raise Faults(f"it is not {encoding} text") from None


def _decode(data: bytes) -> tuple[str, str]:
    if encoding := _wide_encoding(data):
        try:
            return codecs.getincrementaldecoder(encoding)().decode(data), ""  # forgives an odd last byte
        except UnicodeError:
            raise Faults(f"it starts as {encoding.upper()} text but is damaged") from None
    try:
        return data.decode("utf-8"), ""
    except UnicodeDecodeError:
        return _decode_by_guess(data.removeprefix(codecs.BOM_UTF8))


def _decode_by_guess(data: bytes) -> tuple[str, str]:
    if text := _mostly_utf8(data):
        return text.translate(_WESTERN_SIGNS), "utf-8"
    code_page = likeliest_code_page(data)
    if code_page != WESTERN:
        with suppress(UnicodeDecodeError):  # the guess was made from a sample
            return data.decode(code_page), code_page
    return data.decode("latin-1").translate(_WESTERN_SIGNS), WESTERN


def _mostly_utf8(data: bytes) -> str | None:
    """A few stray bytes, pasted from another program, must not spoil all the letters that are sound."""
    text = data.decode("utf-8", "surrogateescape")
    strays = len(_STRAY.findall(text))
    if 2 * strays >= len(text) - len(text.encode("ascii", "ignore")):
        return None
    return _STRAY.sub(lambda stray: chr(ord(stray[0]) - 0xDC00), text)


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows by a zero in every other byte.
    even, odd = data[:200:2].count(0), data[1:200:2].count(0)
    if abs(even - odd) > len(data[:200]) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def write_atomically(path: Path, data: bytes) -> None:
    """Write beside the file and then swap, so that a failure at any point leaves the old one whole."""
    target = Path(os.path.realpath(path))  # write through a symbolic link, not over it
    if target.exists() and not os.access(target, os.W_OK):
        raise Faults("it is read-only")
    if target.exists() and not target.is_file():  # a device or a pipe must not be swapped for a file
        target.write_bytes(data)
        return
    draft = target.with_name(f".pipedesk-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
