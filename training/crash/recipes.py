"""How the crash model's trees are grown, by the number of people to learn from."""

from typing import NamedTuple

from models.crash.facts import FACTS, Level, names_at
from training.fitting.hiding import View

VIEWS = (*(View(names_at(level)) for level in Level), *[View(list(FACTS), patchy=True)] * 2)

_FEW_PEOPLE, _MANY_PEOPLE = 2500, 150_000


class Recipe(NamedTuple):
    """`emphasis` is the weight of each of the `VIEWS`, where they do not all count alike."""

    settings: dict[str, float]
    emphasis: tuple[float, ...] | None = None


def recipe_for(people: int, long: bool) -> Recipe:
    """A few records cannot grow large trees, and very many learn as well in half the steps."""
    if people < _FEW_PEOPLE:
        return Recipe(
            {
                "max_iter": 40,
                "learning_rate": 0.06,
                "max_leaf_nodes": 24,
                "min_samples_leaf": max(people // 20, 40),
                "l2_regularization": 30,
                "max_features": 0.3,
            }
        )
    if people >= _MANY_PEOPLE:
        return _large_trees(200)
    return _large_trees(400) if long else _QUICK


def _large_trees(trees: int) -> Recipe:
    """Large trees that each see few facts rank the gravest cases well, where a budget is spent."""
    return Recipe(
        {
            "max_iter": trees,
            "learning_rate": 12 / trees,
            "max_leaf_nodes": 64,
            "min_samples_leaf": 100,
            "l2_regularization": 100,
            "max_features": 0.12,
        }
    )


# The vehicle's facts show in the fewest copies, so a short fit would leave them half learned.
_QUICK = Recipe(
    {
        "max_iter": 140,
        "learning_rate": 0.1,
        "max_leaf_nodes": 40,
        "min_samples_leaf": 100,
        "l2_regularization": 150,
        "max_features": 0.17,
        "max_bins": 63,
    },
    emphasis=(1, 1.2, 1.1, 1.6, 0.8, 0.8),
)
