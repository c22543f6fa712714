"""What the console says for each alarm."""

from assistant.domain.alarms import Alarm, AlarmKind, Signal
from assistant.domain.cases import Case, Lateness, News
from assistant.domain.needs import needs_words
from ui.look.ids import short_id

_WORDS: dict[AlarmKind, str] = {
    Signal.EMERGENCY: "{id}: CREW EMERGENCY",
    Signal.TAP_MISFIT: "{id}: {what} was not applied",
    Signal.JOB_UNSEEN: "{id} has not seen {case}: use the radio",
    Signal.CHANGE_UNSEEN: "{id} has not seen the change to {case}",
    Signal.STAND_DOWN_UNSEEN: "{id} has not seen that it is stood down",
    Signal.SHIFT_ENDED: "{id}'s shift has ended",
    Signal.NEW_REPORT: "New report {id}",
    Signal.UPDATED_REPORT: "Updated report {id}",
    Signal.SECOND_LOOK: "{id} needs a second look",
    Signal.FEED_QUIET: "The dispatch system has said nothing for {wait}",
    Signal.UPDATE_MISFIT: "Updates that did not fit: {count}",
    News.UPGRADED: "{id} is now {type}, {priority}",
    News.NEEDS_UNIT: "{id}: {needs}",
    News.URGENT_CASE: "New case {id}: {type}",
    News.NOT_REACHED: "{id} has not been reached",
    News.MOVED: "{id} has a new place: tell the crew",
    News.INFORMATION: "{id}: new information",
    Lateness.LONG_WAIT: "{id} has waited {wait}: upgrade?",
    Lateness.NO_UNIT: "{id} overdue: {needs}",
    Lateness.NOT_MOVING: "{id}: {units} not moving",
    Lateness.NOT_ON_SCENE: "{id} overdue: not on scene",
}


def alarm_words(alarm: Alarm) -> str:
    record, values = alarm.record, alarm.values
    if isinstance(record, Case):
        values = values | {
            "type": record.call.type,
            "priority": record.priority,
            "needs": needs_words(record),
        }
    if "minutes" in values:
        values = values | {"wait": _wait_words(int(values["minutes"]))}
    id = short_id(record.id) if isinstance(record, Case) else record.id
    return _WORDS[alarm.kind].format(id=id, **values)


def _wait_words(minutes: int) -> str:
    hours = minutes // 60
    if hours >= 48:
        return f"{hours // 24} days"
    return f"{hours} h {minutes % 60} min" if hours >= 2 else f"{minutes} min"
