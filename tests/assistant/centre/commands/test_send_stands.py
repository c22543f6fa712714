"""No message, join or setting takes a ground for sending away on the side."""

from itertools import permutations
from urllib.parse import urlencode

import pytest
from msgspec.structs import replace

from assistant.advice.reports import models_in_use
from assistant.centre.commands.intake import SubmitMessage
from assistant.centre.commands.reports import DecideReport
from assistant.domain.notification import Notification
from assistant.domain.pooling import pooled
from assistant.domain.recommendation import Recommendation, advise_report, should_send
from assistant.domain.reports import worst_of
from models.budget.rules import Budget
from models.crash.kinds import ReportKind
from models.crash.terms import Terms
from tests.assistant.advice.test_scoring_severity import car, scored
from tests.support import GRAVE


def is_sent(score, in_use):
    return advise_report(Notification("VEDS"), score, in_use).recommendation is Recommendation.SEND


def test_a_crash_is_sent_to_if_any_of_its_vehicles_would_be(models):
    in_use = models_in_use(models, Budget())
    cars = [car(vin="1", delta_v_kmh=kmh, airbag=True) for kmh in range(20, 70, 2)]
    lowest = next(each for each in cars if is_sent(scored(models, each), in_use))
    rider = car(vin="2", body="motorcycle", rollover=True)
    # Only a delta-V is enough here, so the rider has the higher figure and is not sent to.
    terms = {id: Terms(0.99) for id in in_use.terms} | {"delta-v": in_use.terms["delta-v"]}
    in_use = replace(in_use, terms=terms)
    alone = [scored(models, each) for each in (lowest, rider)]
    assert alone[0].need.estimate < alone[1].need.estimate
    assert not alone[0].is_severe
    assert not is_sent(alone[1], in_use)

    for score in (scored(models, lowest, rider), scored(models, rider, lowest), worst_of(alone)):
        assert is_sent(score, in_use)
    advice = advise_report(pooled([lowest, rider]), scored(models, lowest, rider), in_use)
    assert advice.why.startswith("The chance of need for the car (VIN ending 1111)")


def test_a_source_of_a_kind_that_is_switched_off_does_not_switch_off_the_others(models):
    in_use = models_in_use(models, Budget(value=0.2, kinds_off=(ReportKind.VEDS,)))
    rider = Notification("eCall", "vehicle " + "2" * 17, facts={"body": "motorcycle"})
    assert is_sent(scored(models, rider), in_use)
    assert is_sent(scored(models, rider, car()), in_use)


def phone(town, minutes, crashed=False):
    at = int(1000 * (town.clock.now().timestamp() + 60 * minutes))
    fields = {"device_imei": "490154203237518", "time": at}
    fields |= {"location_latitude": 44, "location_longitude": -101}
    return SubmitMessage(
        urlencode(fields | ({"adr_carcrash_time": at} if crashed else {})).encode()
    )


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_the_call_that_a_phone_makes_by_itself_does_not_end_a_persons_call(town, order):
    messages = phone(town, -10), phone(town, 0), phone(town, 0, crashed=True)
    town.do(*(messages[each] for each in order))
    assert town.board.report("R1").crash.is_request


def test_a_delta_v_that_comes_after_sending_asks_for_a_trauma_centre(town):
    town.report(GRAVE, id="car 7")
    assert should_send(town.board.report("R1"), town.board.models)
    town.do(DecideReport("R1", Recommendation.SEND))
    (case,) = town.board.cases.values()
    assert not case.needs_trauma_centre
    town.report(GRAVE | {"body": "car", "delta_v_kmh": 110}, id="car 7")
    assert town.board.case(case.id).needs_trauma_centre
