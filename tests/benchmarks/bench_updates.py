"""San Francisco's twelve days as updates, through a hub on loopback with SQLite on disk."""

import resource
import tempfile
import time
from pathlib import Path

from assistant.centre.past.calls import read_history
from assistant.cli.main import main as assistant
from assistant.history.as_updates import as_updates
from assistant.tables.options import ReadOptions
from tests.benchmarks.measure import show
from tests.benchmarks.san_francisco import CALLS
from tests.mirrored import jumbled, picture_in, post
from tests.servers import HubProcess, client
from tests.support import run


def processor_seconds():
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


def through_a_hub(folder, name, updates, size):
    token = run(assistant, "token", "add", "cad", "--role", "feed", "--data", folder).stdout.strip()
    before = processor_seconds()
    with (
        (folder / "log").open("w") as log,
        HubProcess("--data", folder, log=log) as hub,
        client(hub.url, token) as http,
    ):
        http.timeout = 600
        start, sender_start = time.perf_counter(), time.process_time()
        post(http, updates, size)
        show(name, len(updates) / (time.perf_counter() - start), "a s", least=200)
        sending = time.process_time() - sender_start
    show("  The sender's processor time for each", sending / len(updates) * 1000, "ms")
    show(
        "  The hub's processor time for each",
        (processor_seconds() - before) / len(updates) * 1000,
        "ms",
    )
    show("  Times that the writer stalled", (folder / "log").read_text().count("not being"), most=0)
    return picture_in(folder)


def main():
    updates = as_updates(read_history([CALLS], None, ReadOptions()).calls)
    show("Updates", len(updates) / 1000, "k")
    with tempfile.TemporaryDirectory() as scratch:
        wanted = through_a_hub(Path(scratch, "all"), "In order, in one request", updates, 10**6)
        for part, records in wanted.items():
            show(f"  {part.capitalize()}", len(records))
        for size in (50, 1):
            name = f"Shuffled within a minute, a tenth repeated, {size} to a request"
            got = through_a_hub(Path(scratch, str(size)), name, jumbled(updates, size), size)
            for part, records in wanted.items():
                ids = records.keys() | got[part].keys()
                differing = sum(records.get(id) != got[part].get(id) for id in ids)
                show(f"  {part.capitalize()} that differ", differing, most=0)
