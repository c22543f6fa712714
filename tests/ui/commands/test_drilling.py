import os
import subprocess
import sys
from datetime import timedelta

from PySide6.QtGui import QImage

from assistant.domain.units import Status
from tests.support import ROOT
from ui.opening import Request, opened


def fast_forward(operator, drill, minutes):
    shift = drill.shift
    operator.meanwhile(lambda: shift.fast_forward(shift.clock.now() + timedelta(minutes=minutes)))


def test_the_demo_is_a_marked_drill_under_way_whose_crews_respond(seat, tmp_path):
    with opened(Request(demo=True, data=tmp_path / "real")) as (link, drill):
        operator = seat(link, drill)
        operator.press("P")
        assert drill.is_paused
        assert operator.console.header.place.value.text().startswith("DRILL")
        assert any(unit.case for unit in operator.board.units.values())
        operator.is_offered("Send now: assign")
        operator.press("A")
        operator.sees("as advised")
        crash = next(case for case in operator.board.cases.values() if case.report)
        fast_forward(operator, drill, 12)
        assert operator.board.case(crash.id).first(Status.ON_SCENE)
        operator.console.close()
    assert not (tmp_path / "real").exists()


def test_the_replay_plays_real_calls_with_advice(seat, shared):
    with opened(Request(replay=shared / "calls/sf-2018-citywide-12-days.zip")) as (link, drill):
        operator = seat(link, drill)
        assert operator.console.hints is None
        operator.command("auto off")
        operator.press("BracketRight")
        assert drill.speed == 20
        operator.press("P")
        fast_forward(operator, drill, 15)
        operator.press("Home")
        operator.until(lambda: operator.desk.detail and operator.desk.detail.units)
        assert operator.desk.now.astimezone(operator.board.zone).strftime("%F") == "2018-01-13"
        assert 37.7 < operator.desk.selection.call.location.latitude < 37.84
        assert operator.desk.detail.outlook.hospitalization.reasons
        operator.console.close()


def test_the_command_saves_a_screenshot_without_a_display(tmp_path):
    environment = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "QT_QPA_PLATFORM")}
    command = [sys.executable, "-c", "from ui.cli import main; main()", "--demo"]
    done = subprocess.run(
        [*command, "--screenshot", tmp_path / "board.png"],
        env=environment,
        cwd=ROOT,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert "Traceback" not in done.stderr
    assert QImage(str(tmp_path / "board.png")).width() >= 1100
