"""Listening on a port, and taking turns with other hubs on one database."""

import logging
import socket
import ssl
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path

import uvicorn

from assistant.centre.deployment import Deployment, own_centre
from assistant.errors import InputError, StorageError
from assistant.hosts import is_loopback
from assistant.hub.app import hub_app
from assistant.hub.hub import Hub
from assistant.hub.watched_folder import watching

log = logging.getLogger(__name__)

_STANDBY_SECONDS, _CHECK_SECONDS, _SLOW_START_SECONDS = 0.25, 1, 2.5
_SLOW_START = "Starting slowly. If this lasts, look at PostgreSQL and its synchronous standby."


@dataclass(frozen=True)
class Address:
    port: int
    host: str = "127.0.0.1"
    certificate: Path | None = None
    key: Path | None = None


@contextmanager
def listening(hub: Hub, address: Address) -> Iterator[str]:
    """Serve the hub from a thread of its own, and yield its URL."""
    if not address.certificate and not is_loopback(address.host):
        raise InputError(f"Listening on {address.host} needs TLS: give --tls-cert and --tls-key.")
    # The access log is off because a URL can hold a token and a position.
    config = uvicorn.Config(
        hub_app(hub),
        ssl_certfile=address.certificate,
        ssl_keyfile=address.key,
        access_log=False,
        log_config=None,
        lifespan="off",
        ws="none",
        timeout_graceful_shutdown=3,
    )
    try:
        config.load()
    except (ssl.SSLError, OSError) as error:
        raise InputError(f"The certificate and key cannot be used together: {error}.") from error
    with _bound(address) as port:
        server = uvicorn.Server(config)
        thread = threading.Thread(target=server.run, args=([port],), name="hub", daemon=True)
        host = f"[{address.host}]" if ":" in address.host else address.host
        url = f"{'https' if address.certificate else 'http'}://{host}:{port.getsockname()[1]}"
        thread.start()
        try:
            yield url
        finally:
            hub.detach("The hub is stopping.")
            server.should_exit = True
            thread.join()


def serve(
    deployment: Deployment, address: Address, stop: threading.Event, watch: Path | None = None
) -> None:
    """`watch` is a folder to which another dispatch system writes its updates."""
    hub = Hub()
    folder = watching(hub, watch) if watch else nullcontext()
    if deployment.database is None:
        with own_centre(deployment) as service:
            hub.attach(service)
            with listening(hub, address) as url, folder:
                log.info("Serving %s at %s.", deployment.home.folder, url)
                stop.wait()
        return
    with listening(hub, address) as url, folder:
        log.info("Listening at %s.", url)
        _take_turns(hub, deployment, stop)


def _take_turns(hub: Hub, deployment: Deployment, stop: threading.Event) -> None:
    """Be the active hub whenever the database allows, and stand by whenever it does not."""
    said = ""
    while not stop.is_set():
        try:
            with ExitStack() as turn:
                with _saying_if_slow(hub):
                    service = turn.enter_context(own_centre(deployment, stop))
                hub.attach(service)
                log.info(said := "This hub is active.")
                while not stop.wait(_CHECK_SECONDS):
                    service.run(lambda centre: centre.store.check()).result()
        except StorageError as error:
            hub.detach(str(error))
            if said != str(error):
                log.info(said := str(error))
            stop.wait(_STANDBY_SECONDS)


@contextmanager
def _saying_if_slow(hub: Hub) -> Iterator[None]:
    timer = threading.Timer(_SLOW_START_SECONDS, hub.detach, [_SLOW_START])
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        timer.join()


def _bound(address: Address) -> socket.socket:
    family = socket.AF_INET6 if ":" in address.host else socket.AF_INET
    try:
        port = socket.create_server((address.host, address.port), family=family, backlog=1024)
    except OSError as error:
        raise InputError(
            f"Cannot listen on {address.host}:{address.port}: {error.strerror}."
        ) from error
    # Connections inherit this. Without it, each small answer waits 40 ms to be sent.
    port.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return port
