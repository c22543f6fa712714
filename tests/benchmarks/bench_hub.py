"""The hub on loopback: delivery under load, kills, and the standby taking over.

`python -m tests.benchmarks.bench_hub [DRILL...]` runs only the drills named.
"""

import itertools
import random
import signal
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from pathlib import Path

import httpx
import numpy as np

from assistant.centre.commands.access import AddToken
from assistant.centre.deployment import Deployment
from assistant.centre.home import Home
from assistant.domain.credentials import hash_of
from assistant.domain.events import EventKind
from assistant.domain.reports import Message, Report
from assistant.domain.roles import Role
from assistant.link.remote import RemoteLink
from models.library import Models
from tests.benchmarks.measure import show
from tests.postgres import postgres_server
from tests.servers import HubProcess, client, eventually
from tests.support import GRAVE, START, Town, east, report_json

CLIENTS, UNITS, REPORTS, KILLS = 20, 300, 500, 300


def prepared(folder, database=None):
    deployment = Deployment(Home.at(folder), database=database)
    with deployment.store() as store:
        town = Town(Models.load(), store)
        town.do(*(AddToken(role, role, hash_of(role)) for role in Role))
        for number in range(UNITS):
            town.add_unit(f"U{number}", east(number % 20, number // 20))
    return deployment


def message(number):
    return report_json(
        GRAVE, east(number % 150, number // 150), place=str(number), time=START.isoformat()
    )


def paced(per_second, count):
    start = time.monotonic()
    for number in range(count):
        time.sleep(max(0, start + number / per_second - time.monotonic()))
        yield number


def delivery(folder):
    """From just before a report is sent until the last console's link has it."""
    sent, heard = {}, {number: [] for number in range(REPORTS)}

    def hear(update):
        for event in update.events:
            if event.kind == EventKind.REPORT_RECEIVED:
                heard[int(event.records[0].crash.place)].append(time.monotonic())

    prepared(folder)
    with ExitStack() as stack:
        hub = stack.enter_context(HubProcess("--data", folder))
        feed = stack.enter_context(client(hub.url, "feed"))
        links = [
            stack.enter_context(closing(RemoteLink([hub.url], "operator"))) for _ in range(CLIENTS)
        ]
        for link in links:
            link.watch(hear)
        eventually(lambda: all(link.actor for link in links))
        with ThreadPoolExecutor(16) as senders:

            def track():
                for number in paced(UNITS / 5, UNITS * REPORTS // 250):
                    senders.submit(feed.get, f"/?id=U{number % UNITS}&lat=44.01&lon=-101.01")

            tracking = senders.submit(track)
            for number in paced(50, REPORTS):
                sent[number] = time.monotonic()
                senders.submit(feed.post, "/v1/notifications", content=message(number))
            tracking.result()
        eventually(lambda: all(len(times) == CLIENTS for times in heard.values()))
    delays = [1000 * (max(heard[number]) - sent[number]) for number in sent]
    show("Report to all 20 clients, median", np.median(delays), "ms")
    show("Report to all 20 clients, 99th percentile", np.quantile(delays, 0.99), "ms", most=250)


def kills(folder):
    """Senders repeat a message until it is acknowledged, as a real feed does."""
    deployment, acknowledged, numbers, stop = (
        prepared(folder),
        [],
        itertools.count(),
        threading.Event(),
    )

    def keep_sending(url):
        with client(url, "feed") as feed:
            number = next(numbers)
            while not stop.is_set():
                with suppress(httpx.TransportError):
                    if feed.post("/v1/notifications", content=message(number)).is_success:
                        acknowledged.append(number)
                        number = next(numbers)
                        continue
                time.sleep(0.05)

    chance = random.Random(0)
    with ExitStack() as stack:
        hub = stack.enter_context(HubProcess("--data", folder))
        senders = stack.enter_context(ThreadPoolExecutor(4))
        stack.callback(stop.set)
        for _ in range(4):
            senders.submit(keep_sending, hub.url)
        for _ in range(KILLS):
            before = len(acknowledged)
            eventually(lambda before=before: len(acknowledged) > before)
            time.sleep(chance.uniform(0, 0.1))
            hub.kill()
            hub.start()
    with deployment.store() as store:
        stored = [int(report.crash.place) for report in store.records(Report)]
        doubled = len(store.records(Message)) - len(set(stored))
    show(
        f"Lost, of {len(acknowledged):,} acknowledged over {KILLS} kills",
        len(set(acknowledged) - set(stored)),
        most=0,
    )
    show("Doubled", doubled, most=0)


def takeover(folder):
    with postgres_server() as new_database, ExitStack() as stack:
        flags = ("--data", folder, "--database", prepared(folder, new_database()).database)
        active, standby = (stack.enter_context(HubProcess(*flags)) for _ in "12")
        link = stack.enter_context(closing(RemoteLink([active.url, standby.url], "operator")))
        link.watch(lambda _: None)
        for name, fail in (
            ("killed", HubProcess.kill),
            ("frozen", lambda hub: hub.process.send_signal(signal.SIGSTOP)),
        ):
            eventually(lambda hub=active: link.description.endswith(hub.url[-6:]))
            start = time.monotonic()
            fail(active)
            eventually(lambda hub=standby: link.description.endswith(hub.url[-6:]))
            show(
                f"Console live on the standby, after the hub is {name}",
                time.monotonic() - start,
                "s",
                most=6,
            )
            active.kill()
            active.start()
            active, standby = standby, active


DRILLS = {drill.__name__: drill for drill in (delivery, takeover, kills)}


def main(names=()):
    if unknown := set(names) - set(DRILLS):
        sys.exit(f"No drill is called {', '.join(unknown)}. There are: {', '.join(DRILLS)}.")
    for name in names or DRILLS:
        with tempfile.TemporaryDirectory() as scratch:
            DRILLS[name](Path(scratch))


if __name__ == "__main__":
    main(sys.argv[1:])
