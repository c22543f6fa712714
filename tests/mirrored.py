"""Sending a history to a hub as a real feed would, and comparing what two hubs made of it."""

from contextlib import closing
from datetime import timedelta
from itertools import islice
from random import Random

from msgspec.structs import replace

from assistant.domain.board import Board
from assistant.domain.cases import Case
from assistant.history.as_updates import json_lines
from assistant.storage.sqlite import SqliteStore


def jumbled(updates, seed=0, repeated=0.1):
    """Each comes up to a minute late, and some come twice."""
    dice = Random(seed)
    sent = [*updates, *dice.sample(updates, round(repeated * len(updates)))]
    return sorted(sent, key=lambda each: each.at + timedelta(seconds=dice.uniform(0, 60)))


def post(http, updates, size):
    remaining = iter(updates)
    while batch := list(islice(remaining, size)):
        receipt = http.post("/v1/updates", content=json_lines(batch)).raise_for_status().json()
        assert (receipt["accepted"], receipt["problems"]) == (len(batch), [])


def picture(store):
    """Every stored case and the board, without the numbers that count the centre's own events."""
    board = Board().with_records(store.active())
    cases = {
        case.id: replace(case, version=0, serial=0, news=dict.fromkeys(case.news))
        for case in store.records(Case)
    }
    return {
        "stored cases": cases,
        "open cases": dict.fromkeys(board.cases, 1),
        "units": board.units,
    }


def picture_in(folder):
    with closing(SqliteStore(folder / "centre.db", read_only=True)) as store:
        return picture(store)
