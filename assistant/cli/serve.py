"""Running the hub."""

import signal
import threading
from pathlib import Path

import click

from assistant.centre.deployment import Deployment
from assistant.centre.home import Home
from assistant.centre.worker import favour_responsiveness
from assistant.cli.shared import (
    FOLDER,
    data_option,
    database_option,
    listening_options,
    models_option,
    osrm_option,
    region_option,
)


@click.command()
@data_option
@click.option("--port", type=click.IntRange(0, 65535), default=8470, show_default=True)
@listening_options
@database_option
@region_option
@models_option
@osrm_option
@click.option("--watch", type=FOLDER, help="A folder of updates from another dispatch system.")
def serve(
    data: Path | None,
    port: int,
    host: str,
    tls_cert: Path | None,
    tls_key: Path | None,
    database: str | None,
    region: Path | None,
    models: Path | None,
    osrm: str | None,
    watch: Path | None,
) -> None:
    """Serve the centre to consoles and feeds. On PostgreSQL, a second hub stands by."""
    from assistant.hub import server

    stop = threading.Event()
    for asked_to_stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(asked_to_stop, lambda *_: stop.set())
    deployment = Deployment(Home.at(data), models, region, database, osrm)
    favour_responsiveness()
    server.serve(deployment, server.Address(port, host, tls_cert, tls_key), stop, watch)
