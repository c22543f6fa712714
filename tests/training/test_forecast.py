from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import average_precision_score

from assistant.centre.past.incidents import read_incidents
from assistant.centre.queries import MapCoverage
from assistant.tables.options import ReadOptions
from models.library import Models
from models.runtime.manifest import read_manifest
from tests.generated import calls
from tests.support import Town, east, grid_region, run
from training.cli.main import main
from training.compare.candidates import VAZIRIZADE
from training.fitting.binning import binned
from training.forecast.dataset import build_panel
from training.forecast.roads import read_roads
from training.forecast.scoring import quality

SEGMENTS = 30


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """Seven months on one road. Later segments are busier, and rain triples the crashes."""
    folder, random = tmp_path_factory.mktemp("forecast"), np.random.default_rng(0)
    ends = [(100 + n, *east(n / 3), *east((n + 1) / 3), "America/Chicago") for n in range(SEGMENTS)]
    columns = [
        "xd",
        "start_latitude",
        "start_longitude",
        "end_latitude",
        "end_longitude",
        "timezone_name",
    ]
    pd.DataFrame(ends, columns=columns).to_csv(folder / "segments.csv", index=False)
    starts = pd.date_range("2025-01-01", "2025-08-01", freq="4h", inclusive="left")
    wet = random.random(len(starts)) < 0.25
    window, segment = np.nonzero(
        random.random((len(starts), SEGMENTS))
        < np.outer(1 + 2 * wet, np.linspace(0, 0.1, SEGMENTS))
    )
    crashes = pd.DataFrame(
        [east((n + 0.5) / 3, 0.01) for n in segment], columns=["latitude", "longitude"]
    )
    crashes["time_local"] = starts[window] + pd.to_timedelta(
        random.integers(1, 120, len(window)), unit="min"
    )
    crashes.loc[100:2050:50, "time_local"] = crashes["time_local"].dt.normalize()
    crashes.loc[60:62, "latitude"] += 1
    crashes.to_csv(folder / "crashes.csv", index=False)
    local = (starts + pd.Timedelta(hours=3)).tz_localize("America/Chicago")
    weather = pd.DataFrame(
        {"hour_utc": local.tz_convert("UTC"), "weather": np.where(wet, "Light rain", "clear-day")}
    )
    weather[10:].to_csv(folder / "weather.csv", index=False)
    jams = pd.DataFrame(
        {"segment": 100, "time_local": starts, "congestion": np.arange(len(starts))}
    )
    jams.to_csv(folder / "congestion.csv", index=False)
    return folder


def forecast(files, out, *more):
    inputs = (f"--{name}={files / name}.csv" for name in ("crashes", "segments", "weather"))
    return run(main, "forecast", *inputs, "--out", out, "--test-from", "2025-07-22", *more)


@pytest.fixture(scope="module")
def trained(files):
    return forecast(files, files / "models")


def test_the_backtest_covers_every_segment_and_window_and_beats_the_plain_rate(files, trained):
    backtest = pd.read_parquet(files / "models/backtest.parquet")
    assert list(backtest) == ["segment", "window_start", "probability"]
    assert backtest.iloc[0, :2].tolist() == [100, pd.Timestamp("2025-07-22")]
    assert (
        len(backtest) == len(backtest.drop_duplicates(["segment", "window_start"])) == SEGMENTS * 60
    )
    ours = read_manifest(files / "models").models["forecast"].metrics["ours"]
    assert ours["times_own_rate"] > 1.2
    assert ours["forecast_over_actual"] == pytest.approx(1, abs=0.2)


def test_what_cannot_be_used_is_counted(trained):
    for said in (
        "40 at exactly midnight",
        "3 over 100 m",
        "10 of 1,272 windows have no weather",
        "1 daylight-saving",
    ):
        assert said in trained.stderr


