from typing import get_args

from assistant.domain.alarms import Alarm, AlarmKind, Signal
from assistant.domain.cases import Lateness
from ui.board.alarm_words import alarm_words


def test_every_kind_of_alarm_has_words_that_name_its_record(town):
    case = town.opened("Choking")
    values = {"minutes": 21, "units": "M1", "case": "7", "what": "x", "count": 3}
    kinds = [kind for group in get_args(AlarmKind) for kind in group]
    words = {kind: alarm_words(Alarm(kind, case, values)) for kind in kinds}
    # The feed has no id to name.
    assert words.pop(Signal.FEED_QUIET).endswith("nothing for 21 min")
    assert words.pop(Signal.UPDATE_MISFIT).endswith(": 3")
    assert all(case.id in each for each in words.values())
    assert words[Lateness.NO_UNIT] == f"{case.id} overdue: no unit"
