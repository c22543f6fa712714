"""The mirrored board depends on the set of updates, not on their order, repeats or restarts."""

from datetime import timedelta
from random import Random

import pytest
from msgspec.structs import replace

from assistant.centre.centre import Centre
from assistant.centre.commands.following import FollowUpdates
from assistant.centre.commands.retention import EraseExpired
from assistant.domain.board import Board
from assistant.domain.cases import Case
from assistant.domain.mirror.journals import CaseJournal
from assistant.domain.updates import CaseUpdate, HospitalUpdate, UnitUpdate
from tests.support import START, Town, east

STATUSES = ["assigned", "assigned", "en route", "on scene", "on scene", "transporting"]
STATUSES += ["at hospital", "free", "free", "returning", "out of service", "10-99", None]


def messy_shift(dice):
    """Few ids and few moments, so that updates often tie and contradict each other."""

    def maybe(*options, chance=0.4):
        return dice.choice(options) if dice.random() < chance else None

    places = [east(km) for km in (0, 3, 9)]
    for _ in range(45):
        at, about = START - timedelta(minutes=25 * dice.randrange(20)), dice.random()
        case, unit = dice.choice("ABCD"), dice.choice(["M1", "X1", "X2"])
        if about < 0.35:
            yield CaseUpdate(
                at=at,
                id=case,
                type=maybe("Chest pain", "Fall", "Odd"),
                priority=maybe("high", "low", "7"),
                place=maybe("1 Main St", "9 Elm St"),
                location=maybe(*places),
                caller=maybe("555-0101", "555-0102"),
                notes=(f"note {dice.randrange(9)}",),
                ending=maybe("cancelled", "closed", chance=0.15),
            )
        elif about < 0.4:
            yield HospitalUpdate(
                at=at, id="New", location=maybe(*places), diverting=maybe(1, 0) == 1
            )
        elif about < 0.5:
            yield UnitUpdate(at=at, id=unit, location=dice.choice(places))
        else:
            yield UnitUpdate(
                at=at,
                id=unit,
                status=dice.choice(STATUSES),
                case=maybe(case, chance=0.6),
                kind=maybe("ALS", "BLS", "boat", chance=0.2),
                station=maybe("East", "Far", chance=0.1),
                hospital=maybe("General", "New", chance=0.2),
                location=maybe(*places, chance=0.2),
            )


def picture(board):
    """All but the numbers that count our own events."""
    cases = {
        id: replace(case, version=0, serial=0, news=dict.fromkeys(case.news))
        for id, case in board.cases.items()
    }
    return cases, board.units, board.hospitals, board.fixes


def check_whole(board):
    live = {(run.unit, case.id) for case in board.cases.values() for run in case.live_runs}
    assert live == {(unit.id, unit.case) for unit in board.units.values() if unit.case}


@pytest.mark.parametrize("seed", range(12))
def test_any_order_with_repeats_and_restarts_gives_the_same_board(models, seed):
    dice, in_order, shuffled = Random(seed), Town(models), Town(models)
    updates = list(messy_shift(dice))
    in_order.do(FollowUpdates(tuple(updates)))
    updates += dice.sample(updates, 10)
    dice.shuffle(updates)
    while updates:
        size = dice.choice([1, 1, 1, 4])
        batch, updates = updates[:size], updates[size:]
        shuffled.do(FollowUpdates(tuple(batch)))
        check_whole(shuffled.board)
        if dice.random() < 0.1:
            shuffled.centre = Centre(shuffled.centre.store, shuffled.clock, None)
    for got, wanted in zip(picture(shuffled.board), picture(in_order.board), strict=True):
        assert got == wanted
    rebuilt = Board()
    for event in shuffled.centre.store.events():
        rebuilt = rebuilt.after(event)
    assert (rebuilt.cases, rebuilt.units) == (shuffled.board.cases, shuffled.board.units)
    for case in in_order.board.cases:
        assert in_order.advice(case).subject == f"case {case}"


def test_erasure_does_not_spoil_an_old_case_that_is_told_late_or_again(town):
    long_ago = START - timedelta(days=900)
    opened = CaseUpdate(at=long_ago, id="A", type="Fall", caller="555-0101")
    ended = CaseUpdate(at=long_ago + timedelta(minutes=2), id="A", ending="cancelled")
    sent = UnitUpdate(at=long_ago + timedelta(minutes=1), id="X1", status="assigned", case="A")
    town.do(FollowUpdates((opened, ended)), EraseExpired(), FollowUpdates((sent,)))
    town.wait(61)
    town.do(EraseExpired(), FollowUpdates((ended,)))
    case = town.centre.store.record(Case, "A")
    assert (case.call.type, case.call.caller, case.runs[0].unit) == ("Fall", "", "X1")
    assert town.centre.store.record(CaseJournal, "A").updates == ()
