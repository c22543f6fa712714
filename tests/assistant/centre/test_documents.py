import json
import re

import msgspec
import pytest
from msgspec.structs import replace

from assistant.centre.commands.following import FollowUpdates
from assistant.centre.commands.notes import AddNote
from assistant.centre.commands.reports import DecideReport
from assistant.centre.commands.retention import EraseExpired
from assistant.centre.commands.statuses import SetStatus, Transport
from assistant.centre.documents import eido_of
from assistant.domain.cases import Case, Ending
from assistant.domain.places import Precision
from assistant.domain.recommendation import Recommendation
from assistant.domain.reports import Report
from assistant.domain.units import ON_A_CASE, Status
from assistant.errors import RefusedError
from assistant.feeds.eido import updates_in
from tests.eido import faults_in
from tests.support import GRAVE, SLIGHT, WEST, Town

KNOWN = {"caller": "+1 (605) 555-0142", "caller_name": "Ms Ö <Test>", "age": 0.5, "sex": "female"}
KNOWN |= {"place": "3 Elm St & <Oak>, Pierre", "code": "10D4", "area": "North"}


def written(town, id, is_drill=False):
    record = town.centre.store.record(Case, id) or town.centre.store.record(Report, id)
    return json.loads(msgspec.json.encode(eido_of(town.centre, record, is_drill)))


def read_back(town, id, **options):
    return updates_in(written(town, id, **options))


def test_cases_and_reports_meet_nenas_schema_at_every_stage(town, shared):
    cases = [town.open(**KNOWN, precision=Precision.STREET), town.open(at=None)]
    reports = [town.report(accuracy_m=900), town.report(SLIGHT, at=None, test=True)]
    town.take("M1", cases[0], Status.TRANSPORTING)
    town.do(AddNote(cases[0], "Dog"), DecideReport(reports[0], Recommendation.SEND))
    documents = [written(town, id) for id in (*reports, *town.board.cases)]
    town.do(SetStatus("M1", Status.AT_HOSPITAL))
    town.close(cases[0])
    documents.append(written(town, cases[0], is_drill=True))
    assert [fault for each in documents for fault in faults_in(each, shared)] == []


def test_the_check_against_the_schema_can_fail(town, shared):
    document = written(town, town.open(**KNOWN))
    document["lastUpdateTimeStamp"] = "noon"
    document["personComponent"][0]["ncPersonComponent"]["name"] = "a text"
    assert len(faults_in(document, shared)) == 2


def test_a_case_is_read_back_to_the_same_facts(town):
    id = town.open("Asthma attack", **KNOWN, access="Flat 2", notes="Pulse <b>40</b> &amp;\nweak")
    (case,) = read_back(town, id)
    assert {name: getattr(case, name) for name in KNOWN} == KNOWN
    assert (case.type, case.priority, case.location) == ("Asthma attack", "high", WEST)
    assert (case.notes, case.unread) == (("Way in: Flat 2", "Pulse <b>40</b> &amp;\nweak"), ())


def test_a_centre_that_follows_our_documents_has_the_same_case(town, models):
    other, id = Town(models), town.open("Stroke", **KNOWN, precision=Precision.STREET)

    def pass_on():
        for each in (town, other):
            each.wait(2)
        updates = tuple(read_back(town, id))
        other.do(FollowUpdates(updates), FollowUpdates(updates))
        return other.centre.store.record(Case, updates[0].id)

    pass_on()
    town.do(AddNote(id, "Dog"))
    town.take("M1", id, Status.ON_SCENE)
    pass_on()
    ours, theirs = town.board.case(id), pass_on()
    assert theirs.call == replace(ours.call, priority=ours.priority)
    assert (theirs.opened_at, other.board.unit("M1").status) == (ours.opened_at, Status.ON_SCENE)
    assert [note.text for note in theirs.notes][1:] == ["Dog"]
    town.close(id, Ending.REFUSED)
    assert (pass_on().ending, other.board.unit("M1").status) == (Ending.REFUSED, Status.FREE)
    assert other.board.following.misfits == ()


@pytest.mark.parametrize("status", ON_A_CASE)
def test_a_unit_is_read_back_with_its_status(town, status):
    town.take("M1", id := town.open(), status)
    case, unit = read_back(town, id)
    assert (unit.id, unit.kind, unit.status, unit.case) == ("M1", "ALS", status, case.id)
    assert unit.location == town.board.unit("M1").fix.location


def test_a_closed_case_has_its_hospital_ending_and_time(town):
    town.take("M1", id := town.open(), Status.ON_SCENE)
    town.do(Transport("M1", "General"), SetStatus("M1", Status.AT_HOSPITAL))
    assert read_back(town, id)[1].hospital == "General"
    closed_at = town.close(id)[0].at
    town.wait(30)
    case, unit = read_back(town, id)
    assert (case.ending, case.at, unit.status) == (Ending.TRANSPORTED, closed_at, Status.FREE)


@pytest.mark.parametrize(("facts", "advice"), [(GRAVE, "send"), (SLIGHT, "wait")])
def test_a_report_carries_the_advice_for_programs_and_for_people(town, facts, advice):
    document = written(town, town.report(facts))
    statuses = document["incidentComponent"]["incidentStatusInternalText"]
    assert statuses == ["report-new", f"advice-{advice}"]
    said = " ".join(updates_in(document)[0].notes)
    assert f"Advice: {Recommendation(advice).words}." in said
    assert "against a threshold" in said


def test_a_report_that_was_sent_for_is_active_until_its_case_ends(town):
    town.do(DecideReport(report := town.report(), Recommendation.SEND))
    (id,) = town.board.cases
    assert read_back(town, report)[0].ending is None
    link = written(town, report)["linkComponent"][0]
    assert link["incidentTrackingIdentifier"] == written(town, id)["$id"]
    town.close(id, Ending.NO_PATIENT)
    assert read_back(town, report)[0].ending == Ending.NO_PATIENT


def test_doubts_tests_and_drills_stay_marked(town):
    (drill,) = read_back(town, town.open(precision=Precision.STREET), is_drill=True)
    assert drill.type == "DRILL: Injury"
    assert [note.split()[0] for note in drill.notes] == ["DRILL.", "The"]
    assert "only the street is known" in drill.notes[1]
    (test,) = read_back(town, town.report(test=True, accuracy_m=900))
    assert test.type == "TEST: Traffic collision"
    assert {"TEST CALL. Do not dispatch.", "Position good to 900 m"} <= set(test.notes)


def test_erased_details_stay_erased(town):
    town.close(id := town.open(**KNOWN, notes="Ring 605 555 0142"), Ending.CANCELLED)
    assert "0142" in str(written(town, id))
    town.set(keep_caller_numbers_days=0.01)
    town.wait(60)
    town.do(EraseExpired())
    assert not {"0142", "Ms"} & set(re.findall(r"\w+", str(written(town, id))))


def test_the_centres_domain_name_is_in_its_ids(town):
    town.set(agency_id="ems.example.org")
    assert written(town, town.open())["$id"] == "urn:emergency:uid:incidentid:1001:ems.example.org"
    with pytest.raises(RefusedError, match="domain name"):
        town.set(agency_id="County EMS")
