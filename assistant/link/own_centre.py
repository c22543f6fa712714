"""Starting the real centre that is kept in a folder."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from assistant.centre.centre import Centre
from assistant.centre.commands.setup import ChangeSetting
from assistant.centre.roles import SYSTEM
from assistant.clock import SystemClock, local_zone_name
from assistant.home import Home
from assistant.link.service import Service
from assistant.storage.sqlite import SqliteStore
from models.library import Models


@contextmanager
def own_centre(home: Home, models: Path | None = None) -> Iterator[Service]:
    with home.as_only_writer(), closing(SqliteStore(home.database)) as store:
        is_new = store.last_event() == 0
        centre = Centre(store, SystemClock(), Models.load(models or home.models))
        if is_new:
            centre.execute(ChangeSetting("timezone", local_zone_name()), SYSTEM)
        with closing(Service(centre)) as service:
            yield service
