"""Two optional fields, From and To, that narrow a search to some days."""

from datetime import date

from PySide6.QtWidgets import QLineEdit

from assistant.errors import InputError
from ui.look.fields import short_entry, text_of


def day_fields() -> tuple[QLineEdit, QLineEdit]:
    return short_entry("From", "YYYY-MM-DD"), short_entry("To", "YYYY-MM-DD")


def days_in(first: QLineEdit, last: QLineEdit) -> tuple[date | None, date | None]:
    since, until = _day(first), _day(last)
    if since and until and until < since:
        raise InputError("From is later than To.")
    return since, until


def _day(field: QLineEdit) -> date | None:
    if not (text := text_of(field)):
        return None
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise InputError(f"Write {field.accessibleName()} as a date, such as 2026-03-01.") from None
