"""Ctrl-C and progress during a long call.

Python raises KeyboardInterrupt in whatever Python code the main thread runs next, and ctypes drops an exception that
is raised in a callback. So a long call runs on a helper thread while its caller waits where it can be interrupted.
The two meet in a flag that the library polls itself. A Python callback would take the GIL, and a daemon thread that
does so while the interpreter exits is killed inside the library, which aborts the process.
"""

import ctypes
import threading
from collections.abc import Callable
from typing import TypeVar

from ._abi import Handle, declare, lib

T = TypeVar("T")
#: Called with (done, total) during a long call; total is 0 when it is not known.
Progress = Callable[[int, int], object]

#: A call with less work than this, in table cells at worst, is over before anyone could want to stop it.
LONG_WORK = 1 << 26
_WAKE_SECONDS = 0.05

declare({"stop_new": "p", "stop_attach": "p", "stop_request": "p", "stop_progress": "ppp", "stop_free": "p"})
#: Polls the flag that is attached to the calling thread, if there is one.
CALLBACK = ctypes.cast(lib.circpm_stop_poll, ctypes.c_void_p)


def run(call: Callable[[], T], work: int, progress: Progress | None = None) -> T:
    """`call()`, stopped promptly by an exception from a signal handler or from `progress`."""
    if work < LONG_WORK or (progress is None and threading.current_thread() is not threading.main_thread()):
        return call()
    finished, is_stopped, flag = threading.Event(), False, Handle("stop_new")
    results: list[T] = []
    errors: list[BaseException] = []
    done, total = ctypes.c_uint64(), ctypes.c_uint64()

    def helper() -> None:
        try:
            lib.circpm_stop_attach(flag)
            if not is_stopped:
                results.append(call())
        except BaseException as error:  # noqa: BLE001 - it is raised again in the caller
            errors.append(error)
        finally:
            lib.circpm_stop_attach(None)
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
                lib.circpm_stop_progress(flag, ctypes.byref(done), ctypes.byref(total))
                progress(done.value, total.value)
    finally:
        is_stopped = True
        # The call reads the caller's buffers, so it must end first, whatever signal handlers raise meanwhile.
        while thread.ident is not None and not finished.is_set():
            try:
                lib.circpm_stop_request(flag)
                finished.wait()
            except BaseException:  # noqa: BLE001 - the first exception is on its way
                continue
    if errors:
        raise errors.pop()
    return results[0]
