"""Finding places in a small county: Ashby, and Bexley ten kilometres to the east."""

import pytest

from assistant.domain.places import Precision
from assistant.geography.addresses.directory import Directory
from assistant.geography.addresses.finder import Finder
from assistant.geography.sources.content import (
    Address,
    HouseRange,
    Landmark,
    MapContent,
    Street,
    Town,
)
from tests.benchmarks import addresses
from tests.support import east, grid_region


def street(names, *stops, first=None, town=""):
    """With `first`, that hundred's odd numbers are on the left and its even ones on the right."""
    sides = (HouseRange(first + 1, first + 99), HouseRange(first, first + 98)) if first else ()
    return Street(tuple(names.split("|")), [east(*stop) for stop in stops], *sides, town=town)


@pytest.fixture(scope="module")
def finder():
    content = MapContent(
        streets=[
            street("Main Street|US 14", (0, 0), (0.2, 0), first=100),
            street("Main Street|US 14", (0.2, 0), (0.4, 0), first=200),
            street("MAIN ST", (10, 0), (10.2, 0), first=100),
            street("03RD ST", (0.2, 0), (0.2, 0.2), first=500),
            street("3rd Avenue", (2, 0), (2, 0.2), first=500),
            street("O'Farrell Boulevard", (0, 0.2), (0.2, 0.2), first=400),
            street("Saint Anne Terrace", (0, 1), (0.2, 1), first=100),
            street("Twenty-First Street", (0.4, 0), (0.4, 0.2), first=100),
            street("I 90", (0.39, -1), (0.39, -0.01), (0.39, 1)),
            street("Broadway", (1, 1), (1, 1.2)),
            street("West 42nd Street", (0.8, 1), (1, 1)),
            street("Broadway", (10, 1), (10, 1.2)),
            street("42nd Street", (9.8, 1), (10, 1)),
            street("Martin Luther King Jr Drive", (0.2, 0.2), (0.2, 0.6), first=100),
            street("Mill Lane", (0, 3), (0.2, 3), first=100),
            street("Mill Lane", (10, 3), (10.2, 3)),
            street("Большая Садовая улица|Bolshaya Sadovaya Street", (3, 3), (3.4, 3)),
        ],
        addresses=[
            Address("2", "Mühlenstraße", east(0, 2), "Ashby", "52062"),
            Address("10", "Mühlenstraße", east(0.1, 2), "Ashby", "52062"),
            Address("10a", "Mühlenstraße", east(0.3, 2), "Ashby", "52062"),
            Address("7", "Mühlenstraße", east(0.3, 2.1), "Ashby", "52062"),
            Address("12 к1", "Большая Садовая улица", east(3, 3.02)),
            Address("12 к2", "Большая Садовая улица", east(3.3, 3.02)),
        ],
        landmarks=[Landmark(("Lincoln High School", "LHS"), "school", east(1, 2))],
        towns=[Town(("Ashby",), east(0)), Town(("Bexley",), east(10))],
    )
    return Finder(Directory.from_bytes(Directory.build(content, grid_region().network).packed))


@pytest.mark.parametrize(
    ("typed", "where", "precision"),
    [
        ("250 Main St", (0.3, -0.012), "interpolated"),
        ("249 main", (0.3, 0.012), "interpolated"),
        ("0250 MAIN STREET, Ashby, SD 57501, USA", (0.3, -0.012), "interpolated"),
        ("150 Main St Bexley", (10.1, -0.012), "interpolated"),
        ("250 Main St, Ashby, South Dakota", (0.3, -0.012), "interpolated"),
        ("Two Mühlenstr.", (0, 2), "address"),
        ("Main St 250", (0.3, -0.012), "interpolated"),
        ("250-252 US Hwy 14", (0.3, -0.012), "interpolated"),
        ("550 Third Street", (0.212, 0.1), "interpolated"),
        ("550 3 AV", (2.012, 0.1), "interpolated"),
        ("150 21st St", (0.412, 0.1), "interpolated"),
        ("450 OFARRELL BL", (0.1, 0.188), "interpolated"),
        ("450 O’Farerll Blvd", (0.1, 0.188), "interpolated"),
        ("150 St Anne TR", (0.1, 0.988), "interpolated"),
        ("200 block of Main St", (0.3, 0), "block"),
        ("03RD ST/MAIN ST", (0.2, 0), "junction"),
        ("corner of main and third", (0.2, 0), "junction"),
        ("3 St and Main", (0.2, 0), "junction"),
        ("US-14 @ 21st", (0.4, 0), "junction"),
        ("42nd & Broadway, Bexley", (10, 1), "junction"),
        ("Mühlenstr. 10", (0.1, 2), "address"),
        ("muehlen strasse 10 A, 52062 Ashby", (0.3, 2), "address"),
        ("Muhlenstr.6", (0.05, 2), "interpolated"),
        ("ул. Б. Садовая, д. 12, корп. 2, кв. 5", (3.3, 3.02), "address"),
        ("садовая большая 12к1", (3, 3.02), "address"),
        ("Bolshaya Sadovaya 12 k2", (3.3, 3.02), "address"),
        ("lhs", (1, 2), "landmark"),
    ],
)
def test_a_place_is_found_however_it_is_typed(finder, typed, where, precision):
    (best, *_), sure, _ = finder.find(typed)
    assert best.location.km_to(east(*where)) < 0.005
    assert (best.precision, sure) == (precision, True)


