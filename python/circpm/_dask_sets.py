"""The pairs within a distance, block by block on a Dask cluster."""

import functools
import itertools
from collections.abc import Callable, Iterable
from typing import Any

from dask.base import compute
from dask.delayed import delayed

from . import _sets
from ._cancel import Cancellation
from ._errors import ArgumentError
from ._letters import Letters
from ._options import Alphabet, Metric, Strands
from ._sets import CirclePair, MaxDistance, copied_circles

#: By default a set has about so many blocks. Each circle is looked up once for each block, so few are cheaper.
_BLOCKS = 16
#: But a block has at least so many circles, to be worth a task, and at most so many, to fit a worker's memory.
_SMALLEST_BLOCK, _LARGEST_BLOCK = 256, 250_000


def cyclic_distances(
    a: Iterable[Letters],
    b: Iterable[Letters] | None = None,
    metric: Metric = "edit",
    *,
    max_distance: MaxDistance | None = None,
    alphabet: Alphabet = "bytes",
    strands: Strands = "forward",
    linear_pattern: bool = False,
    block_size: int | None = None,
    client: Any = None,
) -> list[CirclePair]:
    """The rows of `circpm.cyclic_distances`, from tasks of `client` or of Dask's current scheduler.

    Each set is cut into blocks of `block_size` circles, and each task compares two blocks. Every worker needs circpm.
    """
    settings: dict[str, Any] = {"alphabet": alphabet, "strands": strands, "linear_pattern": linear_pattern}
    compare = functools.partial(_sets.cyclic_distances, metric=metric, max_distance=max_distance, **settings)
    # A wrong setting fails here, and not in every task.
    compare(a=[])
    if block_size is not None and block_size < 1:
        raise ArgumentError(f"block_size must be at least 1, and is {block_size}")
    rows = _blocks(a, block_size)
    if b is None:
        pairs = [(*row, row[0], None) for row in rows]
        pairs += [(*row, *column) for row, column in itertools.combinations(rows, 2)]
    else:
        pairs = [(*row, *column) for row, column in itertools.product(rows, _blocks(b, block_size))]
    with Cancellation() as cancellation:
        tasks = [delayed(_compare_blocks)(compare, cancellation, *pair) for pair in pairs]
        return sorted(itertools.chain.from_iterable(compute(*tasks, scheduler=client)))


def _blocks(circles: Iterable[Letters], size: int | None) -> list[tuple[int, Any]]:
    """The index of each block's first circle, and the block."""
    copies = copied_circles(circles)
    size = size or min(max(-(-len(copies) // _BLOCKS), _SMALLEST_BLOCK), _LARGEST_BLOCK)
    return [(first, delayed(copies[first : first + size], traverse=False)) for first in range(0, len(copies), size)]


def _compare_blocks(
    compare: Callable[..., list[CirclePair]],
    cancellation: Cancellation,
    first_a: int,
    a: list[bytes],
    first_b: int,
    b: list[bytes] | None,
) -> list[CirclePair]:
    found = compare(a, b, progress=cancellation.watch())
    return [pair._replace(a=first_a + pair.a, b=first_b + pair.b) for pair in found]
