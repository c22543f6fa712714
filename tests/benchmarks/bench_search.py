"""Finding a case among a million made-up ones, on SQLite and copied to PostgreSQL."""

import random
import tempfile
import time
from contextlib import closing
from datetime import timedelta
from functools import partial
from itertools import accumulate, pairwise, product
from pathlib import Path

import msgspec

from assistant.domain.cases import Call, Case, Ending, Note, Priority
from assistant.domain.runs import Run
from assistant.domain.units import Status
from assistant.storage.case_index import TABLES
from assistant.storage.postgres import PostgresStore
from assistant.storage.sqlite import SqliteStore
from assistant.storage.store import Sought
from tests.benchmarks.measure import milliseconds, show
from tests.postgres import postgres_server
from tests.support import START, WEST

CASES, BATCH, APART = 1_000_000, 10_000, timedelta(minutes=5)
TYPES = ["Chest pain", "Fall", "Injury", "Breathing", "Stroke", "Transfer"]
SYLLABLES = [first + second for first in "bdfklmnprst" for second in "aeiou"]
WORDS = random.Random(1).sample(["".join(each) for each in product(SYLLABLES, repeat=3)], 7000)
STREETS, NOTES = WORDS[:2000], WORDS[2000:]
# As in real text, a word's frequency falls with its rank.
WEIGHTS = list(accumulate(1 / rank for rank in range(1, len(NOTES) + 1)))


def made_up(number, chance):
    at = START + number * APART
    street = chance.choices(STREETS, cum_weights=WEIGHTS[: len(STREETS)])[0]
    place, caller = f"{chance.randrange(1, 3000)} {street} St", f"415{number * 7919 % 10**7:07d}"
    note = Note(at, "operator", " ".join(chance.choices(NOTES, cum_weights=WEIGHTS, k=6)))
    call = Call(chance.choice(TYPES), place=place, caller=caller)
    runs = (
        Run(
            f"M{chance.randrange(60)}",
            WEST,
            {Status.ASSIGNED: at, Status.ON_SCENE: at},
            ended_at=at,
        ),
    )
    ended = {"closed_at": at, "ending": Ending.TREATED}
    return Case(str(number), call, Priority.LOW, at, notes=(note,), runs=runs, **ended)


def insert(store, table, rows):
    if isinstance(store, SqliteStore):
        marks = ", ".join("?" * len(rows[0]))
        store._db.conn.executemany(f"INSERT INTO {table} VALUES ({marks})", rows)
    else:
        with store._connection.cursor().copy(f"COPY {table} FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)


def fill(store):
    chance = random.Random(2)
    for first in range(1, CASES, BATCH):
        cases = [made_up(number, chance) for number in range(first, first + BATCH)]
        rows = [
            ("case", c.id, 0, 1, c.opened_at.isoformat(), "", msgspec.json.encode(c).decode())
            for c in cases
        ]
        with store.transaction():
            insert(store, "records", rows)
            store.index.put(cases)


def searches():
    early = START + 5000 * APART
    return {
        "the commonest street": Sought(STREETS[0]),
        "a rare street": Sought(STREETS[-1]),
        "a house in a street": Sought(f"410 {STREETS[3]} street"),
        "an old case's number": Sought("5000"),
        "a caller's number": Sought(f"+1 415 {5000 * 7919 % 10**7:07d}"),
        "its last four digits": Sought("0142"),
        "one letter": Sought("b"),
        "a word that no case has": Sought("zebra"),
        "two common words that never meet": Sought("stroke transfer"),
        "those and one letter": Sought("stroke fall b"),
        "a unit on an early day": Sought("", "M7", early, early + timedelta(days=1)),
        "a word and a unit, in any year": Sought(NOTES[500], "M7", START),
    }


def cpu_ms(work):
    readings = [time.thread_time()]
    for _ in range(5):
        work()
        readings.append(time.thread_time())
    return 1000 * max(after - before for before, after in pairwise(readings))


def measure(name, store):
    answers = []
    for what, sought in searches().items():
        find = partial(store.find_cases, sought, 101)
        answers.append(find())
        slowest = milliseconds(find, 5, warm_up=False).max()
        show(f"{name}: {what} ({len(answers[-1])} found)", slowest, "ms", most=100)
        if isinstance(store, SqliteStore):
            show("  CPU, which other work on the machine disturbs less", cpu_ms(find), "ms")
    return answers


def main():
    with (
        tempfile.TemporaryDirectory() as scratch,
        closing(SqliteStore(Path(scratch, "centre.db"))) as file,
    ):
        file.run("PRAGMA journal_mode = MEMORY")
        start = time.process_time()
        fill(file)
        show(f"Make up, store and index {CASES:,} cases: CPU", time.process_time() - start, "s")
        answers = measure("SQLite", file)
        with postgres_server() as database, closing(PostgresStore(database())) as server:
            for table in ("records", *TABLES[:2]):
                rows = file._db.conn.execute(f"SELECT * FROM {table}")
                while batch := rows.fetchmany(BATCH):
                    insert(server, table, batch)
            server.run("ANALYZE")
            if measure("PostgreSQL", server) != answers:
                raise RuntimeError("The two databases found different cases.")
