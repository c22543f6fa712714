"""The standard's common codes, beside our words. Of several codes, the first is the one written."""

from enum import StrEnum

from assistant.domain.cases import Ending, Priority
from assistant.domain.places import Precision
from assistant.domain.settings import CRASH_TYPE
from assistant.domain.units import Status, UnitKind

ID_PREFIX = "urn:emergency:uid:incidentid:"
UNKNOWN_TYPE_CODE = "TROUBLE"


class Exercise(StrEnum):
    """The standard has no code for these, so they go among an incident's internal statuses."""

    TEST = "test"
    DRILL = "drill"


# Nor has it a code for a place that is approximate.
DOUBTS = {each: f"approximate-{each}" for each in Precision if each.is_approximate}

# APCO's incident types. A code that several types share is read as the first of them.
TYPE_CODES = {
    "Abdominal pain": ("ABDOM",),
    "Allergic reaction": ("ALLERGIC",),
    "Assault": ("ASSAULT",),
    "Back pain": ("BACK",),
    "Bleeding": ("BLEEDING",),
    "Cardiac arrest": ("CARDIAC", "RESPARR"),
    "Chest pain": ("CHESPAIN",),
    "Choking": ("CHOKE",),
    "Diabetic problem": ("DIABETIC",),
    "Difficulty breathing": ("RESP",),
    "Asthma attack": ("RESP",),
    "Drowning": ("DROWN",),
    "Drugs or alcohol": ("INTOX",),
    "Fall": ("FALL",),
    "Headache": ("HEADACHE",),
    "Heat or cold exposure": ("EXPOSURE",),
    "Injury": ("TRAUMA",),
    "Major injury": ("TRAUMA", "TRAUMAP"),
    "Minor injury": ("TRAUMA",),
    "Internal bleeding": ("HEMRG",),
    "Labour": ("PREG",),
    "Major burn": ("BURN",),
    "Medical alarm": ("ALRMED",),
    "Mental health crisis": ("EDP",),
    "Overdose": ("OD",),
    "Poisoning": ("OD",),
    "Seizure": ("SEIZURE",),
    "Shooting": ("SHOOT",),
    "Sick person": ("SICK",),
    "Sick child": ("SICK",),
    "Minor illness": ("SICK",),
    "Stabbing": ("STABBING",),
    "Stroke": ("STROKE",),
    CRASH_TYPE: ("MVAUNK", "MVA", "MVAINJY", "MVAHR"),
    "Pedestrian struck": ("MVAINJY",),
    "Transfer": ("TRANSFER",),
    "Unconscious": ("PERUNCON",),
    "Fainting": ("PERUNCON",),
    "Unknown problem": (UNKNOWN_TYPE_CODE,),
}
TYPE_OF = {code: name for name, codes in reversed(TYPE_CODES.items()) for code in codes}

# APCO's dispositions.
ENDING_CODES = {
    Ending.TRANSPORTED: ("45", "16", "40"),
    Ending.TREATED: ("43", "33", "34", "41", "44"),
    Ending.REFUSED: ("42",),
    Ending.NO_PATIENT: ("38", "14", "17"),
    Ending.CANCELLED: ("10", "21", "32"),
    Ending.DUPLICATE: ("22",),
}
ENDING_OF = {code: ending for ending, codes in ENDING_CODES.items() for code in codes}

# The common priority runs from 0 to 10, and 10 is the most urgent.
PRIORITY_NUMBERS = {
    Priority.HIGH: (9, 7, 8, 10),
    Priority.MEDIUM: (5, 4, 6),
    Priority.LOW: (2, 0, 1, 3),
}
PRIORITY_OF = {str(n): each for each, numbers in PRIORITY_NUMBERS.items() for n in numbers}

OTHER_KIND_CODE = "MobileSupportVehicle"
KIND_CODES: dict[UnitKind | None, str] = {
    UnitKind.ALS: "GroundALSAmbulance",
    UnitKind.BLS: "GroundBLSAmbulance",
    UnitKind.PRIVATE: "GroundBLSAmbulance",
    UnitKind.POLICE: "PatrolUnit",
}
KIND_OF = {KIND_CODES[kind]: kind for kind in (UnitKind.ALS, UnitKind.BLS, UnitKind.POLICE)}

# A unit's secondary statuses combine. The first row whose codes are all there is the one read.
UNIT_STATUSES = (
    (("OutofService",), Status.OUT_OF_SERVICE),
    (("OffDuty",), Status.OUT_OF_SERVICE),
    (("Unmanned",), Status.OUT_OF_SERVICE),
    (("EnRoute", "Station"), Status.RETURNING),
    (("EnRoute", "Post"), Status.RETURNING),
    (("Cleared",), Status.FREE),
    (("AssignmentCancelled",), Status.FREE),
    (("Arrived", "Hospital"), Status.AT_HOSPITAL),
    (("Transporting",), Status.TRANSPORTING),
    (("EnRoute", "Hospital"), Status.TRANSPORTING),
    (("Departed", "Hospital"), Status.TRANSPORTING),
    (("Hospital",), Status.AT_HOSPITAL),
    (("Station",), Status.FREE),
    (("Post",), Status.FREE),
    (("OnScene",), Status.ON_SCENE),
    (("PatientContact",), Status.ON_SCENE),
    # A crew that is staging is held short of the patient.
    (("Staging",), Status.EN_ROUTE),
    (("Arrived",), Status.ON_SCENE),
    (("EnRoute",), Status.EN_ROUTE),
    (("Dispatched",), Status.ASSIGNED),
    (("Assigned",), Status.ASSIGNED),
    (("AcknowledgedTransmission",), Status.ASSIGNED),
)
STATUS_CODES = {status: codes for codes, status in reversed(UNIT_STATUSES)}
