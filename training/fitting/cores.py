"""One single-threaded fit for each core.

The threads of OpenMP and BLAS meet after every small step, and spin until the last has come. When
other work takes a core from one of them, they all lose it. Whole fits never wait for each other.
"""

import os
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from joblib import Parallel, cpu_count, delayed
from threadpoolctl import ThreadpoolController

Item = TypeVar("Item")
Result = TypeVar("Result")

# Each fit holds its own copies of the rows.
_MOST_AT_ONCE = 4


def keep_libraries_to_one_thread() -> None:
    """Both those that are loaded and those that will be."""
    ThreadpoolController().limit(limits=1)
    os.environ["OMP_NUM_THREADS"] = "1"


def side_by_side(work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """The results, in order. The items are drawn one at a time, a few ahead of the work.

    Threads will do, as trees are grown and read outside Python's lock.
    """
    libraries = ThreadpoolController()

    def alone(item: Item) -> Result:
        # OpenMP keeps a limit for each thread.
        with libraries.limit(limits=1, user_api="openmp"):
            return work(item)

    parallel = Parallel(min(cpu_count(), _MOST_AT_ONCE), backend="threading")
    with _warnings_kept_in_order():
        return list(parallel(delayed(alone)(item) for item in items))


@contextmanager
def _warnings_kept_in_order() -> Iterator[None]:
    """scikit-learn empties the warning filters and refills them, and complains if a second thread
    finds them empty. That complaint is dropped, and the filters are put back as they were."""
    with warnings.catch_warnings(record=True) as caught:
        yield
    for each in caught:
        if Path(each.filename).parts[-3:] != ("sklearn", "utils", "parallel.py"):
            warnings.warn_explicit(each.message, each.category, each.filename, each.lineno)
