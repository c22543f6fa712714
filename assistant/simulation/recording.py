"""A call history made ready to replay.

It is read in a process of its own, so that the console never holds pandas or the whole table.
"""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

from assistant.advice.posting.demand import Demand
from assistant.centre.commands.setup import PutAll
from assistant.geography.region import Region
from assistant.simulation.script import ScriptedCall
from assistant.tables.options import ReadOptions


class Recording(NamedTuple):
    description: str
    timezone: str
    calls: list[ScriptedCall]
    resources: PutAll
    demand: Demand | None


def read_recording(
    path: Path, mapping: Path | None, options: ReadOptions | None, region: Path | None
) -> Recording:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as reader:
        return reader.submit(_read, path, mapping, options, region).result()


def _read(
    path: Path, mapping: Path | None, options: ReadOptions | None, region_folder: Path | None
) -> Recording:
    from assistant.centre.past.calls import read_history
    from assistant.simulation.fleet import demand_of, invented_resources, posted_fleet, units_for
    from assistant.simulation.recorded import one_row_per_call, recorded_calls

    region = Region.read(region_folder) if region_folder else None
    history = read_history([path], mapping, options, region=region)
    calls = one_row_per_call(history)
    if region:
        demand = demand_of(calls, history.timezone, region)
        resources = posted_fleet(region, demand, units_for(calls))
    else:
        demand, resources = None, invented_resources(calls)
    script = list(recorded_calls(calls))
    return Recording(history.description, history.timezone, script, resources, demand)
