"""Choosing sites."""

from pathlib import Path
from typing import Any

import click
import numpy as np

from assistant.cli.shared import (
    FILE,
    json_option,
    mapping_option,
    print_json,
    region_option,
    table_options,
)
from assistant.tables.options import ReadOptions


@click.command()
@click.option("--orlib", type=FILE, help="An instance in the OR-Library's format.")
@region_option
@click.option("--demand", type=FILE, help="Past incidents or calls, with positions.")
@click.option(
    "--sites", "-p", type=click.IntRange(0), help="How many sites to add to the fixed ones."
)
@click.option(
    "--candidates", type=FILE, help="The places to choose from. Default: any road segment."
)
@click.option("--fixed", type=FILE, help="Places that are sites whatever happens.")
@click.option("--keep-stations", is_flag=True, help="Fix the region's stations.")
@click.option(
    "--balance", type=click.FloatRange(0, 10), help="Use greedy-add with this balance factor."
)
@click.option(
    "--time-limit", type=click.FloatRange(0.1), default=20, show_default=True, help="Seconds."
)
@click.option(
    "--report", type=click.Path(dir_okay=False, path_type=Path), help="An HTML map to write."
)
@mapping_option
@json_option
@table_options
def place(orlib: Path | None, as_json: bool, **asked: Any) -> None:
    """Choose the sites that make the mean drive least, and say how close to optimal they are."""
    from assistant.placement.p_median import gap_of

    if orlib:
        result = _instance(orlib, asked["sites"], asked["balance"], asked["time_limit"])
    elif asked["region"] and asked["demand"] and asked["sites"] is not None:
        result = _on_roads(**asked)
    else:
        raise click.UsageError("Give --orlib, or else --region, --demand and --sites.")
    gap = gap_of(result["objective"], result["lower_bound"])
    if as_json:
        print_json(result | {"gap": gap})
        return
    click.echo(f"Objective {result['objective']:.6g}, at most {gap:.2%} from the optimum.")
    for site in result["sites"]:
        line = "{name}: {latitude:.5f}, {longitude:.5f}, serving {share:.1%}"
        click.echo(site if orlib else line.format(**site) + (" (fixed)" if site["fixed"] else ""))


def _instance(
    path: Path, sites: int | None, balance: float | None, seconds: float
) -> dict[str, Any]:
    from assistant.placement.balanced import balanced_greedy
    from assistant.placement.local_search import total
    from assistant.placement.orlib import read_orlib
    from assistant.placement.p_median import solve

    distances, count = read_orlib(path)
    chosen, _, bound = solve(distances, count := count if sites is None else sites, seconds=seconds)
    if balance is not None:
        chosen = balanced_greedy(distances, np.ones(len(distances)), count, balance)
    return {
        "objective": total(distances, chosen),
        "lower_bound": bound,
        "sites": [site + 1 for site in chosen],
    }


def _on_roads(
    region: Path,
    demand: Path,
    sites: int,
    candidates: Path | None,
    fixed: Path | None,
    keep_stations: bool,
    balance: float | None,
    time_limit: float,
    report: Path | None,
    mapping: Path | None,
    options: ReadOptions,
) -> dict[str, Any]:
    from assistant.centre.past.incidents import read_incidents
    from assistant.geography.region import Region
    from assistant.geography.sources.place_files import read_stations
    from assistant.placement.on_roads import Site, choose_sites, demand_by_segment, segment_sites

    def listed(path: Path | None) -> list[Site]:
        return (
            [Site(each.id, each.location) for each in read_stations(path, options)] if path else []
        )

    area = Region.read(region)
    points = (
        read_incidents(demand, mapping, options, region=area)
        .rows[["latitude", "longitude"]]
        .dropna()
    )
    siting = choose_sites(
        area.roads,
        demand_by_segment(area.roads, points.to_numpy(), np.ones(len(points))),
        [*listed(fixed), *(Site(s.id, s.location) for s in area.card.stations if keep_stations)],
        listed(candidates) or segment_sites(area.roads, range(area.network.edge_count)),
        sites,
        balance,
        time_limit,
    )
    if report:
        from assistant.placement.page import siting_page

        siting_page(siting, area.network).save(report)
    rows = zip(siting.sites, siting.shares().tolist(), siting.is_fixed, strict=True)
    return {
        "objective": siting.objective,
        "lower_bound": siting.lower_bound,
        "with_fixed_only": siting.with_fixed_only,
        "sites": [
            {"name": s.name, **s.location._asdict(), "share": share, "fixed": kept}
            for s, share, kept in rows
        ],
    }