@pytest.mark.parametrize(
    "typed", ["150 Main St", "42nd and Broadway", "Broadway / 42nd St", "550 3rd", "150 Mill Ln"]
)
def test_two_places_with_one_name_are_both_offered_and_neither_is_sure(finder, typed):
    (first, second, *_), sure, _ = finder.find(typed, near=east(10))
    assert not sure
    assert first.location.km_to(second.location) > 1
    assert (first.name, first.context) != (second.name, second.context)


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("ofarrell", "O'Farrell Boulevard"),
        ("450 O'Far", "450 O'Farrell Boulevard"),
        ("Main St between 3rd and 21st", "Main Street / 03RD ST"),
        ("250 Maid St", "250 Main Street"),
        ("250 Main Ave", "250 Main Street"),
        ("250 Main St, Bexley", "250 Main Street"),
        ("250 Main St, Faraway", "250 Main Street"),
        ("Joe's Diner, 250 Main St", "250 Main Street"),
        ("9000 O'Farrell Blvd", "O'Farrell Boulevard"),
        ("Interstate 90 at 21st St", "I 90 / Twenty-First Street"),
        ("3rd main", "03RD ST / Main Street"),
        ("Mühlenstr. 10, 99999", "10 Mühlenstraße"),
        ("lincoln hi", "Lincoln High School"),
        ("bexley", "Bexley"),
        ("MLK", "Martin Luther King Jr Drive"),
        ("150 MLK Jr Dr", "150 Martin Luther King Jr Drive"),
        ("mlk and ofarrell", "Martin Luther King Jr Drive / O'Farrell Boulevard"),
    ],
)
def test_a_guess_is_offered_but_is_not_sure(finder, typed, name):
    matches, sure, _ = finder.find(typed)
    assert not sure
    assert matches[0].name == name


@pytest.fixture(scope="module")
def townless():
    """A map like the Census's, with postcodes but no towns."""
    postcodes = {
        "57501": [
            street("Market Street", (0, 0), (0.2, 0), first=100),
            street("Vine Avenue", (0, 0), (0, 0.4), first=100),
            street("South Vine Avenue", (0, 0), (0, -0.4), first=100),
            street("East Elm Street", (0, 1), (0.2, 1), first=100),
            street("Oak Street", (0, 2), (0.4, 2), first=100),
            street("North Oak Street", (0, 2), (0, 2.4), first=100),
            street("South Oak Street", (0, 2), (0, 1.6), first=100),
            street("I-90 Eastbound", (0.2, -1), (0.2, 0)),
            street("State Hwy 37", (0.2, 1), (0.2, 1.5)),
        ],
        "57502": [street("Pine Street", (0.3, 0), (0.5, 0))],
        "57509": [street("Fir Street", (9, 0), (9.2, 0)), street("Yew Street", (9, 1), (9.2, 1))],
    }
    streets = [each._replace(postcode=code) for code, own in postcodes.items() for each in own]
    streets.append(street("Yew Street", (0, 5), (0.2, 5))._replace(postcode="57509"))
    return Finder(Directory.build(MapContent(streets=streets), grid_region().network))


@pytest.mark.parametrize(
    ("typed", "name", "sure"),
    [
        ("150 Market St, Faraway", "150 Market Street", False),
        ("150 Market St Ext", "150 Market Street", False),
        ("150 Market St 99999", "150 Market Street", False),
        ("150 Market St, Faraway, SD 99999", "150 Market Street", False),
        ("150 Market St, Ashby, SD 57509", "150 Market Street", False),
        ("150 Market St, Ashby, SD 57501", "150 Market Street", True),
        ("150 Market St 57502", "150 Market Street", True),
        ("150 Vine Ave", "150 Vine Avenue", True),
        ("150 vine", "150 Vine Avenue", True),
        ("150 S Vine", "150 South Vine Avenue", True),
        ("150 W Elm St", "150 East Elm Street", False),
        ("150 Oak St", "150 Oak Street", False),
        ("SD-37 and Elm", "State Hwy 37 / East Elm Street", True),
        ("I-90 at Market", "I-90 Eastbound / Market Street", True),
    ],
)
def test_it_is_sure_only_if_the_map_bears_out_every_word(townless, typed, name, sure):
    found = townless.find(typed)
    assert (found.matches[0].name, found.sure) == (name, sure)


