from assistant.pages.page import Page
from ui.records.printing import _Printout


def test_moving_a_heading_to_the_next_page_loses_nothing_after_it(qapp):
    page = Page("A month")
    for rows in (3, 20, 3, 3, 0, 0, 26, 24, 30):
        page.heading("Times")
        page.text("Minutes, as median and 90th percentile.")
        page.figures(["Unit", "Cases"], [("180142182 Medical Incident", "17.4 / 31.6")] * rows)
    for height in range(700, 1100, 100):
        document = _Printout(page.html(), height)
        assert document.pageCount() > 3
        blocks = map(document.findBlockByNumber, range(document.blockCount()))
        assert [b.text() for b in blocks if b.text() and not b.layout().lineCount()] == []
