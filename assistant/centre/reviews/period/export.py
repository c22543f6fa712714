"""A row for each case of a period. It has no address, position, caller or note."""

from collections.abc import Sequence
from pathlib import Path

from assistant.centre.reviews.period.queries import TimedCase
from assistant.centre.reviews.period.reading import Period
from assistant.centre.reviews.period.summary import is_within_target
from assistant.domain.timings import Step
from assistant.tables.export import save_csv

_HEADER = (
    *("case", "opened", "type", "priority", "area", "first_unit", "units", "ending"),
    *(f"{step}_min" for step in Step),
    *("target_min", "within_target", "left_out"),
    # A spreadsheet takes `opened`, with its offset, for text.
    *("day", "time", "patients", "outcomes", "hospitals"),
)
_ANSWERS = {True: "true", False: "false", None: ""}


def write_cases(path: Path, period: Period) -> int:
    """Returns the number of cases."""
    save_csv(path, _HEADER, (_row(case, period) for case in period.cases))
    return len(period.cases)


def _listed(values: Sequence[str | None]) -> str:
    """One for each patient, so that the columns can be read side by side."""
    return " / ".join(value or "none" for value in values) if any(values) else ""


def _row(case: TimedCase, period: Period) -> tuple[object, ...]:
    policy, opened = period.setting.policy, case.opened_at.astimezone(period.zone)
    return (
        case.id,
        opened.isoformat(timespec="seconds"),
        case.type,
        case.priority,
        case.area,
        case.unit,
        " / ".join(dict.fromkeys(run.unit for run in case.runs)),
        case.ending,
        *(round(case.minutes[step], 2) if step in case.minutes else None for step in Step),
        policy.minutes_to_arrive(case.priority),
        _ANSWERS[is_within_target(case, Step.RESPONSE, policy)],
        case.left_out,
        opened.date().isoformat(),
        f"{opened:%H:%M:%S}",
        len(case.patients),
        _listed([patient.outcome for patient in case.patients]),
        _listed([patient.hospital for patient in case.patients]),
    )
