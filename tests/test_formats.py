"""`formats/N` is a made-up centre's folder as format N stored it. Never rewrite one."""

import shutil
from contextlib import closing
from datetime import timedelta

import pytest
from argon2 import PasswordHasher

from assistant.centre.centre import Centre
from assistant.centre.commands.closing import CloseCase, ReopenCase
from assistant.centre.commands.following import FollowUpdates
from assistant.centre.deployment import Deployment
from assistant.centre.gate import identify
from assistant.centre.home import Home
from assistant.centre.queries import Advise
from assistant.clock import DrillClock
from assistant.domain.board import Board
from assistant.domain.cases import Case, Ending
from assistant.domain.comparisons import Comparison, Unjudged
from assistant.domain.credentials import Account
from assistant.domain.events import EventKind
from assistant.domain.needs import Care
from assistant.domain.outbox import Progress, Webhook
from assistant.domain.reports import Message, Report
from assistant.domain.units import Status
from assistant.domain.updates import HospitalUpdate, UnitUpdate
from assistant.geography.roads.travel import Travel
from assistant.storage.sqlite import SqliteStore
from models.budget.rules import Budget, Rule
from models.library import KINDS, checked
from models.runtime.folder import read_models
from tests.support import OPERATOR, ROOT, START, WEST, east
from ui.preferences import Preferences


@pytest.fixture
def home(request, tmp_path):
    sample = ROOT / "tests/formats" / getattr(request, "param", "1")
    return Home(shutil.copytree(sample, tmp_path / "centre"))


@pytest.fixture
def centre(home):
    with closing(SqliteStore(home.database)) as store:
        clock = DrillClock(START + timedelta(minutes=42))
        yield Centre(store, clock, Deployment(home).models_in_use(), home.region())


def test_the_database_opens_whole(centre):
    board, store = centre.board, centre.store
    assert (list(board.cases), list(board.closures)) == (["1002", "1003"], ["Avenue 7"])
    assert board.settings.budget == Budget(Rule.EXTRA_RUNS, 0.1, 0.2, 400)
    assert (board.policy.weather, board.hospital("General").free_beds) == ("rain", 4)
    assert store.record(Case, "1001").call.notes == "მესამე სართული"
    assert len(store.record(Report, "R1").notifications) == 2
    assert len(store.records(Message)) == 3
    assert identify(centre, "a sample secret").name == "feed-1"
    password_hash = store.record(Account, "supervisor-1").password_hash
    assert PasswordHasher().verify(password_hash, "a long password")


def test_the_log_rebuilds_the_board_and_work_goes_on(centre):
    events, rebuilt = centre.store.events(), Board()
    for event in events:
        rebuilt = rebuilt.after(event)
    assert rebuilt == centre.board
    assert events[26].decision.reason == "Closer by radio"
    centre.execute(CloseCase("1002", 1, Ending.CANCELLED, ("M2",)), OPERATOR)
    assert centre.board.unit("M2").case == "1003"


def test_the_region_routes(home):
    region = home.region()
    assert [hospital.id for hospital in region.card.hospitals] == ["Heart", "Local"]
    assert Travel(region.roads).minutes(WEST, east(4)) == pytest.approx(4, rel=0.2)


def test_every_model_loads_and_scores_as_it_did(home, centre, models):
    in_folder = {each.name: checked(each).card for each in read_models(home.folder / "trained")}
    # A centre that has installed no severity model uses the bundled one.
    assert centre.models.cards() == {"severity": models.severity.card} | in_folder
    assert in_folder.keys() >= KINDS.keys() - {"severity"}
    report = centre.board.report("R2")
    again = centre.models.crash.score(report.score.facts, centre.board.settings.budget.base_rate)
    assert again.estimate == pytest.approx(report.score.need.estimate)
    assert Advise("1003").answer(centre).detail.units


def test_the_sizes_of_the_panels_open():
    sizes = Preferences.read(ROOT / "tests/formats/2/console.json").panel_sizes
    assert (sizes["Advice"].width, sizes["Units"].height) == (1.25, 0.4)


def test_the_preferences_open(home):
    preferences = Preferences.read(home.folder / "console.json")
    assert (preferences.theme, preferences.text_scale) == ("light", 1.2)


