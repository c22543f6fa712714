"""Starting the real centre that is kept in a folder."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from assistant.centre.centre import Centre
from assistant.centre.commands.setup import AdoptRegion, ChangeSetting
from assistant.clock import SystemClock, local_zone_name
from assistant.home import Home
from assistant.link.service import Service
from assistant.rollout import Shelf
from assistant.storage.sqlite import SqliteStore
from models.errors import ModelError
from models.library import Models

_SECONDS_BETWEEN_LOOKS = 2


@contextmanager
def own_centre(
    home: Home, models: Path | None = None, region: Path | None = None
) -> Iterator[Service]:
    with home.as_only_writer(), closing(SqliteStore(home.database)) as store:
        is_new = store.last_event() == 0
        source = ModelSource(models, home.shelf)
        centre = Centre(store, SystemClock(), source.load(), home.region(region))
        if is_new:
            centre.set_up(ChangeSetting("timezone", local_zone_name()))
        centre.set_up(AdoptRegion())
        with closing(Service(centre)) as service:
            service.every(_SECONDS_BETWEEN_LOOKS, source.refresh)
            yield service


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
