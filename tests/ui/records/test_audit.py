from ui.frame import PageName


def test_the_trail_is_narrowed_to_some_days_and_wrong_ones_are_explained(town, operator):
    operator.meanwhile(lambda: (town.open(), town.wait(24 * 60), town.open()))
    operator.press("F5")
    view = operator.console.pages[PageName.AUDIT]
    operator.type("opened")
    for first, last, words in (
        ("", "", "2 events."),
        ("2026-03-04", "", "1 event."),
        ("2026-03-04", "2026-03-03", "later than To"),
        ("", "2026-03-03", "1 event."),
        ("4 March", "", "as a date"),
    ):
        view.first_day.setText(first), view.last_day.setText(last)
        operator.press("Return")
        operator.until(lambda words=words: words in view.found.text())
