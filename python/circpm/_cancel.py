"""Stops Dask tasks whose caller has left. Dask itself only drops those that have not started."""

import sys
from collections.abc import Callable
from concurrent.futures import CancelledError
from typing import Any


class Cancellation:
    """The caller holds it in a `with` block around `compute`, and passes it to each task."""

    def __init__(self) -> None:
        self._has_left: bool = False

    def __enter__(self) -> "Cancellation":
        return self

    def __exit__(self, *_: object) -> None:
        self._has_left = True

    def watch(self) -> Callable[..., None]:
        """For the task that calls this: a function, fit to be `progress`, that raises once it is no longer wanted."""
        on_cluster = _running_task()

        def check(*_: object) -> None:
            # A worker has only a copy of this object, but it hears from the scheduler.
            if self._has_left or (on_cluster is not None and on_cluster.state == "cancelled"):
                raise CancelledError

        return check


def _running_task() -> Any:
    """A distributed worker's record of the task on this thread, if there is one."""
    try:
        worker = sys.modules["distributed"].get_worker()
        return worker.state.tasks[worker.get_current_task()]
    except (KeyError, ValueError, AttributeError):
        return None