def test_nothing_from_a_window_or_after_it_informs_its_features(files):
    roads, options = read_roads(files / "segments.csv", ReadOptions()), ReadOptions()
    whole = read_incidents(files / "crashes.csv", None, options, roads.timezone)
    cut = whole._replace(rows=whole.rows[whole.rows["time"] < "2025-06-10 16:00"])
    panels = [
        build_panel(roads, each, files / "weather.csv", files / "congestion.csv", options, 100)
        for each in (whole, cut)
    ]
    windows = np.arange(panels[1].past.end - 40, panels[1].past.end - 1)
    first, second = (panel.features(*panel.grid(windows)) for panel in panels)
    np.testing.assert_array_equal(first, second)
    assert first[0, 4] == windows[0] - panels[0].past.start - 1


def test_an_installed_forecast_drives_the_live_demand(files, trained, models):
    town = Town(
        replace(models, forecast=Models.load(files / "models").forecast), region=grid_region()
    )
    town.open(at=east(4))

    def demand(weather):
        town.set(weather=weather)
        town.centre.refresh_demand()
        return MapCoverage().answer(town.centre)

    dry, wet = demand("clear"), demand("rain")
    assert dry.source.startswith("forecast model")
    assert dry.points[np.argmax(dry.calls)].km_to(east(10)) < 2.5
    assert sum(wet.calls) > 1.5 * sum(dry.calls)
    town.centre.store.close()


def test_short_histories_of_calls_on_a_regions_roads_fall_back_to_plain_rates(tmp_path):
    grid_region(4, 3).write(tmp_path / "region")
    calls(500).to_csv(tmp_path / "calls.csv", index=False)
    result = run(
        main,
        "forecast",
        "--calls",
        tmp_path / "calls.csv",
        "--region",
        tmp_path / "region",
        "--buffer",
        600,
        "--out",
        tmp_path / "models",
    )
    assert "The forecast is plain rates" in result.stderr
    assert Models.load(tmp_path / "models").forecast.chances(121_000, None).max() > 0.05


def test_every_candidate_is_compared_in_every_variant(files, tmp_path, monkeypatch):
    monkeypatch.setattr("training.forecast.scoring.RESPONDERS", (2,))
    monkeypatch.setattr("training.forecast.scoring.BALANCES", (1,))
    monkeypatch.setattr("training.compare.forecasts._QUIET_ROWS", 2000)
    # With weights, scikit-learn sorts a column once for each of its 255 bins.
    boosted = next(each for each in VAZIRIZADE if each.name == "boosted-trees")
    monkeypatch.setitem(boosted.make.keywords, "max_bins", 16)
    crashes = pd.read_csv(files / "crashes.csv")
    crashes[crashes["time_local"] < "2025-04-04"].to_csv(tmp_path / "to-april.csv", index=False)
    shorter = ("--crashes", tmp_path / "to-april.csv", "--test-from", "2025-03-20")
    result = forecast(files, tmp_path / "models", *shorter, "--compare", 1, "--jobs", 1)
    rows = [line.split() for line in result.stdout.splitlines()]
    for candidate in VAZIRIZADE:
        assert sum(row[0] == candidate.name for row in rows) == 8
    assert "Most unattended" in (tmp_path / "models/forecast-report.html").read_text()


def test_binning_keeps_order_gaps_and_columns_with_few_values():
    rows = np.column_stack([np.geomspace(1, 99, 2000), np.arange(2000) % 7]).astype(np.float32)
    rows[0, 0] = np.nan
    fine, few = binned(rows).T
    assert np.isnan(fine[0])
    assert len(np.unique(fine[1:])) == 255
    assert (np.diff(fine[1:]) >= 0).all()
    np.testing.assert_allclose(fine, rows[:, 0], rtol=0.02)
    np.testing.assert_array_equal(few, rows[:, 1])


def test_average_precision_is_scikit_learns():
    random = np.random.default_rng(0)
    chances = random.integers(0, 20, (50, 40)) / 100
    counts = 1 * (random.random(chances.shape) < chances)
    assert quality(counts, chances)["average_precision"] == pytest.approx(
        average_precision_score(counts.ravel(), chances.ravel())
    )
