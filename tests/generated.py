"""Made-up files in the layouts of the real ones, with a known signal in them."""

import numpy as np
import pandas as pd


def nhtsa_tables(crashes=700, year=2013, seed=0):
    """Two drivers per crash. Rolling over, and an airbag, make transport far more likely."""
    random, people = np.random.default_rng(seed), 2 * crashes
    numbers = year * 10**8 + np.arange(crashes)
    accident = pd.DataFrame({"CASENUM": numbers, "YEAR": year, "PEDS": 0, "WEIGHT": 100.0})
    for column, low, high in (
        ("HOUR", 0, 23),
        ("DAY_WEEK", 1, 7),
        ("LGT_COND", 1, 3),
        ("PSU", 1, 9),
    ):
        accident[column] = random.integers(low, high + 1, crashes)
    keys = {"CASENUM": np.repeat(numbers, 2), "VEH_NO": np.tile([1, 2], crashes)}
    rolled, airbag = random.random(people) < 0.2, random.random(people) < 0.3
    vehicle = pd.DataFrame(keys).assign(
        VSPD_LIM=random.choice([25, 45, 65, 98], people),
        VTRAFWAY=1,
        BODY_TYP=random.choice([4, 14, 80], people),
        ROLLOVER=rolled.astype(int),
    )
    taken = random.random(people) < 0.05 + 0.55 * rolled + 0.3 * airbag
    person = pd.DataFrame(keys).assign(
        PER_NO=1,
        PER_TYP=1,
        AGE=random.integers(16, 90, people),
        AIR_BAG=np.where(airbag, 1, 20),
        INJ_SEV=3 * taken,
        HOSPITAL=5 * taken,
    )
    return {"accident": accident, "vehicle": vehicle, "person": person}


def write_tables(folder, tables):
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    return folder


def calls(count=900, seed=0):
    """Headers are the field names. Chest pain goes to hospital; a minor injury is soon done."""
    random = np.random.default_rng(seed)
    grave = random.random(count) < 0.5
    received = pd.Timestamp("2025-01-01") + pd.to_timedelta(np.arange(count) * 40, unit="min")
    on_scene = received + pd.Timedelta(minutes=8)
    left = on_scene + pd.to_timedelta(
        (random.gamma(6, np.where(grave, 4, 2)) * 60).round(), unit="s"
    )
    taken = random.random(count) < np.where(grave, 0.9, 0.25)
    return pd.DataFrame(
        {
            "call": [f"{number:05}" for number in range(count)],
            "received": received,
            "on_scene": on_scene,
            "transport": left.where(taken),
            "at_hospital": (left + pd.Timedelta(minutes=12)).where(taken),
            "available": left + pd.to_timedelta(taken * 40, unit="min"),
            "type": np.where(grave, "Chest pain", "Minor injury"),
            "priority": np.where(grave, "high", "low"),
            "age_years": random.integers(1, 95, count),
            "sex": random.choice(["M", "F"], count),
            "caller": [f"555-01{number:02}" for number in random.integers(0, 100, count)],
            "area": random.choice(["North", "South"], count),
            "latitude": (44 + random.normal(0, 0.012, count)).round(5),
            "longitude": (-101 + random.normal(0, 0.018, count)).round(5),
        }
    )
