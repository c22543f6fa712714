"""Starting the real centre that is kept in a folder."""

import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from assistant.centre.centre import Centre
from assistant.centre.commands.retention import EraseExpired
from assistant.centre.commands.setup import AdoptRegion, ChangeSetting
from assistant.centre.commands.traffic import ExpireTraffic
from assistant.centre.home import Home
from assistant.centre.rollout import Rollout, installed_versions, with_installed
from assistant.centre.service import Service
from assistant.centre.webhook.sender import Sender
from assistant.clock import SystemClock, local_zone_name
from assistant.domain.settings import STARTING_SETTINGS, Settings
from assistant.geography.region import Region
from assistant.geography.roads.graph import is_large
from assistant.storage.sql import SqlStore
from assistant.storage.sqlite import SqliteStore
from models.library import Models
from models.runtime.folder import BUNDLED

if TYPE_CHECKING:
    from assistant.geography.osrm import Osrm

# A window that opens out of sight is never painted.
_LONGEST_WAIT_FOR_A_PAINT = 3.0


@dataclass(frozen=True)
class Deployment:
    """Where a centre's parts are. `database` is a PostgreSQL URL, in place of the folder's file.

    `osrm` is the URL of the centre's own routing server, if it has one.
    """

    home: Home
    models: Path | None = None
    region: Path | None = None
    database: str | None = None
    osrm: str | None = None

    @contextmanager
    def store(
        self, as_writer: bool = False, stop: threading.Event | None = None
    ) -> Iterator[SqlStore]:
        """Only one writer at a time runs a centre. Administration needs no turn."""
        if self.database:
            from assistant.storage.postgres import PostgresStore

            with closing(PostgresStore(self.database, as_writer, stop)) as store:
                yield store
        else:
            turn = self.home.as_only_writer() if as_writer else nullcontext()
            with turn, closing(SqliteStore(self.home.database)) as file:
                if as_writer:
                    file.check()
                yield file

    @contextmanager
    def store_to_read(self) -> Iterator[SqlStore | None]:
        """None where there is no centre yet, and none is made."""
        if self.database:
            with self.store() as store:
                yield store
        elif self.home.database.exists():
            with closing(SqliteStore(self.home.database, read_only=True)) as file:
                yield file
        else:
            yield None

    def routing(self) -> AbstractContextManager["Osrm | None"]:
        if not self.osrm:
            return nullcontext()
        # Its HTTP client is slow to import, and most centres do without.
        from assistant.geography.osrm import Osrm

        return closing(Osrm(self.osrm))

    def models_in_use(self) -> Models:
        models = Models.load(self.models or BUNDLED)
        if self.models:
            return models
        with self.store_to_read() as store:
            return with_installed(models, store, installed_versions(store)) if store else models


@contextmanager
def own_centre(
    deployment: Deployment,
    stop: threading.Event | None = None,
    painted: threading.Event | None = None,
) -> Iterator[Service]:
    """Setting `stop` ends any wait for a stalled database, so that the centre can close.

    A console gives `painted`, to have its board on the screen before the roads are indexed.
    """
    with deployment.routing() as osrm, deployment.store(as_writer=True, stop=stop) as store:
        is_new = store.record(Settings, STARTING_SETTINGS.id) is None
        centre = Centre(store, SystemClock(), None, deployment.home.region(deployment.region))
        centre.osrm = osrm
        rollout = Rollout(
            Models.load(deployment.models or BUNDLED), is_pinned=bool(deployment.models)
        )
        rollout.follow(centre)
        if is_new:
            centre.set_up(ChangeSetting("timezone", local_zone_name()))
        centre.set_up(AdoptRegion())
        with closing(Service(centre)) as service:
            if centre.region:
                _prepare(centre.region, service, painted)
            service.every(1, service.check_storage)
            service.every(1, rollout.follow)
            service.every(1, lambda _: centre.set_up(ExpireTraffic()))
            service.every(3, lambda _: centre.refresh_demand(service.off_the_writer))
            service.every(4, lambda _: centre.set_up(EraseExpired()))
            service.every(0.2, lambda _: centre.store.build_index())
            with closing(Sender(service)):
                yield service


def _prepare(region: Region, service: Service, painted: threading.Event | None) -> None:
    # A report that came meanwhile would wait for the indexes, and a country's take seconds.
    if painted is None or is_large(region.network):
        region.prepare()
    else:
        service.off_the_writer(lambda: painted.wait(_LONGEST_WAIT_FOR_A_PAINT))
        service.off_the_writer(region.prepare)
