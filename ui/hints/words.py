"""Everything that a hint can say. Keys, and what to type, are in bold."""

from enum import Enum
from html import escape
from typing import NamedTuple

# Near a station with a basic crew, so that the second call is what brings ALS.
ADDRESS = "1531 Maple"


class Step(Enum):
    CRASH = "A car has reported a hard crash: press <b>Space</b> to acknowledge the alarm."
    SEND_SEVERE = (
        "Its sensors give a {chance} chance of severe injury: press <b>A</b> to send help now."
    )
    DECIDE = "Read the advice on the right, and press <b>A</b> to accept it."

    FIRST_CALL = "Now someone rings about an injury: press <b>N</b> to take the call."
    TYPE = "Type <b>{type}</b>, then press <b>Tab</b> twice to reach Place."
    TO_TYPE = "Click Type, or press <b>Shift+Tab</b> until you reach it, and type <b>{type}</b>."
    TO_PLACE = "Press <b>Tab</b> until you reach Place, or click it."
    PLACE = "Type <b>{place}</b>, and watch it being found in the list and on the map."
    CHOOSE = "Press <b>Down</b> and <b>Enter</b> to choose an address from the list."
    RETYPE = "That is not the caller's address: press <b>Ctrl+A</b> and type <b>{place}</b>."
    SAVE = "The address is on the map: press <b>Enter</b> to save the case."
    SEND = "The units are ranked by arrival: press <b>A</b> to send the one advised."

    SECOND_CALL = "A neighbour rings to say the patient is unconscious: press <b>N</b>."
    SAME_PLACE = "Type the same address, <b>{place}</b>."
    JOIN = "Case {id} is at the same place: press <b>Ctrl+J</b> to join the two calls."
    UPGRADED = "The second call has upgraded case {id}, so it sounds: press <b>Space</b>."
    SEND_ALS = "Case {id} now needs ALS as well: press <b>A</b> to send the unit advised."
    DONE = "That is your first case: <b>0</b> shows the whole town, and <b>F1</b> every key."

    ALARM = "An alarm is sounding: press <b>Space</b> to see why."
    SELECT = "Click {id} on the left, or press <b>J</b> or <b>K</b> until it is selected."
    NO_POSITION = "Case {id} is not on the map yet: press <b>E</b> to give its address."
    NOT_WORSE = "The patient is now unconscious: press <b>E</b> to change case {id}."
    WORSEN = "Replace the type with <b>{type}</b>, and press <b>Enter</b>."
    RESUME = "Your call is kept as a draft: press <b>B</b> to bring it back."
    LEAVE_FORM = "Press <b>Enter</b> to save this, or <b>Esc</b> to put it aside."
    LEAVE_COMMAND = "Press <b>Enter</b> to run the command, or <b>Esc</b> to leave it."
    LEAVE_PAGE = "Press <b>F2</b> to go back to the board."


class Hint(NamedTuple):
    step: Step
    values: dict[str, str] = {}

    @property
    def html(self) -> str:
        return self.step.value.format_map({k: escape(text) for k, text in self.values.items()})
