"""Ctrl-C and progress during a long call.

Python raises KeyboardInterrupt in whatever Python code the main thread runs next, and ctypes drops an exception that
is raised in a callback. So a long call runs on a helper thread while its caller waits where it can be interrupted,
and on every other thread the library's interrupt callback runs no Python code at all.
"""

import ctypes
import functools
import operator
import threading
from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T")
#: Called with (done, total) during a long call; total is 0 when it is not known.
Progress = Callable[[int, int], object]

#: A call with less work than this, in table cells at worst, is over before anyone could want to stop it.
LONG_WORK = 1 << 26
_WAKE_SECONDS = 0.05


class _ThisThread(threading.local):
    """Calling it calls this thread's `poll`. The default gives 0 for any three naturals."""

    poll: Any = staticmethod(functools.partial(min, 0))
    __call__ = property(operator.attrgetter("poll"))


_this_thread: Any = _ThisThread()
CALLBACK = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_uint64, ctypes.c_uint64, ctypes.c_size_t)(_this_thread)


def run(call: Callable[[], T], work: int, progress: Progress | None = None) -> T:
    """`call()`, stopped promptly by an exception from a signal handler or from `progress`."""
    if work < LONG_WORK or (progress is None and threading.current_thread() is not threading.main_thread()):
        return call()
    finished, stop = threading.Event(), threading.Event()
    results: list[T] = []
    errors: list[BaseException] = []
    latest = [0, 0]

    def poll(done: int, total: int, _user: int) -> bool:
        latest[:] = done, total
        return stop.is_set()

    def helper() -> None:
        _this_thread.poll = poll
        try:
            if not stop.is_set():
                results.append(call())
        except BaseException as error:  # noqa: BLE001 - it is raised again in the caller
            errors.append(error)
        finally:
            finished.set()

    thread = threading.Thread(target=helper, name="circpm")
    try:
        try:
            thread.start()
        except RuntimeError:
            # With no thread to be had, the call runs here, and to its end.
            return call()
        while not finished.wait(_WAKE_SECONDS):
            if progress is not None:
                progress(*latest)
    finally:
        stop.set()
        # The call reads the caller's buffers, so it must end first, whatever signal handlers raise meanwhile.
        while thread.ident is not None and not finished.is_set():
            try:
                finished.wait()
            except BaseException:  # noqa: BLE001 - the first exception is on its way
                continue
    if errors:
        raise errors.pop()
    return results[0]
