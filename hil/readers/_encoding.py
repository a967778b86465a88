"""Bring text in any usual encoding and line end to UTF-8 with LF or CRLF."""

import codecs
import re

from hil._encoding import guess_code_page, wide_encoding

_PROBE = 65536


def to_utf8(data: bytes) -> bytes:
    """Plain ASCII, the bulk of large files, is returned without a copy."""
    if encoding := wide_encoding(data[:1024]):
        data = data.decode(encoding, "replace").encode()
    if not data.isascii():
        data = data.replace(codecs.BOM_UTF8, b"")
        try:
            data.decode()
        except UnicodeDecodeError:
            data = data.decode(_code_page(data), "replace").encode()
    head = data[:_PROBE]
    if b"\r\r\n" in head:
        data = data.replace(b"\r\r\n", b"\n")
    if re.search(rb"\r[^\r\n]", head):
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.rstrip(b"\x1a")  # the end-of-file mark of DOS


def _code_page(data: bytes) -> str:
    """A wrong guess can misspell a name, but not change a number: digits are ASCII in all."""
    page = guess_code_page(data[:_PROBE].rpartition(b"\n")[0] or data[:_PROBE])
    # µs in the code page of the Windows console
    return "cp850" if page == "cp1252" and b"\xe6s" in data[:_PROBE] else page
