import json
from contextlib import closing

from assistant.centre.centre import Centre
from assistant.centre.commands.following import FollowUpdates
from assistant.centre.service import Service
from assistant.clock import DrillClock
from assistant.feeds.updates import read_updates
from assistant.link.local import LocalLink
from assistant.storage.sqlite import SqliteStore
from tests.assistant.cli.test_shadow import SHIFT
from tests.support import START, SUPERVISOR
from ui.frame import PageName


def test_the_view_follows_the_feed_and_can_be_saved(models, seat, tmp_path):
    centre = Centre(SqliteStore(), clock := DrillClock(START), models)
    updates = tuple(read_updates(json.dumps(SHIFT).encode(), START.tzinfo))
    clock.set(updates[-1].at)
    with closing(LocalLink(Service(centre), SUPERVISOR)) as link:
        operator = seat(link)
        operator.press("F8")
        view = operator.console.pages[PageName.SHADOW]
        operator.until(lambda: "not following" in view.status.text())
        assert "nothing to compare" in view.sheet.toPlainText()

        operator.meanwhile(lambda: centre.set_up(FollowUpdates(updates)))
        operator.until(lambda: view.refresh() or "judged: 2 of 2" in view.sheet.toPlainText())
        view.save_html(tmp_path / "shadow.html")
        operator.sees("shadow.html")
        assert "advised in 50%" in (tmp_path / "shadow.html").read_text(encoding="utf-8")
