import threading
import warnings

import pytest
import sklearn.ensemble  # noqa: F401  (loads OpenMP)
from threadpoolctl import threadpool_info

from training.fitting.cores import side_by_side


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr("training.fitting.cores.cpu_count", lambda: 2)


def test_fits_run_at_once_with_one_thread_each_and_come_back_in_order():
    both_started = threading.Barrier(2, timeout=30)

    def fit(name):
        both_started.wait()
        pools = (pool for pool in threadpool_info() if pool["user_api"] == "openmp")
        return name, {pool["num_threads"] for pool in pools}

    assert side_by_side(fit, "ab") == [("a", {1}), ("b", {1})]


def test_a_fits_error_and_its_warnings_reach_the_caller():
    with pytest.raises(ZeroDivisionError):
        side_by_side(lambda number: 1 / number, [1, 0])
    with pytest.warns(UserWarning, match="did not converge"):
        side_by_side(warnings.warn, ["It did not converge."])
