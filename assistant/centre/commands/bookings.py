"""Booking a transfer for later, and making it a case in time for the pick-up."""

from datetime import datetime, timedelta
from typing import Annotated

from msgspec import Meta
from msgspec.structs import replace

from assistant.centre.change import Change, Command
from assistant.centre.commands.cases import check_typed_position, with_call
from assistant.centre.commands.notes import with_note
from assistant.domain.board import Board
from assistant.domain.bookings import Booking, BookingState
from assistant.domain.cases import Call, Case, News, Note, Priority
from assistant.domain.events import EventKind
from assistant.domain.record import Record
from assistant.domain.refusals import Refusal, refuse_if

_FURTHEST_AHEAD = timedelta(days=366)

Moment = Annotated[datetime, Meta(tz=True)]


class BookTransfer(Command, frozen=True):
    call: Call
    pickup_at: Moment

    def apply(self, change: Change) -> None:
        refuse_if(self.pickup_at < change.now, Refusal.PICKUP_PASSED)
        counters = change.board.counters
        counters = replace(counters, last_booking=counters.last_booking + 1)
        booking = _booked(change, f"T{counters.last_booking}", self.call, self.pickup_at)
        _put(change, "Booking {booking} made", booking, counters)


class ChangeBooking(Command, frozen=True):
    """`before` and `was_at` are what the operator saw. Without `pickup_at`, it is wanted now."""

    booking: str
    before: Call
    was_at: Moment
    after: Call
    pickup_at: Moment | None

    def apply(self, change: Change) -> None:
        was = _still_booked(change, self.booking)
        is_as_seen = (was.call, was.pickup_at) == (self.before, self.was_at)
        refuse_if(not is_as_seen, Refusal.BOOKING_CHANGED, booking=was.id)
        pickup_at = self.pickup_at or change.now
        refuse_if(pickup_at < change.now, Refusal.PICKUP_PASSED)
        booking = _booked(change, was.id, self.after, pickup_at, was.notes)
        _put(change, "Booking {booking} changed", booking)


class CancelBooking(Command, frozen=True):
    booking: str
    reason: str

    def apply(self, change: Change) -> None:
        booking = _still_booked(change, self.booking)
        refuse_if(not (reason := self.reason.strip()), Refusal.EMPTY_REASON)
        change.log(
            EventKind.BOOKING_CANCELLED,
            "Booking {booking} cancelled: {reason}",
            replace(booking, state=BookingState.CANCELLED),
            booking=booking.id,
            reason=reason,
        )


class OpenDueBookings(Command, frozen=True):
    """A running centre sends it. A case that opens late has been waiting since it was due."""

    def apply(self, change: Change) -> None:
        for booking in due_bookings(change.board, change.now):
            _open(change, booking)


def due_bookings(board: Board, now: datetime) -> list[Booking]:
    due = (booking for booking in board.bookings.values() if booking.due_at <= now)
    return sorted(due, key=lambda booking: booking.due_at)


def lead_time(board: Board, call: Call) -> timedelta:
    """The drive is from the second nearest station, as the nearest may have no unit free."""
    policy, place = board.policy, call.location
    bases = {
        board.stations[unit.station].location
        for unit in board.own_units
        if unit.station in board.stations
    }
    drive = policy.arrive_low_minutes
    if place and bases:
        drive = 60 * sorted(map(place.km_to, bases))[:2][-1] / policy.straight_line_kmh
    return timedelta(minutes=round(policy.booking_lead_minutes + drive))


def pickup_words(board: Board, booking: Booking) -> str:
    return f"{booking.pickup_at.astimezone(board.zone):%a %d %b %H:%M}"


def _put(change: Change, heading: str, booking: Booking, *others: Record) -> None:
    """A booking that is already due becomes a case in the same step."""
    change.log(
        EventKind.BOOKING_SET,
        heading + ": {type}, pick-up {pickup}" + _if_due(change, booking),
        booking,
        *others,
        booking=booking.id,
        type=booking.call.type,
        pickup=pickup_words(change.board, booking),
    )
    OpenDueBookings().apply(change)


def _if_due(change: Change, booking: Booking) -> str:
    return ", so soon that a unit is needed now" if booking.due_at <= change.now else ""


def _booked(
    change: Change, id: str, call: Call, pickup_at: datetime, notes: tuple[Note, ...] = ()
) -> Booking:
    """The call is checked now as its case will be, when nobody is there to put it right."""
    check_typed_position(change, call.location)
    blank = Case(id, Call(""), Priority.LOW, change.now, notes=notes)
    case = with_note(change, with_call(change, blank, call), call.notes)
    refuse_if(not case.has_place, Refusal.BOOKING_NEEDS_PLACE)
    refuse_if(case.is_critical, Refusal.BOOKING_AN_EMERGENCY)
    refuse_if(pickup_at > change.now + _FURTHEST_AHEAD, Refusal.PICKUP_TOO_FAR_AHEAD)
    due_at = max(change.now, pickup_at - lead_time(change.board, call))
    return Booking(id, case.call, case.priority, pickup_at, due_at, case.notes)


def _still_booked(change: Change, id: str) -> Booking:
    booking = change.store.record(Booking, id)
    if booking and booking.case:
        raise Refusal.BOOKING_IS_A_CASE(booking=id, case=booking.case)
    if not (booking and booking.is_active):
        raise Refusal.NO_BOOKING(id=id)
    return booking


def _open(change: Change, booking: Booking) -> None:
    board, call = change.board, booking.call
    if not board.settings.call_type(call.type):
        # The type may have left the table since.
        call = replace(call, priority=booking.priority)
    counters = replace(board.counters, last_case=board.counters.last_case + 1)
    blank = Case(str(counters.last_case), Call(""), Priority.LOW, booking.due_at)
    case = replace(
        with_call(change, blank, call),
        notes=booking.notes,
        news={News.NEEDS_UNIT: board.last_event + 1},
    )
    case = with_note(
        change, case, f"Booked as {booking.id}: pick-up {pickup_words(board, booking)}"
    )
    change.log(
        EventKind.CASE_OPENED,
        "Case {case} opened from booking {booking}: {type}, {priority}",
        case,
        counters,
        case=case.id,
        booking=booking.id,
        type=call.type,
        priority=case.priority,
    )
    # Filed under the booking, where erasure looks for its versions.
    change.log(
        EventKind.BOOKING_SET,
        "Booking {booking} has become case {case}",
        replace(booking, state=BookingState.OPENED, case=case.id),
        booking=booking.id,
        case=case.id,
    )
