"""San Francisco's twelve days as updates: in order, and shuffled within a minute with repeats."""

import tempfile
import time
from pathlib import Path
from random import Random

from msgspec.structs import replace

from assistant.centre.centre import Centre
from assistant.centre.commands.following import FollowUpdates
from assistant.centre.past.calls import read_history
from assistant.clock import DrillClock
from assistant.domain.cases import Case
from assistant.history.as_updates import as_updates
from assistant.storage.sqlite import SqliteStore
from tests.benchmarks.measure import show
from tests.benchmarks.san_francisco import CALLS
from tests.support import START

_ONE_AT_A_TIME = 3000


def shuffled_with_repeats(updates):
    dice = Random(0)
    sent = updates + dice.sample(updates, len(updates) // 10)
    return sorted(sent, key=lambda update: update.at.timestamp() + dice.uniform(0, 60))


def followed(database, name, updates, size):
    centre = Centre(SqliteStore(database), DrillClock(START), None)
    began = time.perf_counter()
    for start in range(0, len(updates), size):
        centre.set_up(FollowUpdates(tuple(updates[start : start + size])))
    show(name, len(updates) / (time.perf_counter() - began), "a s", least=200)
    return centre


def records(centre):
    cases = (replace(case, version=0, serial=0) for case in centre.store.records(Case))
    return {each.subject: each for each in (*cases, *centre.board.units.values())}


def main():
    updates = as_updates(read_history([CALLS]).calls)
    messy = shuffled_with_repeats(updates)
    show("Updates", len(updates))
    with tempfile.TemporaryDirectory() as folder:
        followed(Path(folder, "0.db"), "One to a transaction", messy[:_ONE_AT_A_TIME], 1)
        one = records(followed(Path(folder, "1.db"), "In order, 100 at a time", updates, 100))
        other = records(followed(Path(folder, "2.db"), "Shuffled, 5 at a time", messy, 5))
    differing = [key for key in one | other if one.get(key) != other.get(key)]
    show(f"Of {len(one):,} cases and units, those that differ", len(differing), most=0)
