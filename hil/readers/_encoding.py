"""Bring text in any usual encoding and line end to UTF-8 with LF or CRLF."""

import codecs
import re

# UTF-32 comes first, since its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1251", "cp1253", "cp932", "gb18030", "cp949", "cp950", "cp1252"]
_PROBE = 65536


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, from the byte-order mark or from where the zero bytes lie."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:1024:2], head[1:1024:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > 0.7 * len(high) and low.count(0) < 0.05 * len(low):
            return encoding
    return None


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
    lines = b"\n".join(line for line in data[:_PROBE].splitlines() if not line.isascii())
    # Detection needs whole foreign words. A lone µ, ° or é is best read as Western European.
    if re.search(rb"[\x80-\xff]{4}", lines):
        from charset_normalizer import from_bytes

        if best := from_bytes(lines, cp_isolation=_CODE_PAGES).best():
            return best.encoding
    if b"\xe6s" in lines:
        return "cp850"  # µs in the code page of the Windows console
    return "cp1252"
