import base64
import re
from xml.etree import ElementTree

import numpy as np
import pytest

from assistant.pages.page import Page
from assistant.pages.plots.axes import Axis, Frame, hours, share
from assistant.pages.plots.layers import Bars, Dots, Line, Names, Strokes
from assistant.pages.plots.plot import Plot, draw, pairs

TEN_BY_TEN = Frame(*np.array([(0, 0), (10, 10), (0, 100), (100, 0)], float))


def picture(*layers):
    page = Page("Plots")
    draw(page, Plot("Title", Axis(), Axis(), layers))
    return base64.b64decode(re.search(r"base64,([^\"]+)", page.html())[1]).decode()


def words_in(svg):
    return list(ElementTree.fromstring(svg).itertext())


@pytest.mark.parametrize(
    ("axis", "ticks"),
    [
        (Axis().reaching(0.28), ["0", "0.05", "0.1", "0.15", "0.2", "0.25"]),
        (Axis().reaching(4100), ["0", "1,000", "2,000", "3,000", "4,000"]),
        (Axis(least_step=1).reaching(2), ["0", "1", "2"]),
        (Axis("km", -2.5, 3), ["-2", "-1", "0", "1", "2", "3"]),
        (hours(), ["0", "6", "12", "18"]),
        (share(), ["0%", "20%", "40%", "60%", "80%", "100%"]),
    ],
)
def test_ticks_are_round(axis, ticks):
    assert list(axis.ticks().values()) == ticks


def test_a_line_breaks_at_a_missing_value():
    drawn = Line(pairs(range(5), [1, 2, None, 4, 5])).svg(TEN_BY_TEN)
    assert 'd="M0.0 90.0L10.0 80.0M30.0 60.0L40.0 50.0"' in drawn


def test_a_bar_stands_on_the_axis():
    assert 'd="M46.0 70.0H54.0V100.0H46.0z"' in Bars(pairs([5], [3])).svg(TEN_BY_TEN)


def test_nothing_is_drawn_outside_the_frame():
    roads = [[(-5, 5), (15, 5)], [(5, 5), (15, 15)], [(12, 0), (12, 9)], [(-5, 4), (4, 19)]]
    kept = TEN_BY_TEN.cut(np.array(roads, float))
    assert kept.tolist() == [[[0, 5], [10, 5]], [[5, 5], [10, 10]]]
    assert Dots(pairs([1, 11], [1, 1])).svg(TEN_BY_TEN).count("<path") == 1


def test_a_name_stays_text():
    svg = picture(Names(pairs([1], [1]), ["<b>Mill</b>\x07& Co"]))
    assert "<b>Mill</b> & Co" in words_in(svg)


def test_a_plot_with_no_values_still_has_its_axes():
    nothing, missing = pairs([], []), pairs([1, 2], [None, None])
    svg = picture(
        Dots(nothing, "Unseen"), Line(missing), Bars(missing), Strokes(np.empty((0, 2, 2)))
    )
    assert "nan" not in svg
    assert {"Title", "0", "1"} <= set(words_in(svg))
    assert "Unseen" not in words_in(svg)
