import pytest


@pytest.mark.parametrize("facts", [{}, {"type": "Chest pain", "age": 71}, {"type": "Never seen"}])
def test_the_estimates_that_rank_units_are_those_that_are_shown_with_reasons(models, facts):
    estimates, shown = models.calls.estimates(facts), models.calls.outlook(facts)
    assert estimates.hospital_chance == shown.hospitalization.estimate
    assert estimates.scene == (shown.scene.estimate, shown.scene_low, shown.scene_high)
