"""From Python's many kinds of string to a pointer and a length."""

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import c_int, c_ssize_t, c_void_p
from typing import TYPE_CHECKING, Any, SupportsBytes, TypeAlias

from ._errors import ArgumentError

if TYPE_CHECKING:
    from typing_extensions import Buffer
else:
    Buffer = memoryview

#: An ASCII str, any buffer of single bytes, or anything with __bytes__, such as Biopython's Seq.
Letters: TypeAlias = str | bytes | Buffer | SupportsBytes


class _PyBuffer(ctypes.Structure):
    """CPython's Py_buffer, which is part of its stable ABI."""

    _fields_ = (
        ("buf", c_void_p),
        ("obj", c_void_p),
        ("len", c_ssize_t),
        ("itemsize", c_ssize_t),
        ("readonly", c_int),
        ("ndim", c_int),
        ("layout", c_void_p * 5),
    )


# ctypes itself gives the address of writable buffers only.
_get_buffer = ctypes.PYFUNCTYPE(c_int, ctypes.py_object, c_void_p, c_int)(("PyObject_GetBuffer", ctypes.pythonapi))
_release_buffer = ctypes.PYFUNCTYPE(None, c_void_p)(("PyBuffer_Release", ctypes.pythonapi))


def _as_buffer(letters: Any) -> bytes | memoryview:
    if isinstance(letters, bytes):
        return letters
    if isinstance(letters, str):
        try:
            return letters.encode("ascii")
        except UnicodeEncodeError as error:
            raise ArgumentError(
                f"a str must be ASCII, and has {letters[error.start]!r} at {error.start}: "
                "encode it with one byte for each character, as in Latin-1"
            ) from None
    try:
        view = memoryview(letters)
    except TypeError:
        if hasattr(letters, "seq"):
            raise TypeError(f"pass the .seq of this {type(letters).__name__}") from None
        if hasattr(letters, "__bytes__"):
            return bytes(letters)
        raise TypeError(f"letters must be a str, bytes, a buffer or a Seq, not {type(letters).__name__}") from None
    if view.itemsize != 1:
        raise ArgumentError(f"a letter is one byte, and this buffer's items have {view.itemsize}")
    return view if view.c_contiguous else view.tobytes()


def as_bytes(letters: Letters) -> bytes:
    """A copy that is safe to keep."""
    return bytes(_as_buffer(letters))


@contextmanager
def borrowed(letters: Letters) -> Iterator[tuple[Any, int]]:
    """A pointer and a length. A buffer is not copied, and cannot be resized or closed meanwhile."""
    buffer = _as_buffer(letters)
    if isinstance(buffer, bytes):
        yield buffer, len(buffer)
        return
    with buffer:
        view = _PyBuffer()
        _get_buffer(buffer, ctypes.byref(view), 0)
        try:
            yield view.buf, view.len
        finally:
            _release_buffer(ctypes.byref(view))
