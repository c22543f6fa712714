from concurrent.futures import ThreadPoolExecutor
from importlib import import_module

from assistant.importing import left_empty


def test_another_thread_gets_the_whole_of_a_module_that_is_left_empty(tmp_path, monkeypatch):
    (tmp_path / "library").mkdir()
    (tmp_path / "library/__init__.py").touch()
    (tmp_path / "library/heavy.py").write_text("answer = 42")
    monkeypatch.syspath_prepend(tmp_path)
    with ThreadPoolExecutor(1) as other, left_empty("library.heavy"):
        empty = import_module("library.heavy")
        assert not hasattr(empty, "answer")
        answer = other.submit(getattr, empty, "answer")
    assert answer.result() == empty.answer == 42
