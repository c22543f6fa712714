"""What must be true after every step of a shift beside another system, by the rules' numbers."""

from collections import Counter
from datetime import timedelta
from random import Random

from assistant.centre.commands.calls import JoinCases
from assistant.centre.commands.closing import CloseCase
from assistant.centre.commands.dispatch import AssignUnit, QueueCase
from assistant.centre.commands.following import FollowUpdates, SetFollowing
from assistant.centre.commands.statuses import SetStatus
from assistant.domain.alarms import sounding
from assistant.domain.board import Board
from assistant.domain.cases import Case, Ending
from assistant.domain.reports import Report
from assistant.domain.units import ON_A_CASE
from assistant.domain.updates import CaseUpdate
from tests.safety.followed_shift import FollowedShift

_SHIFTS, _STEPS = 50, 150


def _alarming(shift, minutes_on=0):
    later = shift.now + timedelta(minutes=minutes_on, seconds=1 if minutes_on else 0)
    return {alarm.record.id for alarm in sounding(shift.board, later)}


def _gone(shift):
    """The cases that have just left the board, other than by a person's hand."""
    if isinstance(shift.command, CloseCase | JoinCases):
        return []
    return [case for id, case in shift.before.cases.items() if id not in shift.board.cases]


def only_one_system_dispatches_at_a_time(shift):
    theirs, ours = FollowUpdates, AssignUnit | QueueCase | SetStatus
    assert not isinstance(shift.command, ours if shift.before.following.is_on else theirs)


def rule_3_a_case_stays_until_someone_ends_it(shift):
    for case in _gone(shift):
        said = [u for u in shift.heard if isinstance(u, CaseUpdate) and u.id == case.mirrors]
        stored = shift.town.centre.store.record(Case, case.id)
        has_lingered = any(run.has_arrived for run in stored.runs) and not stored.is_waiting
        is_ended = any(each.ending and each.at >= stored.opened_at for each in said)
        assert is_ended or (has_lingered and case.is_mirrored), f"{case.id} has gone"


def rule_3_a_crash_stays_until_it_is_attended_or_a_person_ends_it(shift):
    if isinstance(shift.command, CloseCase):
        return
    store = shift.town.centre.store
    for id in shift.crashes_in_hand:
        report = store.record(Report, id)
        if not report.is_active and report.case not in shift.board.cases:
            case = store.record(Case, report.case)
            is_attended = case.ending is Ending.TREATED or any(r.has_arrived for r in case.runs)
            assert is_attended, f"{report.id} has gone with {case.id}"


def rule_4_an_unmet_need_will_sound_again(shift):
    policy = shift.board.policy
    for id, case in shift.board.cases.items():
        if case.awaited:
            waits = policy.minutes_to_arrive(case.priority), policy.minutes_to_repeat(case.priority)
            assert id in _alarming(shift, max(waits)), f"{id} is silent {max(waits)} min on"


def rule_4_a_case_that_needs_a_unit_again_sounds_at_once(shift):
    """What was said in a case's first moment is how it began, and is no change for the worse."""
    said = shift.command.updates if isinstance(shift.command, FollowUpdates) else ()
    for id, case in shift.board.cases.items():
        was = shift.before.cases.get(id)
        is_new = not was or case.opened_at != was.opened_at
        if is_new or any((each.id, each.at) == (id, case.opened_at) for each in said):
            continue
        if case.is_waiting and not was.is_waiting:
            assert id in _alarming(shift), f"{id} waits again in silence"


def rule_6_what_was_said_is_kept(shift):
    for id, was in shift.before.cases.items():
        if was is not shift.board.cases.get(id):
            store = shift.town.centre.store
            uses = [case for case in store.records(Case) if case.id.split()[0] == id]
            kept = {note.text for case in uses for note in case.notes}
            assert {note.text for note in was.notes} <= kept, f"{id} has lost a note"


def a_switch_lowers_no_priority_and_loses_no_crew(shift):
    for id, was in shift.before.cases.items() if isinstance(shift.command, SetFollowing) else ():
        assert id in shift.board.cases or not was.awaited, f"{id} has gone"
        case = shift.board.cases.get(id, was)
        assert case.priority.urgency >= was.priority.urgency, f"{id} was lowered"
        crews = {run.unit for run in was.runs if run.counts}
        assert crews <= {run.unit for run in case.runs}, f"{id} has lost a crew"


def units_and_cases_agree(shift):
    units, cases = shift.board.units.values(), shift.board.cases.values()
    working = {(unit.id, case) for unit in units for case in (unit.case, unit.carrying) if case}
    assert working == {(run.unit, case.id) for case in cases for run in case.live_runs}
    queues = {(unit.id, unit.next_case) for unit in units if unit.next_case}
    assert queues == {(case.queued_on, case.id) for case in cases if case.queued_on}
    if not shift.board.following.is_on:
        assert all((unit.status in ON_A_CASE) == bool(unit.case) for unit in units)


CHECKS = (
    only_one_system_dispatches_at_a_time,
    rule_3_a_case_stays_until_someone_ends_it,
    rule_3_a_crash_stays_until_it_is_attended_or_a_person_ends_it,
    rule_4_an_unmet_need_will_sound_again,
    rule_4_a_case_that_needs_a_unit_again_sounds_at_once,
    rule_6_what_was_said_is_kept,
    a_switch_lowers_no_priority_and_loses_no_crew,
    units_and_cases_agree,
)


def play(models, seed):
    shift = FollowedShift(models, Random(seed))
    try:
        for _ in range(_STEPS):
            shift.step()
            for check in CHECKS:
                check(shift)
    except Exception as error:
        error.add_note("\n".join([f"Shift {seed}:", *shift.story]))
        raise
    logged = Board()
    for event in shift.town.centre.store.events():
        logged = logged.after(event)
    assert (logged.cases, logged.units) == (shift.board.cases, shift.board.units)
    return shift.accepted


def test_the_safety_rules_hold_beside_another_system(models):
    accepted = sum((play(models, seed) for seed in range(_SHIFTS)), Counter())
    assert min(accepted.values()) > 1
    assert {"SetFollowing", "JoinCases", "SeparateCall", "MatchReport", "AssignUnit"} < {*accepted}
