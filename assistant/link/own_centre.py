"""Starting the real centre that is kept in a folder."""

from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path

from assistant.centre.centre import Centre
from assistant.centre.commands.setup import AdoptRegion, ChangeSetting
from assistant.centre.retention import EraseExpired
from assistant.centre.settings import STARTING_SETTINGS, Settings
from assistant.clock import SystemClock, local_zone_name
from assistant.home import Home
from assistant.link.service import Service
from assistant.rollout import Shelf
from assistant.storage.sql import SqlStore
from assistant.storage.sqlite import SqliteStore
from models.errors import ModelError
from models.library import Models


@dataclass(frozen=True)
class Site:
    """Where a centre's parts are. `database` is a PostgreSQL URL, in place of the folder's file."""

    home: Home
    models: Path | None = None
    region: Path | None = None
    database: str | None = None

    @contextmanager
    def store(self, as_writer: bool = False) -> Iterator[SqlStore]:
        """Only one writer at a time runs a centre. Administration needs no turn."""
        if self.database:
            from assistant.storage.postgres import PostgresStore

            with closing(PostgresStore(self.database, as_writer)) as store:
                yield store
        else:
            turn = self.home.as_only_writer() if as_writer else nullcontext()
            with turn, closing(SqliteStore(self.home.database)) as file:
                yield file


@contextmanager
def own_centre(site: Site) -> Iterator[Service]:
    with site.store(as_writer=True) as store:
        is_new = store.record(Settings, STARTING_SETTINGS.id) is None
        source = ModelSource(site.models, site.home.shelf)
        centre = Centre(store, SystemClock(), source.load(), site.home.region(site.region))
        if is_new:
            centre.set_up(ChangeSetting("timezone", local_zone_name()))
        centre.set_up(AdoptRegion())
        with closing(Service(centre)) as service:
            service.every(1, _watch_storage)
            service.every(2, source.refresh)
            service.every(3, Centre.refresh_demand)
            service.every(20, lambda _: centre.set_up(EraseExpired()))
            yield service


def _watch_storage(centre: Centre) -> None:
    centre.store.check()
    centre.catch_up()


class ModelSource:
    """The folder named on the command line, or else whatever is installed from moment to moment."""

    def __init__(self, fixed: Path | None, shelf: Shelf) -> None:
        self._fixed, self._shelf = fixed, shelf
        self._loaded: Path | str = ""

    def load(self) -> Models:
        self._loaded = found = self._find()
        return Models.load(found) if isinstance(found, Path) else Models.unavailable(found)

    def refresh(self, centre: Centre) -> None:
        if self._find() != self._loaded:
            centre.use_models(self.load())

    def _find(self) -> Path | str:
        """The folder, or why there is none."""
        try:
            return self._fixed or self._shelf.in_use()
        except ModelError as error:
            return str(error)
