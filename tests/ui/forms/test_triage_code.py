from msgspec.structs import replace

from assistant.domain.cases import Priority
from models.calls.model import HOSPITALIZATION, NAME
from models.runtime.folder import BUNDLED, StoredModel
from tests.ui.forms.test_case_form import colleague_edits, retype, saved


def editing(operator, town, kind="Sick person", **fields):
    operator.meanwhile(lambda: town.open(kind, **fields))
    operator.press("J", "E")
    return operator.console.form


def test_the_form_offers_the_models_codes_and_the_outlook_uses_the_one_typed(operator, town):
    code = editing(operator, town).fields.code
    assert min(code.findText("E"), code.findText("Severity 2")) > 0
    retype(operator, code, "3")
    assert saved(operator).call.code == "3"
    operator.until(lambda: "Triage code: 3" in repr(operator.desk.detail))
    assert not operator.console.advice.outlook.unseen.isVisible()


def test_a_draft_that_is_put_aside_keeps_its_code_to_itself(operator, town):
    code = editing(operator, town).fields.code
    retype(operator, code, "10D2")
    operator.press("Escape", "N")
    assert code.currentText() == ""
    operator.press("Escape", "E")
    assert code.currentText() == "10D2"


def test_a_colleagues_other_code_is_a_clash(operator, town):
    form = editing(operator, town)
    retype(operator, form.fields.code, "2")
    colleague_edits(operator, town, code="E")
    operator.press("Return")
    assert "Triage code now: E\nYours: 2" in form.problem.text()
    operator.press("Ctrl+L")
    assert form.fields.code.currentText() == "E"


def test_the_outlook_says_what_the_model_has_not_seen(operator, town):
    form = editing(operator, town, "Lift assist", priority=Priority.LOW)
    retype(operator, form.fields.code, "17A1")
    saved(operator)
    notice = operator.console.advice.outlook.unseen
    operator.until(lambda: "has not seen this type or code" in notice.text())


def test_the_outlook_says_which_estimate_is_not_the_centres_own(operator, town, models):
    whole = StoredModel.read(BUNDLED, NAME)
    graphs = {file: each for file, each in whole.card.features.items() if file != HOSPITALIZATION}
    scene_only = StoredModel(NAME, replace(whole.card, features=graphs), whole.files)
    town.centre.use_models(models.using(NAME, lambda: scene_only))
    operator.meanwhile(lambda: town.open("Sick person"))
    operator.press("J")
    notice = operator.console.advice.outlook.unseen
    operator.until(
        lambda: notice.text() == "The chance of hospital is not learned from your calls."
    )


def test_a_position_in_a_known_district_brings_its_zone_to_the_outlook(operator, town):
    form = editing(operator, town)
    assert "Zone: " not in repr(operator.desk.detail)
    retype(operator, form.fields.where.position, "37.7835, -122.4140")
    saved(operator)
    operator.until(lambda: "Area: 94102" in repr(operator.desk.detail))
    assert "Zone: " in repr(operator.desk.detail)