def test_namesakes_with_nothing_else_to_tell_them_apart_say_which_way_they_lie(townless):
    sides = {match.context: match.location for match in townless.find("yew st").matches}
    assert sides["57509, to the east"].longitude > sides["57509, to the west"].longitude


@pytest.mark.parametrize("access", ["Apt 3", "#12B", "3rd floor", "Suite D", "rear", "4D"])
def test_the_flat_is_set_apart(finder, access):
    found = finder.find(f"250 Main St {access}")
    assert (found.matches[0].name, found.sure, found.access) == ("250 Main Street", True, access)


@pytest.mark.parametrize("typed", ["", " , ", "/", "#", "100 block of", "&&", "9" * 500, "(", "\0"])
def test_text_that_names_nothing_finds_nothing(finder, typed):
    assert finder.find(typed)[:2] == ([], False)


def test_the_centres_own_places_need_no_region():
    own = [Landmark(("St Luke's Hospital", "the General"), "hospital", east(1))]
    for typed, sure in (("saint lukes hosp", True), ("general", True), ("st lu", False)):
        found = Finder(None).find(typed, own)
        assert (found.matches[0].location, found.sure) == (east(1), sure)


@pytest.mark.parametrize(
    "typed",
    [
        "44.5, -101.25",
        "(44.5 -101.25)",
        "44.5N 101.25W",
        "W 101.25 N 44.5",
        "44,5; -101,25",
        "44°30'00\"N 101°15'00\"W",
        "N44 30.0 W101 15.0",
        "lon: -101.25 lat: 44.5",
        "geo:44.5,-101.25;u=30",
        "https://maps.example/place/@44.1,-101.1,17z/data=!3d44.5!4d-101.25",
        "https://maps.example/?q=44.5%2C-101.25",
        "https://maps.example/#map=17/44.5/-101.25",
    ],
)
def test_coordinates_are_read_in_the_usual_spellings(typed):
    (match,), sure, _ = Finder(None).find(typed)
    assert (match.location, match.precision, sure) == ((44.5, -101.25), "coordinates", True)


@pytest.mark.parametrize("typed", ["12 14", "95.0, 200.0", "44°70'N 101°15'W", "10 N 5 S", "12-14"])
def test_other_figures_are_not_coordinates(typed):
    assert Finder(None).find(typed).matches == []


def test_coordinates_far_outside_the_region_are_doubted_and_the_lost_minus_is_offered(finder):
    matches, sure, _ = finder.find("44.0 101.0")
    assert ([match.location for match in matches], sure) == ([(44, 101), (44, -101)], False)


def test_a_position_gets_the_nearest_address(finder):
    assert finder.nearest(east(0.1, 2.01)).name == "10 Mühlenstraße"
    beside = finder.nearest(east(0.3, 0.02))
    assert (beside.name, beside.precision) == ("249 Main Street", Precision.INTERPOLATED)
    assert finder.nearest(east(6, 6)) is None


def test_the_map_gets_the_numbers_in_its_view(finder):
    assert {n for n, _ in finder.numbers_in(east(-1, 1.9), east(0.2, 2.2))} == {"2", "10"}


@pytest.mark.parametrize(("typed", "count"), [("main st", 11), ("Street 1 / Avenue 3", 4)])
def test_a_match_stands_for_its_roads(typed, count):
    region = grid_region()
    assert len(region.finder.edges_of(region.finder.find(typed).matches[0], region.roads)) == count


def test_real_addresses_are_found_in_san_francisco(shared):
    _, finder = addresses.mapped(shared / "san-francisco/centrelines.zip")
    assert finder.find("100 Market St, San Francisco, CA").sure
    assert not finder.find("100 Market St, Oakland, CA").sure
    calls = addresses.call_addresses(shared)["citywide"][::12]
    near, _, wrong = addresses.shares(finder, calls)
    assert (near > 95, wrong < 1) == (True, True)
    assert addresses.shares(finder, addresses.with_a_swap(calls))[0] > 90
    assert addresses.shares(finder, addresses.typed_addresses(shared)[::4])[0] > 90


@pytest.mark.parametrize("place", ["liechtenstein", "moscow"])
def test_real_addresses_are_found_as_locals_type_them(shared, place):
    content, finder = addresses.mapped(shared / f"osm/{place}.osm.pbf")
    assert addresses.shares(finder, addresses.as_locals_type(content, 200))[0] > 97
