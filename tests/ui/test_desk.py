import csv
from contextlib import closing

from assistant.centre.commands.access import PutAccount
from assistant.centre.commands.intake import SubmitMessage
from assistant.cli.main import main
from assistant.domain.cases import Priority
from assistant.domain.roles import Role
from assistant.link.remote import RemoteLink
from tests.messages import ELS, MSD
from tests.servers import HubProcess, client, free_port
from tests.support import TRAINED, east, run
from ui.opening import Request, opened

PASSWORD = "correct horse battery"


def sign_in(operator, name, password):
    operator.until(lambda: operator.console.page == "sign-in")
    operator.type(name)
    operator.press("Return")
    operator.type(password)
    operator.press("Return")


def test_a_console_survives_losing_its_hub(seat, tmp_path):
    run(
        main,
        "account",
        "add",
        "lead",
        "--role",
        "supervisor",
        "--data",
        tmp_path,
        input=f"{PASSWORD}\n" * 2,
    )
    with HubProcess("--data", tmp_path) as hub, closing(RemoteLink([hub.url])) as link:
        token = run(
            main, "token", "add", "cars", "--role", "feed", "--data", tmp_path
        ).stdout.strip()
        operator = seat(link)
        sign_in(operator, "lead", PASSWORD)
        operator.until(lambda: operator.desk.has_board)
        with client(hub.url, token) as feed:
            feed.post("/v1/notifications", content=MSD)
        operator.until(lambda: operator.board.reports)
        operator.press("F2", "N")
        operator.type("stroke")
        operator.press("Tab", "Tab")
        operator.type("9 Elm")

        hub.kill()
        operator.until(lambda: operator.console.header.trouble.text().startswith("No link"))
        operator.press("Return")
        operator.until(lambda: "Not sent" in operator.console.form.problem.text())
        assert list(operator.board.reports) == ["R1"]

        hub.start()
        with client(hub.url, token) as feed:
            feed.post("/v1/notifications", content=b"sent while the console was away")
        operator.until(lambda: len(operator.board.reports) == 2)
        operator.until(lambda: "live again" in operator.console.form.problem.text())
        operator.until(lambda: not operator.console.form.hints.earlier.text())
        operator.press("Return")
        operator.until(lambda: operator.board.cases)
        assert operator.board.case("1001").call.place == "9 Elm"
        operator.console.close()


def test_a_single_workstation_takes_feeds(seat, tmp_path):
    token, port = (
        run(main, "token", "add", "cars", "--role", "feed", "--data", tmp_path).stdout.strip(),
        free_port(),
    )
    with (
        opened(Request(data=tmp_path, listen=port)) as (link, _),
        client(f"http://127.0.0.1:{port}", token) as feed,
    ):
        operator = seat(link)
        feed.post("/v1/notifications", content=MSD)
        operator.until(lambda: operator.console.reports.rows.ids == ["R1"])
        operator.console.close()


def test_the_first_account_turns_signing_in_on(operator, town):
    operator.meanwhile(town.open)
    operator.desk.send(PutAccount("lead", Role.SUPERVISOR, PASSWORD))
    sign_in(operator, "lead", "not the password")
    operator.until(lambda: "wrong" in operator.console.pages["sign-in"].problem.text())
    assert operator.console.cases.rows.ids == []
    assert "signed in" in operator.console.cases.empty
    operator.type(PASSWORD)
    operator.press("Return")
    operator.until(lambda: operator.console.page == "board")
    assert (operator.console.cases.rows.ids, operator.console.header.user.value.text()) == (
        ["1001"],
        "lead",
    )
    operator.command("sign-out")
    operator.until(lambda: operator.console.page == "sign-in")


def test_a_group_shows_its_sources_and_is_split_and_matched_by_keyboard(operator, town):
    operator.meanwhile(lambda: town.do(SubmitMessage(MSD), SubmitMessage(ELS)))
    operator.press("J", "R")
    sources = operator.console.advice.sources
    assert "33 m from the first" in sources.several.text()
    operator.until(lambda: "adr_carcrash_time" in sources.raw.text())
    operator.command("split 2")
    operator.sees("R2 split from R1")
    operator.meanwhile(lambda: town.open(at=east(0, -0.1)))
    assert sources.match.text().startswith("Case 1001 is 100 m away")
    operator.press("M")
    operator.until(lambda: operator.desk.selected == "1001")
    assert list(operator.board.reports) == ["R2"]


def test_the_audit_trail_is_searched_and_exported(operator, town, tmp_path):
    operator.meanwhile(lambda: town.open("=cmd()", priority=Priority.LOW))
    operator.press("F5")
    operator.type("case 1001")
    operator.press("Return")
    operator.until(lambda: operator.console.pages["audit"].found.text() == "1 event.")
    operator.press("F2")
    operator.command(f"export {tmp_path / 'audit.csv'}")
    operator.sees("Wrote")
    with (tmp_path / "audit.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [int(row["number"]) for row in rows] == list(range(1, town.board.last_event + 1))
    assert rows[-1]["text"] == "Case 1001 opened: =cmd(), low"


def test_models_are_installed_and_rolled_back_from_the_console(seat, tmp_path):
    with opened(Request(data=tmp_path)) as (link, _):
        operator = seat(link)
        setup = operator.console.pages["set-up"]
        page = setup.pages["Models"]
        setup.tabs.setCurrentWidget(page)
        operator.until(lambda: "NHTSA" in page.entries["crash"].learned.text())
        assert not page.roll_back.isEnabled()

        operator.press("Ctrl+K")
        operator.type(f"install-models {TRAINED}")
        operator.press("Return")
        operator.until(lambda: page.entries["travel"].version.text().endswith("installed"))
        assert "0.9 min" in page.entries["travel"].figures.text()

        page.roll_back.setFocus()
        operator.press("Return")
        operator.until(lambda: page.entries["travel"].learned.text() == "None is in use.")
        operator.console.close()
