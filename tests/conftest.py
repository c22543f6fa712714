import gc
import os

import pytest
from hypothesis import settings

from models.library import Models
from tests.postgres import postgres_server
from tests.support import SHARED, Town
from training.fitting.cores import keep_libraries_to_one_thread
from ui.garbage import collect_what_is_due

os.environ["QT_QPA_PLATFORM"] = "offscreen"
# The workers share the cores, and the libraries' threads would spin as they wait for each other.
keep_libraries_to_one_thread()

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def own_folders(tmp_path, monkeypatch):
    for variable in ("XDG_DATA_HOME", "XDG_CONFIG_HOME", "XDG_STATE_HOME"):
        monkeypatch.setenv(variable, str(tmp_path / variable))


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        pytest.skip("the real data is not in ../shared/data")
    return SHARED


@pytest.fixture(scope="session")
def models():
    return Models.load()


@pytest.fixture
def town(models, request):
    made = Town(models, region=request.param() if hasattr(request, "param") else None)
    yield made
    made.centre.store.close()


@pytest.fixture(scope="session")
def postgres():
    with postgres_server() as new_database:
        yield new_database


def pytest_collection_modifyitems(items):
    """The manual's commands take a minute, so they go first and nobody waits for them."""
    items.sort(key=lambda item: item.path.name != "test_docs.py")


def pytest_collection_finish():
    """As in the console, no other thread may collect garbage: see `ui.garbage`."""
    gc.disable()
    gc.freeze()


def pytest_runtest_logfinish():
    collect_what_is_due()
