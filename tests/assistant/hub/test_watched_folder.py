import json

import pytest

from assistant.centre.commands.following import SetFollowing
from assistant.cli.main import main
from assistant.hub.hub import Hub
from assistant.hub.watched_folder import WatchedFolder
from tests.assistant.hub.conftest import metrics_of
from tests.assistant.hub.test_update_routes import CASE, lines
from tests.servers import HubProcess, client, eventually
from tests.support import run


def case(id):
    return CASE | {"case": id, "place": "Café é"}


def append(path, content):
    with path.open("ab") as file:
        file.write(content if isinstance(content, bytes) else content.encode())


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "in").mkdir()
    return tmp_path / "in"


@pytest.fixture
def taken(hub):
    """How many updates the folder has given the centre, readable and not."""
    counter = hub.metrics._updates
    return lambda: [counter.labels("folder", r)._value.get() for r in ("accepted", "unreadable")]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (lines(case("A"), case("B")), "utf-8"),
        (json.dumps([case("A"), case("B")], indent=1, ensure_ascii=False), "utf-16"),
        (json.dumps({"updates": [case("A"), case("B")]}, ensure_ascii=False), "utf-8-sig"),
    ],
    ids=["lines", "list", "wrapped"],
)
def test_a_file_written_a_byte_at_a_time_is_read_once(hub, town, folder, taken, text, encoding):
    watched = WatchedFolder(hub, folder)
    for byte in text.encode(encoding):
        append(folder / "today.json", bytes([byte]))
        watched.look()
    assert taken() == [2, 0]
    assert [each.call.place for each in town.board.cases.values()] == ["Café é"] * 2


def test_a_restart_and_a_new_name_repeat_nothing(hub, town, folder, taken):
    append(folder / "now.jsonl", lines(case("A"), "noise", case("B")))
    WatchedFolder(hub, folder).look()
    append(folder / "now.jsonl", lines(case("C")))
    (folder / "now.jsonl").rename(folder / "now.jsonl.1")
    append(folder / "now.jsonl", lines(case("D")))
    append(folder / "next.tmp", lines(case("E")))
    for _ in range(2):
        WatchedFolder(hub, folder).look()
    assert (sorted(town.board.cases), taken()) == (list("ABCD"), [4, 1])


def test_the_log_names_the_file_of_a_bad_line(hub, folder, caplog):
    append(folder / "good.jsonl", lines(case("A")))
    append(folder / "bad.jsonl", lines(case("B"), "noise", case("C")))
    WatchedFolder(hub, folder).look()
    assert caplog.messages == ["Lines of the watched file 'bad.jsonl' that cannot be read: 1."]


def test_a_file_that_is_rewritten_is_read_again(hub, town, folder):
    for middle in "BX":
        (folder / "all.json").write_text(lines(case("A"), case(middle), case("C")))
        WatchedFolder(hub, folder).look()
    assert sorted(town.board.cases) == list("ABCX")


@pytest.mark.parametrize(("rest", "cases"), [(lines(case("B"))[30:], "ABC"), ("\n", "AC")])
def test_an_update_left_unfinished_is_shown_once_and_read_if_finished(
    hub, town, folder, taken, rest, cases
):
    append(folder / "now.jsonl", lines(case("A")) + lines(case("B"))[:30])
    for _ in range(2):
        WatchedFolder(hub, folder, settled_seconds=0).look()
    assert taken() == [1, 1]
    append(folder / "now.jsonl", rest + lines(case("C")))
    WatchedFolder(hub, folder, settled_seconds=0).look()
    assert (sorted(town.board.cases), taken()) == (list(cases), [len(cases), 1])


def test_a_folder_that_vanishes_is_said_once_and_read_when_it_is_back(hub, town, folder, taken):
    watched = WatchedFolder(hub, folder)
    append(folder / "now.jsonl", lines(case("A")))
    watched.look()
    away = folder.rename(folder.with_name("away"))
    watched.look()
    watched.look()
    assert sum("watched folder cannot" in m.text for m in town.board.following.misfits) == 1
    append(away / "now.jsonl", lines(case("B")))
    away.rename(folder)
    watched.look()
    assert (sorted(town.board.cases), taken()) == (["A", "B"], [2, 0])


def test_files_wait_for_a_standby_to_take_over_and_for_following_to_be_on(hub, town, folder):
    append(folder / "now.jsonl", lines(case("A")))
    standby, service = Hub(), hub.broadcast.service
    watched = WatchedFolder(standby, folder)
    watched.look()
    standby.attach(service)
    for is_on in (False, True):
        assert not town.board.cases
        service.run(lambda _, is_on=is_on: town.do(SetFollowing(is_on))).result()
        watched.look()
    assert list(town.board.cases) == ["A"]


def test_serve_watches_the_folder_that_it_is_given(tmp_path, folder):
    secret = run(main, "token", "add", "cad", "--role", "feed", "--data", tmp_path).stdout.strip()
    with HubProcess("--data", tmp_path, "--watch", folder) as hub, client(hub.url, secret) as http:
        append(folder / "now.jsonl", lines(case("A")))
        assert eventually(lambda: metrics_of(http)["dispatch_cases_open"]) == 1
