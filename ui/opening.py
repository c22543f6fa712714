"""Opening the centre that the command line asks for."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from assistant.drill import drill as drills
from assistant.home import Home, local_user
from assistant.link.link import Link
from assistant.link.local import LocalLink
from assistant.link.own_centre import own_centre
from assistant.region.region import Region
from assistant.tables.options import ReadOptions
from models.library import Models
from models.runtime.folder import BUNDLED


@dataclass(frozen=True)
class Request:
    demo: bool = False
    data: Path | None = None
    region: Path | None = None
    models: Path | None = None
    replay: Path | None = None
    mapping: Path | None = None
    speed: float | None = None
    options: ReadOptions | None = None


@contextmanager
def opened(request: Request) -> Iterator[tuple[Link, drills.Drill | None]]:
    if request.demo or request.replay:
        drill = _drill(request)
        with closing(LocalLink(drill.service, local_user(), "Drill")) as link:
            drill.start()
            yield link, drill
    else:
        with own_centre(Home.at(request.data), request.models, request.region) as service:
            yield LocalLink(service, local_user()), None


def _drill(request: Request) -> drills.Drill:
    models = Models.load(request.models or BUNDLED)
    if request.replay is None:
        return drills.demo(models, request.speed)
    from assistant.history.reader import read_history

    region = Region.read(request.region) if request.region else None
    zone = region.card.timezone if region else None
    history = read_history([request.replay], request.mapping, request.options, zone)
    return drills.replay(history, models, region, request.speed)
