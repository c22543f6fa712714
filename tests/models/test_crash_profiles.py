import copy
from dataclasses import replace

from assistant.advice.reports import models_in_use
from assistant.centre.commands.budget import SetBudget
from assistant.centre.commands.intake import SubmitMessage
from assistant.domain.recommendation import Ground, Recommendation, threshold_on
from models.budget.rules import Budget, Rule
from models.crash.kinds import ReportKind
from models.crash.model import HeldOutScores
from models.crash.profiles import PROFILES, profiles_around
from models.crash.terms import RETRAIN, Terms
from tests import senders
from tests.benchmarks import bench_kinds
from tests.support import GRAVE
from training.crash import fit
from training.crash.dataset import read_nhtsa

TIME = {"hour": 3, "weekday": 6, "month": 7}


def phone_report(town):
    return town.do(SubmitMessage(senders.els(TIME, ())))[0].records[0].id


def test_each_profile_is_known_by_its_own_facts():
    for profile in PROFILES:
        assert profiles_around(frozenset(profile.names)) == (profile,)


def test_facts_between_two_profiles_take_the_stricter(models):
    in_use = models_in_use(models, Budget())
    belt_only = in_use.terms_for(ReportKind.VEDS, TIME | {"belt": False})
    assert belt_only == in_use.terms["sensors + time"]
    assert belt_only.threshold > in_use.terms_for(ReportKind.PHONE, TIME).threshold


def test_a_phones_report_can_be_sent_to_until_a_supervisor_switches_phones_off(town):
    town.do(SetBudget(Budget(value=6), "send to all"))
    id = phone_report(town)
    assert town.report_advice(id).ground is Ground.THRESHOLD
    off = town.board.settings.budget.switched(ReportKind.PHONE, False)
    assert "off for Phone" in town.do(SetBudget(off, "too few needed"))[0].text
    advice = town.report_advice(id)
    assert advice.recommendation is Recommendation.WAIT
    assert "switched early sends off" in advice.why
    assert town.report_advice(town.report(GRAVE, at=None)).ground is Ground.THRESHOLD


def test_a_rule_still_sends_to_a_kind_that_is_off(town):
    town.do(SetBudget(Budget(kinds_off=tuple(ReportKind)), "short of crews"))
    assert town.report_advice(town.report({"fire": True})).ground is Ground.FIRE


def test_a_kind_that_cannot_keep_the_rule_waits(town):
    town.do(SetBudget(Budget(Rule.PRECISION, 0.6), "council vote"))
    id = phone_report(town)
    assert threshold_on(town.board.report(id).score, town.board.models) is None
    assert town.report_advice(id).recommendation is Recommendation.WAIT


def test_a_delta_v_has_its_own_threshold_only_with_the_severity_model(models):
    facts = GRAVE | {"delta_v_kmh": 40}
    both, alone = (models_in_use(m, Budget()) for m in (models, replace(models, severity=None)))
    assert both.terms_for(ReportKind.VEDS_DELTA_V, facts) == both.terms["delta-v"]
    assert alone.terms_for(ReportKind.VEDS_DELTA_V, facts) == both.terms_for(ReportKind.VEDS, GRAVE)


def test_a_model_with_only_the_four_levels_works_and_asks_to_be_retrained(models):
    old = copy.copy(models.crash)
    old.held_out = HeldOutScores(old.held_out.base_rate, old.held_out.levels)
    in_use = models_in_use(replace(models, crash=old), Budget())
    assert in_use.warnings == (RETRAIN,)
    assert in_use.terms_for(ReportKind.PHONE, TIME) == Terms(in_use.terms["easy"].threshold)


def test_real_messages_of_each_kind_use_the_budget_and_keep_it(shared, monkeypatch):
    # Small trees and a loose cap, so that a sample is quick and has enough sends to judge by.
    small = fit.recipe_for(0, long=False)
    monkeypatch.setattr(fit, "recipe_for", lambda *_: small)
    people, data = fit.prepare(read_nhtsa([shared / "crashes/ges-2013-drivers.zip"]))
    learn, unseen = people[people["fold"] > 0][::4], people[people["fold"] == 0][::4]
    learn = learn.assign(fold=learn["crash"] % 2 + 1)
    folds = [fit.fit(learn[learn["fold"] != fold]) for fold in range(3)]
    models, budget = bench_kinds.models_without(0, learn, folds, data), Budget(value=0.3)
    for id in ("phone + time", "ecall + time", "veds + weather, road", "medium"):
        sent = bench_kinds.sends(unseen, bench_kinds.BY_ID[id], models, budget, highest=0.16)
        spent = bench_kinds.bought(*sent, budget).extra_runs
        assert spent.low <= budget.value, id
        assert spent.high >= 0.8 * budget.value, id
