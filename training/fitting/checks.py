"""Data that no model should be fitted to."""

import logging
from collections.abc import Mapping

import numpy as np
import pandas as pd

from assistant.errors import InputError
from assistant.tables.sieve import Sieve
from models.runtime.facts import Fact
from training.fitting.metrics import auc

log = logging.getLogger(__name__)

FEWEST_ROWS = 300
_FEWEST_OF_A_CLASS = 30
_LIKELY_GIVEAWAY, _CERTAIN_GIVEAWAY = 0.87, 0.97
_ROWS_SAMPLED = 200_000
_BINS = 20


def refuse_if_too_few(sieve: Sieve) -> None:
    if len(sieve.rows) < FEWEST_ROWS:
        raise InputError(f"Too few rows: training needs {FEWEST_ROWS}. {sieve.summary()}")
    log.info(sieve.summary())


def refuse_if_too_little(sieve: Sieve, outcome: str, meaning: str) -> None:
    refuse_if_too_few(sieve)
    rows = sieve.rows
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


def check_for_leaks(rows: pd.DataFrame, facts: Mapping[str, Fact], outcome: str) -> tuple[str, ...]:
    """Refuse a fact that alone all but tells the outcome, and warn of one that comes close."""
    sample = rows.iloc[:: max(1, len(rows) // _ROWS_SAMPLED)]
    happened, is_even = sample[outcome], np.arange(len(sample)) % 2 == 0
    warnings = []
    for name in (name for name in facts if name in sample):
        values = sample[name]
        if facts[name].kind == "number" and values.nunique() > _BINS:
            values = pd.qcut(values.astype(float), _BINS, labels=False, duplicates="drop")
        # Being empty is a value too: a cell filled in only for transports is a giveaway.
        groups = pd.Series(pd.factorize(values)[0], sample.index)
        rates = happened[is_even].groupby(groups[is_even]).mean()
        alone = auc(happened[~is_even], groups[~is_even].map(rates).fillna(happened.mean()))
        finding = f"The column for {name!r} alone predicts the outcome with an AUC of {alone:.2f}"
        if alone >= _CERTAIN_GIVEAWAY:
            raise InputError(f"{finding}: it gives the outcome away. Leave it out of the mapping.")
        if alone >= _LIKELY_GIVEAWAY:
            warnings.append(f"{finding}. Check that it is known before a unit is sent.")
    return tuple(warnings)
