from concurrent.futures import ThreadPoolExecutor, wait

from assistant.centre import right_of_way
from assistant.centre.right_of_way import RightOfWay


def test_advice_waits_for_whoever_has_it_but_never_for_itself(monkeypatch):
    monkeypatch.setattr(right_of_way, "_LONGEST_WAIT_SECONDS", 60)
    way = RightOfWay()
    way.take()
    way.give()
    with ThreadPoolExecutor(1) as advice:
        giving = advice.submit(way.give)
        assert wait([giving], 0.02).not_done
        way.release()
        assert wait([giving], 20).done


def test_advice_goes_on_though_it_is_never_released():
    way = RightOfWay()
    way.take()
    with ThreadPoolExecutor(1) as advice:
        assert wait([advice.submit(way.give)], 20).done
