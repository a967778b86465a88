"""Text from outside: its encoding, which need not be UTF-8, and what is safe to show of it."""

import codecs
import locale
import re
from contextlib import suppress

# UTF-32 comes first, since its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# In order of preference: everyday Korean is also valid Chinese, but seldom the other way round.
_CODE_PAGES = ("cp1252", "cp1251", "cp1253", "cp949", "gbk", "cp932", "cp950")
# The double-byte codes of each script's punctuation and everyday characters.
_EVERYDAY = {
    "cp949": rb"[\xa1-\xa3\xb0-\xc8][\xa1-\xfe]",
    "gbk": rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]",
    "cp932": rb"[\x81-\x83\x88-\x98].",
    "cp950": rb"[\xa1\xa4-\xc6].",
}
_ALPHABETS = ("cp1251", "cp1253")
_SIGNS = "µ°±§²³·×©®«»–—‘’“”„€…№\xa0"
_PROBE = 16384
_HEAD = 65536


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, from the byte-order mark or from where the zero bytes lie."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:1024:2], head[1:1024:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        # Letters beyond Latin have no zero byte, but those of alphabets have a small one.
        small = sum(byte < 9 for byte in high)
        if high.count(0) > max(0.05 * len(high), 8 * low.count(0)) and small > 0.5 * len(high):
            return encoding
    return None


def guess_code_page(data: bytes) -> str:
    """The code page in which the text looks most like words. It is only a guess."""
    lines = b"\n".join(line for line in data.splitlines() if not line.isascii())
    if len(lines) > _PROBE:
        lines = lines[:_PROBE].rpartition(b"\n")[0]
    scores = {page: _likeness(lines, page) for page in _CODE_PAGES}
    best = max(scores, key=scores.__getitem__)
    own = _own_code_page()
    if own and _likeness(lines, own) >= max(0.01, 0.7 * scores[best]):
        return own
    if best in _ALPHABETS and min(scores[page] for page in _ALPHABETS) > 0.9:
        from charset_normalizer import from_bytes

        # Only the frequencies of letters tell Greek from Cyrillic, and that takes some text.
        found = from_bytes(lines, cp_isolation=list(_ALPHABETS)).best()
        return found.encoding if found and found.coherence else best
    return best


def _own_code_page() -> str | None:
    with suppress(LookupError):
        name = codecs.lookup(locale.getencoding()).name
        if name in _CODE_PAGES or name.startswith("cp125"):
            return name
    return None


def _likeness(lines: bytes, page: str) -> float:
    """The share of the characters beyond ASCII that are usual where they stand."""
    try:
        text = lines.decode(page)
    except UnicodeDecodeError:
        return -1.0
    foreign = [letter for letter in text if not letter.isascii()]
    if page in _EVERYDAY:
        codes = (letter.encode(page, "replace") for letter in foreign)
        usual = sum(bool(re.fullmatch(_EVERYDAY[page], code)) for code in codes)
        return usual / max(1, len(foreign))
    usual = 0
    for word in re.findall(r"(?:[A-Za-z]|[^\x00-\x7f])+", text):
        letters = "".join(letter for letter in word if letter not in _SIGNS)
        count = sum(not letter.isascii() for letter in word)
        if len(word) - len(letters) <= 2 and (not letters or _is_word(letters, page)):
            usual += count
    return usual / max(1, len(foreign))


def _is_word(letters: str, page: str) -> bool:
    if letters.isascii():
        return True
    if not (letters.isalpha() and (letters[1:].islower() or letters[1:].upper() == letters[1:])):
        return False
    if page in _ALPHABETS:
        return not re.search("[A-Za-z]", letters)
    # Accents are scattered among plain letters.
    return not re.search(r"ƒ|[^A-Za-z]{3}|^[^A-Za-z]{2}$", letters)


def printable(text: str) -> str:
    """A file's control characters must not reach a terminal, a picture or another file."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def to_utf8(data: bytes) -> bytes:
    """UTF-8 with LF or CRLF. Plain ASCII, the bulk of large files, is returned without a copy."""
    if encoding := wide_encoding(data[:1024]):
        data = data.decode(encoding, "replace").encode()
    if not data.isascii():
        data = data.replace(codecs.BOM_UTF8, b"")
        try:
            data.decode()
        except UnicodeDecodeError:
            data = data.decode(_code_page_of_data(data), "replace").encode()
    head = data[:_HEAD]
    if b"\r\r\n" in head:
        data = data.replace(b"\r\r\n", b"\n")
    if re.search(rb"\r[^\r\n]", head):
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.rstrip(b"\x1a")  # the end-of-file mark of DOS


def _code_page_of_data(data: bytes) -> str:
    """A wrong guess can misspell a name, but not change a number: digits are ASCII in all."""
    page = guess_code_page(data[:_HEAD].rpartition(b"\n")[0] or data[:_HEAD])
    # µs in the code page of the Windows console
    return "cp850" if page == "cp1252" and b"\xe6s" in data[:_HEAD] else page
