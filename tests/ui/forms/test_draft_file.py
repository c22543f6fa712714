import os

import platformdirs

from assistant.domain.cases import Call
from tests.support import START
from ui.forms.draft import Draft, Typed
from ui.forms.draft_file import DraftFile, erase_abandoned, usual_folder


def test_old_drafts_for_another_centre_are_erased_unless_its_console_is_open(tmp_path, monkeypatch):
    monkeypatch.setattr(platformdirs, "user_state_path", lambda *_, **__: tmp_path)
    draft = Draft(1, "ann", START, Call(""), Typed(caller="555-0142"))
    files = {name: DraftFile(usual_folder(name)) for name in ("own", "gone", "recent", "open")}
    for name, file in files.items():
        file.write([draft])
        if name != "open":
            file.release()
        if name != "recent":
            os.utime(next(usual_folder(name).glob("*.json")), (0, 0))
    erase_abandoned(usual_folder("own"))
    assert [name for name in files if not any(usual_folder(name).iterdir())] == ["gone"]
    files["open"].release()
