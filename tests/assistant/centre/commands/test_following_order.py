"""The mirrored board depends on the set of updates, not on their order, repeats or restarts."""

from datetime import timedelta
from random import Random

import pytest
from msgspec.structs import replace

from assistant.centre.centre import Centre
from assistant.centre.commands.following import FollowUpdates, ReadMisfits
from assistant.centre.commands.retention import EraseExpired
from assistant.domain.alarms import Signal
from assistant.domain.board import Board
from assistant.domain.cases import Case
from assistant.domain.mirror.journals import CaseJournal
from assistant.domain.updates import CaseUpdate, HospitalUpdate, UnitUpdate
from tests.assistant.centre.commands.test_following import erase, misfits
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


def told_and_erased(town, *updates):
    town.set(keep_caller_numbers_days=1)
    town.do(FollowUpdates(updates))
    town.wait(25 * 60)
    erase(town)
    town.do(FollowUpdates())
    town.do(ReadMisfits(town.board.last_event))


def hours_ago(hours, **fields):
    return CaseUpdate(at=START - timedelta(hours=hours), id="A", **fields)


def stored(town):
    store = town.centre.store
    return str([store.events(), store.records(Case), store.records(CaseJournal)])


CALLED, ENDED = hours_ago(9, type="Fall", caller="555-0101"), hours_ago(8, ending="cancelled")
RANG_BACK, REUSED = hours_ago(7, notes=("Ring 555-0101",)), hours_ago(-25, type="Stroke")


def test_an_update_to_an_erased_case_is_shown_without_its_details(town):
    told_and_erased(town, CALLED, ENDED)
    town.do(FollowUpdates((hours_ago(8.5, caller_name="Zed", notes=("Ring 555-0101",)),)))
    assert town.alarms() == [("centre", Signal.UPDATE_MISFIT)]
    assert "Case A: an update of 2026-03-03 03:30 (caller name, notes)" in misfits(town)
    assert not any(detail in stored(town) for detail in ("Zed", "0101"))


@pytest.mark.parametrize("again", [CALLED, RANG_BACK])
@pytest.mark.parametrize("since", [(), (REUSED,)])
def test_a_repeat_brings_back_nothing_that_was_erased(town, again, since):
    told_and_erased(town, CALLED, ENDED, RANG_BACK)
    town.do(FollowUpdates(since), FollowUpdates((again,)))
    assert "0101" not in stored(town)
    assert [each.call.type for each in town.board.cases.values()] == ["Stroke"] * len(since)


def test_nor_does_it_while_a_later_case_has_the_id(town):
    told_and_erased(town, CALLED, ENDED, hours_ago(0, type="Stroke"))
    town.do(FollowUpdates((CALLED,)))
    assert "0101" not in stored(town)


def test_a_late_run_to_an_erased_case_is_shown_and_is_no_part_of_the_next(town):
    told_and_erased(town, CALLED, ENDED)
    town.do(FollowUpdates((UnitUpdate(at=CALLED.at, id="M1", status="on scene", case="A"),)))
    assert "Case A: an update of 2026-03-03 03:00 (M1)" in misfits(town)
    town.do(FollowUpdates((REUSED,)))
    assert (town.board.case("A").opened_at, town.board.case("A").runs) == (REUSED.at, ())
    assert town.centre.store.record(Case, "A (1)").call.type == "Fall"
