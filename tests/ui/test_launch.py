import json
import subprocess
import sys
from contextlib import closing

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from assistant.centre.service import Service
from assistant.geography.region import Region
from assistant.geography.sources.content import MapContent
from assistant.link.local import LocalLink
from assistant.storage.sqlite import SqliteStore
from tests.support import ROOT, SUPERVISOR, Town, grid_region
from ui.console import Console

HEAVY = {
    *("argon2", "asn1tools", "fastapi", "httpx", "jinja2", "matplotlib", "numpy", "onnxruntime"),
    *("pandas", "psycopg", "pyarrow", "pyqtgraph", "rapidfuzz", "scipy", "segno", "uvicorn"),
}
# A busy machine may paint so late that the roads' indexes stop waiting for it.
PATIENT = """
import assistant.centre.deployment, runpy
assistant.centre.deployment._LONGEST_WAIT_FOR_A_PAINT = None
runpy.run_module("tests.launched", run_name="__main__")
"""


def test_a_centres_board_is_painted_before_anything_heavy_but_its_models(models, tmp_path):
    with closing(SqliteStore(tmp_path / "centre.db")) as store:
        Town(models, store)
    grid = grid_region()
    Region.from_content(grid.card, MapContent(), grid.network).write(tmp_path / "region")
    printed = subprocess.check_output([sys.executable, "-c", PATIENT, "--data", tmp_path], cwd=ROOT)
    assert HEAVY & set(json.loads(printed)["modules"]) == {"numpy", "onnxruntime"}


def test_roads_load_little_of_scipy_and_leave_the_rest_whole():
    script = """
import sys, assistant.geography.kernels, numpy
assert not {"scipy.linalg", "scipy.special", "numpy.f2py", "unittest"} & set(sys.modules)
from scipy.optimize import isotonic_regression
from scipy.spatial.distance import cdist
from scipy.sparse.csgraph import laplacian
numpy.testing.assert_equal(cdist([[0, 0]], [[3, 4]]), [[5]])
"""
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)


def test_a_closed_console_leaves_no_widget_behind(qapp, town):
    before = set(QApplication.topLevelWidgets())
    with closing(LocalLink(Service(town.centre), SUPERVISOR)) as link:
        console = Console(link)
        console.close()
        console.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.DeferredDelete)
    assert set(QApplication.topLevelWidgets()) <= before
