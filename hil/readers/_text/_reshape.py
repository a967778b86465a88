"""Rewrite text that is not yet a plain table with one row to a line."""

import re

_HEAD = 65536
_QUOTED = re.compile(rb'(?<![^,;\t\n])"(?:[^"]|""){0,2000}"(?![^,;\t\r\n])')
_ROW = re.compile(rb'(?m)^[-+\d.,;\t eE"]*\d[-+\d.,;\t eE"]*\r?$')
_LABELLED = re.compile(rb"([A-Za-z_]\w{0,30}) ?[:=] ?[-+]?\d[\d.]*(?:[eE][-+]?\d+)?[,;\t ]*")


def join_quoted_lines(data: bytes) -> bytes:
    """Put each quoted cell of the header and the settings on one line."""
    head = data[:_HEAD]

    def joined(cell: re.Match[bytes]) -> bytes:
        # Stray quotes must not swallow the rows between them.
        return cell[0] if _ROW.search(cell[0]) else re.sub(rb"\r?\n", b" ", cell[0])

    new = _QUOTED.sub(joined, head)
    if new == head:
        return data
    # Blank lines at the top keep the numbers of the later lines true.
    return b"".join((b"\n" * (head.count(b"\n") - new.count(b"\n")), new, data[_HEAD:]))


def strip_labels(data: bytes) -> tuple[bytes, list[str]]:
    """Turn rows such as 'u:1.5,i:0.2', which serial plotters take, into a table and its header."""
    start = data.rfind(b"\n", 0, len(data) // 2) + 1
    lines = [line.strip() for line in data[start : start + 4096].split(b"\n")[:4]]
    labels = _LABELLED.findall(lines[0])
    if len(lines) < 4 or not 0 < len(labels) <= 32:
        return data, []
    if any(_LABELLED.sub(b"", line) or _LABELLED.findall(line) != labels for line in lines):
        return data, []
    # A line with other labels stays as it is, and is reported as unreadable.
    cells = rb"[,;\t ]+".join(label + rb" ?[:=] ?([^\s,;]+)" for label in labels)
    row = re.compile(rb"(?m)^ *" + cells + rb"[,;\t ]*\r?$")
    return row.sub(lambda match: b"\t".join(match.groups()), data), [b"\t".join(labels).decode()]
