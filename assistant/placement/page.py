"""The chosen sites and their service areas, on a map."""

import colorsys

import numpy as np

from assistant.geography.roads.network import Network
from assistant.pages.page import Page
from assistant.pages.plots.layers import Dots, Layer, Names
from assistant.pages.plots.maps import map_of
from assistant.pages.plots.plot import Plot, draw
from assistant.pages.plots.svg import INK
from assistant.placement.on_roads import Siting

# Turning the hue by this much each time keeps any number of colours apart.
_GOLDEN_TURN = 0.382


def siting_page(siting: Siting, network: Network) -> Page:
    summary = f"The mean drive is {siting.objective:.2f} minutes. "
    summary += f"No choice of sites can beat {siting.lower_bound:.2f}."
    page = Page("Sites and their service areas", summary)
    draw(page, _service_areas(siting, network), height=770)
    page.table(
        ["", "Site", "Position", "Share of demand", ""],
        (
            (number, site.name, site.location, f"{share:.1%}", "fixed" if is_fixed else "new")
            for number, (site, share, is_fixed) in enumerate(
                zip(siting.sites, siting.shares(), siting.is_fixed, strict=True), 1
            )
        ),
    )
    return page


def _service_areas(siting: Siting, network: Network) -> Plot:
    demand = network.origin.offsets_km(siting.points)
    sites = network.origin.offsets_km([site.location for site in siting.sites])
    radii = np.sqrt(2 + 26 * siting.weights / siting.weights.max())
    layers: list[Layer] = [
        Dots(demand[served], colour=_colour(site), radius=radii[served])
        for site in range(len(sites))
        for served in [siting.served_by == site]
    ]
    layers.append(Dots(sites, colour=INK, radius=9, is_hollow=True))
    layers.append(Names(sites, [str(number + 1) for number in range(len(sites))]))
    everything = np.concatenate([network.flat_points, demand, sites])
    low, high = everything.min(axis=0), everything.max(axis=0)
    margin = 0.03 * max((high - low).max(), 1)
    title = "Demand, coloured by the site that serves it"
    return map_of(title, network, low - margin, high + margin, layers)


def _colour(site: int) -> str:
    parts = colorsys.hls_to_rgb((0.6 + site * _GOLDEN_TURN) % 1, 0.6 if site % 2 else 0.4, 0.65)
    return "#" + bytes(round(255 * part) for part in parts).hex()
