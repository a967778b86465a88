"""MAT version 7.3, which is HDF5. Links and storage in other files are never followed."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from hil import InputError
from hil.readers._codes import RecordingCode
from hil.readers._variables import DEFLATE_RATIO, MAX_TEXT, Variables

OBJECT = "is a MATLAB object, such as a table or a timeseries; save its numbers as plain arrays"
_INTEGERS = {f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)}
_PLAIN = {
    "",
    "double",
    "single",
    "logical",
    "char",
    "cell",
    "struct",
    "canonical empty",
    *_INTEGERS,
}
_FILTERS = {1, 2, 3}  # deflate, shuffle and checksum; others would load a plug-in


def load(path: Path, found: Variables) -> None:
    import h5py

    with h5py.File(path, "r") as file:
        _members(file, "", 0, path.stat().st_size, found)


def _members(group: Any, name: str, depth: int, size: int, found: Variables) -> None:
    import h5py

    for key in group:
        found.visit(depth)
        title = f"{name}.{key}" if name else key
        if not isinstance(group.get(key, getlink=True), h5py.HardLink):
            found.leave_out(title, "is a link, which is not followed")
        elif not key.startswith("#"):
            _node(group[key], title, depth + 1, size, found)


def _class(node: Any) -> str:
    # Text of variable length lies in a heap, on which HDF5 can hang if it is damaged.
    if "MATLAB_class" not in node.attrs or node.attrs.get_id("MATLAB_class").dtype.kind != "S":
        return ""
    return bytes(node.attrs["MATLAB_class"]).decode("latin-1")


def _node(node: Any, name: str, depth: int, size: int, found: Variables) -> None:
    import h5py

    found.visit(depth)
    kind = _class(node)
    if kind not in _PLAIN:
        found.leave_out(name, OBJECT)
    elif "MATLAB_sparse" in node.attrs:
        found.leave_out(name, "is sparse; save it with full()")
    elif isinstance(node, h5py.Group):
        _members(node, name, depth, size, found)
    elif not isinstance(node, h5py.Dataset) or "MATLAB_empty" in node.attrs or not node.size:
        return
    elif node.external or node.is_virtual:
        found.leave_out(name, "is stored in another file, which is not followed")
    elif h5py.check_ref_dtype(node.dtype) is h5py.Reference:
        parent, dot, field = name.rpartition(".")
        targets = _values(node, name, size, found).ravel()
        for index, target in enumerate(targets, 1):
            # Without a class, it is one field of all the structs in an array.
            title = f"{parent}({index}).{field}" if dot and not kind else f"{name}{{{index}}}"
            _node(node.file[target], title, depth + 1, size, found)
    elif kind == "char":
        if node.size <= MAX_TEXT and node.dtype.kind == "u":
            codes = _values(node, name, size, found).astype("<u2")
            found.texts[name] = codes.tobytes().decode("utf-16-le", "replace")
    elif node.dtype.names == ("real", "imag") and not node.dtype.hasobject:
        pairs = _values(node, name, size, found)
        with np.errstate(all="ignore"):
            found.arrays[name] = pairs["real"] + 1j * pairs["imag"]
    elif node.dtype.kind in "biufc":
        found.arrays[name] = _values(node, name, size, found)
    else:
        found.leave_out(name, "holds no numbers")


def _values(node: Any, name: str, size: int, found: Variables) -> Any:
    """What was never written would read as zeros, so all of it must be in the file."""
    layout = node.id.get_create_plist()
    filters = {layout.get_filter(index)[0] for index in range(layout.get_nfilters())}
    if not filters <= _FILTERS:
        raise InputError(
            f"'{name}' is compressed in a way that MATLAB does not use",
            code=RecordingCode.UNSUPPORTED,
            name=name,
        )
    held = min(node.id.get_storage_size(), size) * (DEFLATE_RATIO if 1 in filters else 1)
    found.reserve(name, node.shape, node.dtype.itemsize, held)
    if node.chunks:
        needed = math.prod(-(-n // c) for n, c in zip(node.shape, node.chunks, strict=True))
        too_large = math.prod(node.chunks) * node.dtype.itemsize > held
        if too_large or node.id.get_num_chunks() < needed:
            raise InputError(
                f"'{name}' declares {node.size:,} values, and some were never written",
                code=RecordingCode.DAMAGED,
                name=name,
            )
    return np.asarray(node[()]).T
