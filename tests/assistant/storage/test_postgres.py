"""Real PostgreSQL when it is read-only, has lost its standby, or has a narrow encoding."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import psycopg
import pytest

from assistant.centre.commands.access import AddToken
from assistant.centre.commands.setup import PutStation
from assistant.domain.cases import Case
from assistant.domain.credentials import hash_of
from assistant.domain.reports import Report
from assistant.domain.roles import Role
from assistant.domain.units import Station
from assistant.errors import StorageError
from assistant.storage.copying import copy_centre
from assistant.storage.postgres import PostgresStore
from assistant.storage.sqlite import SqliteStore
from tests.postgres import postgres_server
from tests.servers import HubProcess, client, eventually
from tests.support import START, WEST, Town, east, report_json

WAITING = "FROM pg_stat_activity WHERE wait_event = 'SyncRep'"


def ask(url, sql):
    with psycopg.connect(url, autocommit=True) as connection:
        cursor = connection.execute(sql)
        return cursor.fetchall() if cursor.description else []


def with_a_centre(url, models):
    with closing(PostgresStore(url)) as store:
        Town(models, store).do(AddToken("feed", Role.FEED, hash_of("feed")))
    return url


def send(hub, km=0):
    with client(hub.url, "feed") as feed:
        content = report_json(at=east(km), time=START.isoformat())
        return feed.post("/v1/notifications", content=content).is_success


def health(hub):
    with client(hub.url) as http:
        return http.get("/health").text


@pytest.fixture(scope="module")
def primary():
    """A server of its own, as these tests stall it."""
    with postgres_server() as server:
        yield server


@pytest.fixture
def synchronous(primary, models):
    url = with_a_centre(primary(), models)
    with primary.replica() as standby:
        ask(url, "ALTER SYSTEM SET synchronous_standby_names = '*'")
        ask(url, "SELECT pg_reload_conf()")
        eventually(lambda: ask(url, "SELECT 1 FROM pg_stat_replication WHERE sync_state = 'sync'"))
        yield url, standby
        ask(url, "ALTER SYSTEM RESET synchronous_standby_names")
        ask(url, "SELECT pg_reload_conf()")


def test_a_hub_on_a_replica_stands_by_until_it_is_promoted(primary, models, tmp_path):
    url = with_a_centre(primary(), models)
    with (
        primary.replica() as replica,
        HubProcess("--data", tmp_path, "--database", replica.url_of(url)) as hub,
    ):
        eventually(lambda: "read-only replica" in health(hub))
        assert (hub.health(), send(hub)) == (503, False)
        replica.promote()
        eventually(lambda: hub.health() == 200)
        assert send(hub)


def test_a_read_only_database_or_role_gets_no_turn(postgres, models):
    url = with_a_centre(postgres(), models)
    with pytest.raises(StorageError, match="is read-only"):
        PostgresStore(f"{url}&options=-cdefault_transaction_read_only%3Don", as_writer=True)
    ask(url, "CREATE ROLE reader LOGIN; GRANT SELECT ON ALL TABLES IN SCHEMA public TO reader")
    with pytest.raises(StorageError, match="permission denied"):
        PostgresStore(f"{url}&user=reader", as_writer=True)
    ask(url, "GRANT INSERT, UPDATE ON events, records TO reader")
    with closing(PostgresStore(f"{url}&user=reader", as_writer=True)) as store:
        ask(url, "REVOKE INSERT ON records FROM reader")
        with pytest.raises(StorageError, match="permission denied"):
            store.check()


def test_an_idle_hub_tells_of_a_lost_standby_recovers_and_can_be_stopped(synchronous, tmp_path):
    url, standby = synchronous
    with (
        (tmp_path / "log").open("w") as log,
        ThreadPoolExecutor() as sender,
        HubProcess("--data", tmp_path, "--database", url, log=log) as hub,
    ):
        eventually(lambda: hub.health() == 200)
        standby.stop()
        eventually(lambda: hub.health() == 503)
        sent = sender.submit(send, hub)
        eventually(lambda: "synchronous standby" in (tmp_path / "log").read_text())
        assert not (sent.done() and sent.result())
        standby.start()
        eventually(lambda: hub.health() == 200)
        assert sent.result() or send(hub)
        standby.stop()
        eventually(lambda: ask(url, f"SELECT 1 {WAITING}"))
        hub.process.terminate()
        assert hub.process.wait(20) == 0


def test_a_commit_whose_wait_is_cancelled_is_not_acknowledged(synchronous, models):
    url, standby = synchronous
    with ThreadPoolExecutor() as writer:
        with closing(PostgresStore(url, as_writer=True)) as store:
            town = Town(models, store)
            standby.stop()
            reported = writer.submit(town.report)
            eventually(lambda: ask(url, f"SELECT pg_cancel_backend(pid) {WAITING}"))
            with pytest.raises(StorageError, match="did not confirm"):
                reported.result()
        eventually(lambda: not ask(url, "SELECT 1 FROM pg_locks WHERE locktype = 'advisory'"))
        # The next writer would find the report, and acknowledge a resend without writing.
        next_turn = writer.submit(PostgresStore, url, as_writer=True)
        eventually(lambda: ask(url, f"SELECT 1 {WAITING}"))
        assert not next_turn.done()
        standby.start()
        with closing(next_turn.result()) as store:
            assert len(store.records(Report)) == 1


def test_a_busy_writer_keeps_its_turn_and_checks_take_no_room(postgres, models):
    url = with_a_centre(postgres(), models)
    size = "SELECT pg_total_relation_size('events') + pg_total_relation_size('records')"
    with closing(PostgresStore(url, as_writer=True)) as store:
        before = store.run(size)
        time.sleep(4.5)
        for _ in range(200):
            store.check()
        assert store.run(size) == before


@pytest.mark.parametrize("encoding", ["WIN1252", "LATIN1", "SQL_ASCII", "EUC_JP"])
def test_any_text_is_kept_in_any_encoding(postgres, models, encoding):
    text = "Café ¥ ჩიხი 🚑 \x1aAABANA"
    with closing(PostgresStore(postgres(encoding))) as store, closing(SqliteStore()) as backup:
        town = Town(models, store)
        town.do(PutStation(text, WEST))
        assert store.record(Case, town.open(notes=text)).notes[0].text == text
        assert store.record(Station, text).id == text
        assert [len(store.search(word, 0, 99, 9)) for word in ("É ¥ ჩიხი", "aaban@")] == [1, 0]
        copy_centre(store, backup)
        assert backup.events() == store.events()
        assert backup.record(Station, text)


def test_what_is_already_stored_in_a_narrow_encoding_is_found(postgres, models):
    with closing(PostgresStore(url := postgres("WIN1252"))) as store:
        Town(models, store).do(PutStation("Cafe", WEST))
        ask(url, "UPDATE records SET id = 'Café €' WHERE id = 'Cafe'")
        assert store.record(Station, "Café €")
