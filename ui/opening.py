"""Opening the centre that the command line asks for."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from threading import Event

from assistant.centre.deployment import Deployment, own_centre
from assistant.centre.home import Home, local_user
from assistant.centre.service import Service
from assistant.geography.region import Region
from assistant.link.link import Link
from assistant.link.local import LocalLink
from assistant.simulation import drill as drills
from assistant.simulation.recording import read_recording
from assistant.tables.options import ReadOptions
from models.library import Models
from models.runtime.folder import BUNDLED


@dataclass(frozen=True)
class Request:
    """Each field is the command-line option of that name."""

    demo: bool = False
    replay: Path | None = None
    mapping: Path | None = None
    speed: float | None = None
    options: ReadOptions | None = None
    data: Path | None = None
    database: str | None = None
    region: Path | None = None
    models: Path | None = None
    osrm: str | None = None
    connect: tuple[str, ...] = ()
    token: str = ""
    ca: Path | None = None
    listen: int | None = None
    host: str = "127.0.0.1"
    tls_cert: Path | None = None
    tls_key: Path | None = None

    @property
    def hubs(self) -> list[str]:
        return [url for given in self.connect for url in given.split(",")]

    @property
    def centre(self) -> str:
        """Tells one centre from another, in whichever order its hubs are given."""
        if self.connect:
            return " ".join(sorted(url.strip().rstrip("/") for url in self.hubs))
        return self.database or str((self.data or Home.usual().folder).resolve())


@contextmanager
def opened(
    request: Request, painted: Event | None = None
) -> Iterator[tuple[Link, drills.Drill | None]]:
    """With `painted`, the centre leaves what it can until that is set."""
    with ExitStack() as stack:
        if request.connect:
            from assistant.link.remote import RemoteLink

            yield (
                stack.enter_context(closing(RemoteLink(request.hubs, request.token, request.ca))),
                None,
            )
        elif request.demo or request.replay:
            drill = _drill(request)
            stack.callback(drill.service.close)
            drill.start()
            link = LocalLink(drill.service, local_user(), "Drill")
            # A drill listens only once someone asks to play a crew, and only on loopback.
            link.listen = cache(
                lambda: stack.enter_context(_listening(drill.service, Request(), 0, is_drill=True))
            )
            yield link, drill
        else:
            deployment = Deployment(
                Home.at(request.data),
                request.models,
                request.region,
                request.database,
                request.osrm,
            )
            service = stack.enter_context(own_centre(deployment, painted=painted))
            if painted:
                stack.callback(painted.set)
            link = LocalLink(service, local_user())
            if request.listen is not None:
                url = stack.enter_context(_listening(service, request, request.listen))
                link.listen = lambda: url
                link.description = f"Here, feeds on port {url.rpartition(':')[2]}"
            yield link, None


def _listening(
    service: Service, request: Request, port: int, is_drill: bool = False
) -> AbstractContextManager[str]:
    from assistant.hub.hub import Hub
    from assistant.hub.server import Address, listening

    hub = Hub(is_drill)
    hub.attach(service)
    return listening(hub, Address(port, request.host, request.tls_cert, request.tls_key))


def _drill(request: Request) -> drills.Drill:
    models = Models.load(request.models or BUNDLED)
    if request.replay is None:
        return drills.demo(models, request.speed)
    region = Region.read(request.region) if request.region else None
    recording = read_recording(request.replay, request.mapping, request.options, request.region)
    return drills.replay(recording, models, region, request.speed)