def test_open_cases_of_the_first_release_are_upgraded_once_with_all_that_they_held(
    shared, tmp_path, models
):
    shutil.copy(shared / "released/5044fae/backup.db", tmp_path / "centre.db")
    (tmp_path / "centre.db").chmod(0o600)
    with closing(SqliteStore(tmp_path / "centre.db")) as store:
        stored = {each.id: each for each in store.active() if isinstance(each, Case)}
        clock = DrillClock(store.events()[-1].at)
        for _ in range(2):
            board = Centre(store, clock, models).board
        assert len(store.events(kind=EventKind.RECORDS_UPGRADED)) == 1
    assert board.cases.keys() == stored.keys() != set()
    for id, case in board.cases.items():
        assert "".join(note.text for note in case.notes) == stored[id].call.notes
        assert case.care is board.settings.call_type_or_usual(case.call.type).care
        assert [run.kind for run in case.runs] == [board.unit(r.unit).kind for r in case.runs]


def test_a_closed_case_reopens_with_its_notes(centre):
    centre.execute(ReopenCase("1001", "called back"), OPERATOR)
    assert [note.text for note in centre.board.case("1001").notes] == ["მესამე სართული"]


@pytest.mark.parametrize("home", ["2"], indirect=True)
def test_format_2_opens_whole(centre):
    board, case = centre.board, centre.board.case("1001")
    assert [(note.text, note.struck_by) for note in case.notes] == [
        ("Dog in the yard", "supervisor-1")
    ]
    assert (case.call.access, case.call.is_approximate) == ("Flat 3", True)
    assert [(need.care, need.aboard) for need in case.needs] == [(Care.ALS, "M1")]
    assert board.unit("M2").emergency
    assert board.places["The Mill"].other_names == ("Old Mill",)
    assert board.report("R1").score.is_severe
    assert centre.region.finder.find("250 main st").sure


@pytest.mark.parametrize("home", ["2"], indirect=True)
def test_format_2_keeps_the_rest_of_a_shift(centre):
    board, case = centre.board, centre.board.case("1002")
    assert (case.call.caller_name, [each.case for each in case.joined]) == ("A neighbour", ["1003"])
    assert [(each.age, each.sex) for each in case.patients] == [(None, None), (9, "female")]
    assert [each.text for each in board.warnings.values()] == ["Steep stairs"]
    assert board.bookings["T1"].pickup_at == START + timedelta(hours=5)
    assert board.phones["M2"].secret_hash == "a sample hash"
    assert [(each.road, each.condition.kmh) for each in board.traffic.values()] == [
        ("Main Street", 20)
    ]


@pytest.mark.parametrize("home", ["2"], indirect=True)
def test_format_2_of_a_following_centre_takes_late_updates(home):
    late = START - timedelta(minutes=8)
    with closing(SqliteStore(home.folder / "mirror.db")) as store:
        centre = Centre(store, DrillClock(START), None)
        set_off = UnitUpdate(at=late, id="M1", status="en route")
        placed = HospitalUpdate(at=late, id="Mercy", location=WEST)
        centre.set_up(FollowUpdates((set_off, placed)))
    board, case = centre.board, centre.board.case("A17")
    assert (case.first(Status.EN_ROUTE), board.unit("M1").status) == (late, Status.ON_SCENE)
    assert (case.notes[0].text, board.fixes["M2"].location) == ("Side door", east(9))
    assert board.hospital("Mercy").diverting
    assert len(board.following.unread) == 2


@pytest.mark.parametrize("home", ["2"], indirect=True)
def test_format_2_keeps_the_webhook_and_the_comparisons(home):
    with closing(SqliteStore(home.folder / "beside.db")) as store:
        outbox = Centre(store, DrillClock(START), None).board.outbox
        webhook, progress = store.record(Webhook, "centre"), store.record(Progress, "centre")
        judged, unjudged = store.records(Comparison)
    assert (outbox.receiver, outbox.undelivered) == ("cad.invalid", ("R1",))
    assert (webhook.url, webhook.secret) == ("https://cad.invalid/eido", "a sample secret")
    assert [(each.id, each.is_report) for each in progress.set_aside] == [("R1", True)]
    assert (judged.sent, judged.advised, unjudged.unjudged) == ("M2", ("M1",), Unjudged.NOT_NEEDED)
    assert judged.minutes_at_stake > 0 < judged.arrival.expected
