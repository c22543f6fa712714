from assistant.centre.commands.access import hmac_key_of
from assistant.centre.commands.setup import Retire


def test_a_token_takes_the_key_that_android_signs_with(operator, town):
    operator.press("F4")
    view = operator.console.pages["set-up"]
    view.tabs.setCurrentWidget(page := view.pages["Tokens"])
    operator.type("android")
    operator.press("Tab", "Tab")
    operator.type("s3cret ")
    operator.press("Return")
    operator.until(lambda: "Copy the token now" in page.secret.text())
    assert operator.meanwhile(lambda: hmac_key_of("android", town.centre.store)) == "s3cret"
    assert page.fields[2].text() == ""


def test_a_centre_with_stations_but_no_units_opens_on_the_units(operator, town):
    operator.meanwhile(lambda: town.do(Retire("unit", "M1"), Retire("unit", "M2")))
    operator.press("F4")
    operator.type("M7")
    operator.press("Return")
    operator.until(lambda: "M7" in operator.board.units)


def test_a_save_that_is_answered_on_another_page_leaves_the_keys_there(operator):
    operator.press("F4")
    view = operator.console.pages["set-up"]
    view.tabs.setCurrentWidget(page := view.pages["Tokens"])
    operator.type("cars")
    operator.press("Return", "F5")
    operator.until(page.secret.text)
    assert operator.console.pages["audit"].isAncestorOf(operator.console.focusWidget())
