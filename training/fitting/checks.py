"""Data that no model should be fitted to."""

from assistant.errors import InputError
from assistant.tables.sieve import Sieve

_FEWEST_ROWS = 300
_FEWEST_OF_A_CLASS = 30


def refuse_if_too_little(sieve: Sieve, outcome: str, meaning: str) -> None:
    rows = sieve.rows
    if len(rows) < _FEWEST_ROWS:
        raise InputError(f"Too few rows: training needs {_FEWEST_ROWS}. {sieve.summary()}")
    yes = int(rows[outcome].sum())
    if yes in (0, len(rows)):
        raise InputError(
            f"One class only: {'all' if yes else 'none'} of the {len(rows):,} people were "
            f"{meaning}, so there is nothing to learn."
        )
    if min(yes, len(rows) - yes) < _FEWEST_OF_A_CLASS:
        raise InputError(
            f"Too few of one class: {yes:,} of {len(rows):,} people were {meaning}, "
            f"and training needs {_FEWEST_OF_A_CLASS} each way."
        )
