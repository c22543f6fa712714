"""Every reason for which the centre refuses, with the sentence that says so."""

from enum import Enum, unique

from assistant.errors import RefusedError


@unique
class Refusal(Enum):
    """Call a member with its values to get the error: `raise Refusal.NO_UNIT(id="M1")`."""

    # A sentence from a layer below, such as a model's or a position's own check
    OBJECTION = "{why}"

    # Things that are not there
    NO_ACCOUNT = "There is no account {name}."
    NO_CALL_TYPE = "There is no type {name}."
    NO_CASE = "There is no case {id}."
    NO_HOSPITAL = "There is no hospital {id}."
    NO_OPEN_CASE = "There is no open case {id}."
    NO_OPEN_REPORT = "There is no open report {id}."
    NO_PLACE = "There is no place {name}."
    NO_REPORT = "There is no report {id}."
    NO_SETTING = "There is no setting {name}."
    NO_STATION = "There is no station {id}."
    NO_TOKEN = "There is no token {name}."
    NO_UNIT = "There is no unit {id}."

    # Accounts and tokens
    ROLE_TOO_LOW = "This needs the {needed} role, and {name} has the {role} role."
    FEED_ACCOUNT = "A feed has a token, not an account."
    PASSWORD_TOO_SHORT = "A password needs at least {shortest} characters."
    PASSWORD_NEEDED = "Sign in with a password."
    BAD_NAME = "A name is one word of up to 64 characters, and not {reserved!r}."
    LAST_SUPERVISOR = "A centre with accounts needs one supervisor's account."
    TOKEN_EXISTS = "There is already a token {name}. Revoke it first."
    SECRET_REUSED = "That secret has been used before."

    # The webhook
    NO_WEBHOOK = "The webhook is already off."
    BAD_WEBHOOK_URL = "Give an https:// URL with no password. Plain http is for this machine only."

    # Budgets and models
    BUDGET_UNCHANGED = "That budget is already in force."
    BUDGET_NEEDS_REASON = "A change of budget needs a reason."
    NO_EARLIER_BUDGET = "There is no earlier budget to go back to."
    NO_MODELS_GIVEN = "There are no models in that folder."
    MODELS_UNCHANGED = "Those models are already installed."
    NO_MODEL_INSTALLED = "No model is installed: there is nothing to roll back."

    # Cases
    CASE_NEEDS_TYPE = "A case needs a type."
    CASE_HAS_NO_PLACE = "Case {case} has no place yet. Ask the caller, and press E."
    PLACE_REMOVED = "The place of case {case} can be changed, but not left empty."
    CASE_NEEDS_PRIORITY = "{type!r} is not in the table of types, so it needs a priority."
    CASE_NEEDS_ENDING = "Case {case} still needs help. To close it, say how it ended: {endings}."
    CASE_UNCHANGED = "Nothing in case {case} was changed."
    CASE_CHANGED = "Case {case} has changed since you saw it. {name}: {what}. Look at it again."
    CASE_ALREADY_OPEN = "Case {case} is open."
    CLOSING_FREES_UNITS = "Closing case {case} would free {units}."
    EDIT_CLASH = "A colleague has changed case {case}: {clashes}."
    PLACE_WITHOUT_POSITION = "The place has changed, but the position is still that of {was}."
    POSITION_FLIPPED = "{typed} is {km} km from any station. Did you mean {meant}?"
    ALS_NOT_NEEDED = "Case {case} is not waiting for ALS."
    NO_NOTE = "Case {case} has no note {number}."
    NOTE_ALREADY_STRUCK = "Note {number} was already struck out by {name}."
    BAD_AGE = "Age must be from 0 to 120 years."
    BAD_UNIT_COUNT = "A case takes 1 to {most} units."
    EMPTY_NOTE = "The note is empty."
    EMPTY_REASON = "The reason is empty."

    # Further calls, warnings and bookings
    JOINING_ITSELF = "Name two different cases."
    JOINING_AFTER_CREW_LEFT = "The crew of case {case} has left, so this call needs its own."
    JOINING_TWO_SCENES = "Crews have reached both {case} and {other}. Close one as a duplicate."
    JOINING_TOO_FAR = "Case {case} is {km} km away, too far for one crew to serve both."
    NOT_JOINED = "Call {other} is not joined to case {case}."
    NO_WARNING = "There is no warning {id}."
    EMPTY_WARNING = "The warning is empty."
    BAD_WARNING_DAYS = "A warning lasts 1 to {most} days."
    NO_BOOKING = "There is no booking {id}."
    BOOKING_NEEDS_PLACE = "A booking needs a place."
    BOOKING_AN_EMERGENCY = "High priority cannot wait. Clear the pick-up, or lower the priority."
    BOOKING_CHANGED = "A colleague has changed booking {booking}. Look at it again."
    BOOKING_IS_A_CASE = "Booking {booking} has become case {case}."
    PICKUP_PASSED = "That pick-up time has passed. Clear it to open a case now."
    PICKUP_TOO_FAR_AHEAD = "A pick-up can be booked up to a year ahead."

    # Patients
    NO_PATIENT = "Case {case} has no patient {number}."
    JOINING_PATIENTS = "First add the patients of case {other} to {case}, and strike them out."
    NO_PATIENT_NAMED = "Give the number of at least one patient."
    ONLY_PATIENT = "Case {case} has only one patient. Add another, or close the case."
    TOO_MANY_PATIENTS = "A case takes up to {most} patients. Open another for the rest."
    PATIENT_CHANGED = "A colleague has just entered patient {number} of case {case}: {now}."
    PATIENT_STRUCK = "Patient {number} of case {case} was struck out by {name}."
    PATIENT_ENDED = "Patient {number} of case {case} already has an outcome: {outcome}."
    PATIENT_ELSEWHERE = "Patient {number} of case {case} is not where {unit} was sent."
    PATIENT_UNREACHED = "No crew has patient {number} of case {case}. Give a unit or an outcome."
    TRANSPORT_NEEDS_UNIT = "Say which unit takes the patient. Its statuses give this outcome."
    NOT_A_CREW = "{unit} is not one of the crews that can care for a patient of case {case}."

    # Assigning and queueing
    UNIT_BUSY = "{unit} is busy: {status}, case {case}."
    UNIT_OUT_OF_SERVICE = "{unit} is out of service."
    UNIT_FREE_NOW = "{unit} is free now. Assign it."
    UNIT_ALREADY_ON_CASE = "{unit} is already on case {case}."
    UNIT_HAS_QUEUE = "{unit} already has case {case} queued."
    UNIT_HAS_NO_MEDICS = "{unit} carries no medics, and cannot go alone to: {type}."
    CASE_HAS_UNITS = "Case {case} has all the units it needs."
    CASE_NOT_QUEUED = "Case {case} is not queued on a unit."

    # Diverting
    UNIT_NOT_ON_CASE = "{unit} is not on a case."
    DIVERTING_PARTNER = "{unit} is a partner's vehicle, and cannot be diverted."
    DIVERTING_TOO_LATE = "{unit} is {status}, and cannot be diverted from there."
    DIVERTING_CRITICAL = "{unit} has a critical patient."
    DIVERTING_TWICE = "{unit} or its case has been diverted once already."
    DIVERTING_TO_LESS_URGENT = "{unit}'s case is at least as urgent as case {case}."

    # Statuses and posts
    STATUS_UNCHANGED = "{unit} is already {status}."
    STATUS_OUT_OF_ORDER = "{unit} cannot go from {was} to {status}. It can be: {allowed}."
    STATUS_NEEDS_CASE = "{unit} has no open case to be {status} for. Assign it."
    CORRECTION_NEEDS_REASON = "A correction needs a reason."
    UNIT_UNAVAILABLE = "{unit} is {status}."
    PATIENT_ABOARD = "{unit} has the patient of {case}. To go on: correct {unit} transporting."
    NO_EMERGENCY = "{unit} has no emergency."
    POST_UNCHANGED = "{unit} already waits at {station}."

    # Breaks and shifts
    BAD_BREAK = "A break lasts from 1 to {most} minutes."
    BREAK_NOT_FREE = "{unit} is {status}. Start its break when it is free."
    NOT_ON_BREAK = "{unit} is not on a break."
    BAD_SHIFT_END = "A shift must end within the next {hours} hours."

    # Crews' phones
    NO_PHONE = "The crew of {id} has no link."
    NO_HUB = "A crew's phone needs a hub, or this console started with --listen."
    TAP_WITHOUT_STATUS = "It names no status."
    TAP_FOR_OTHER_JOB = "The job of {unit} had changed."
    TAP_FOR_OLD_PLACE = "The place of the case had changed."
    TAP_FOR_OLD_HOSPITAL = "Dispatch had chosen {hospital}."
    BAD_CREW_URL = "crew_url is empty, or like https://hub.example.org/dispatch."

    # Crash reports
    ADVICE_CHANGED = "The advice on {report} has just changed. Look at it again."
    REPORT_CHANGED = "{report} has just changed. Look at it again."
    CASE_CANNOT_SERVE = "No crew of case {case} is at the scene or on its way. Send for {report}."
    TOO_FAR_APART = "{report} is too far from {other} for one crew to serve both."
    OVERRIDE_NEEDS_REASON = "An override needs a reason."
    CLOSING_NEEDS_REASON = "Closing a report without sending needs a reason."
    HELP_CANNOT_WAIT = "A person has asked for help: this cannot wait."
    ONLY_ONE_SOURCE = "{report} has only one source."
    NO_SUCH_SOURCE = "{report} has sources 1 to {sources}."
    MERGING_WITH_ITSELF = "Name two different reports."
    MERGING_TEST_WITH_REAL = "A test call cannot be merged with a real one."

    # Following another dispatch system
    NOT_FOLLOWING = "This centre dispatches for itself. To follow: dispatch-assistant follow on."
    DISPATCHED_ELSEWHERE = "This centre follows another dispatch system. Do that there."
    CASE_IS_MIRRORED = "Case {case} belongs to the other dispatch system. Change it there."
    OWN_UNITS_ENGAGED = "Case {case} has units that were sent from here. Close it before following."

    # Roads
    NO_ROADS = "This centre has no region, so there are no roads to close."
    NO_ROAD_THERE = "There is no road at {point}."
    NO_STREET = "No street or junction is called {name!r}."
    WHICH_STREET = "Several places are called {name!r}. Say which."
    ROAD_ALREADY_CLOSED = "{road} is already closed."
    ROAD_NOT_CLOSED = "{road} is not closed."
    NO_ROADS_FOR_TRAFFIC = "This centre has no region, so there are no roads to put traffic on."
    NO_TRAFFIC = "No feed reports that speed or closure now."
    TRAFFIC_UNCHANGED = "{entry}: a colleague has already done that."
    NO_DEMAND_YET = "The centre has not worked out its demand yet."

    # Drills
    BAD_SPEED = "The speed must be above 0 and at most {most}."

    # Setting up
    PLACE_NEEDS_NAME = "It needs a name."
    TYPE_NEEDS_NAME = "A type needs a name."
    BAD_BED_COUNT = "Free beds must be 0 or more."
    BAD_CALL_SIGN = "A call sign needs a letter or a digit, and {sign!r} has none."
    BAD_ENTRY = "{origin}: {why} Nothing was imported."
    BAD_SETTING = "{value!r} does not suit {name}. {help}"
    SETTING_NOT_POSITIVE = "{name} must be above 0."
    OVER_100_PERCENT = "{name} must be at most 100."
    UNIT_IN_USE = "{unit} is on case {case}."
    UNIT_HAS_EMERGENCY = "{unit} has an emergency. Give the all-clear first."
    STATION_IN_USE = "{station} is still the station of {units}."

    def __call__(
        self, error: type[RefusedError] = RefusedError, /, **values: object
    ) -> RefusedError:
        return error(self.value.format_map(values), self.name, values)


def refuse_if(condition: object, refusal: Refusal, /, **values: object) -> None:
    if condition:
        raise refusal(**values)


def refuse_on(objection: RefusedError | str | None) -> None:
    """Raise what a check returned, if anything. The layers below object in sentences."""
    if isinstance(objection, RefusedError):
        raise objection
    refuse_if(objection, Refusal.OBJECTION, why=objection)
