"""Runs the batches of `lingcomp corpus` through Ray Data.

The command itself reads and writes the files, so the nodes need no shared disk, and a run resumes with or without Ray.
"""

import logging
import pickle
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any

from lingcomp.corpus.task import Batch, Done, Map, Work
from lingcomp.errors import LingcompError, needs_extra
from lingcomp_integrations.ray.executor import RETRIES, RayExecutor, own_errors

with needs_extra("ray"):
    import pyarrow as pa
    import ray.data

# A dataset is made of a stretch of the input at a time, which bounds the memory. A batch is about 256 KB.
_BATCHES_PER_CPU, _MOST_BATCHES = 192, 4096
_LARGEST_BLOCK, _BLOCKS_PER_CPU = 4, 8


@contextmanager
def on_ray_data(address: str) -> Iterator[Map]:
    with RayExecutor(address) as executor:
        logging.getLogger("ray.data").setLevel(logging.ERROR)
        yield partial(_map, executor)


def _map(executor: RayExecutor, work: Work, batches: Iterable[Batch]) -> Iterator[Done]:
    pickled = map(pickle.dumps, batches)
    with own_errors():
        while (dataset := _next_dataset(pickled, executor.cpus)) is not None:
            dataset.context.execution_options.preserve_order = True
            dataset.context.enable_progress_bars = False
            compress = partial(_compress_block, pickle.dumps(work))
            done = dataset.map_batches(compress, batch_size=None, batch_format="pyarrow", max_retries=RETRIES)
            for block in done.iter_batches(batch_size=None, batch_format="pyarrow"):
                for outcome in map(pickle.loads, block["done"].to_pylist()):
                    if isinstance(outcome, LingcompError):
                        raise outcome
                    yield outcome


def _next_dataset(pickled: Iterator[bytes], cpus: int) -> Any:
    stretch = list(islice(pickled, min(_BATCHES_PER_CPU * cpus, _MOST_BATCHES)))
    size = min(max(len(stretch) // (_BLOCKS_PER_CPU * cpus), 1), _LARGEST_BLOCK)
    blocks: list[Any] = []
    while stretch:
        blocks.append(ray.put(pa.table({"batch": pa.array(stretch[:size], pa.large_binary())})))
        del stretch[:size]
    return ray.data.from_arrow_refs(blocks) if blocks else None


def _compress_block(work: bytes, block: Any) -> Any:
    """An error of ours, such as a parser that this node lacks, travels as a value and so keeps its one line."""
    outcomes: list[Done | LingcompError]
    try:
        outcomes = list(map(pickle.loads(work), map(pickle.loads, block["batch"].to_pylist())))
    except LingcompError as error:
        outcomes = [error]
    return pa.table({"done": pa.array(map(pickle.dumps, outcomes), pa.large_binary())})
