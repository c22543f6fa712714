"""An incident's locations, each a PIDF-LO inside the document. A URL is never fetched."""

from typing import NamedTuple

from assistant.domain.notification import Notification
from assistant.errors import InputError
from assistant.feeds.eido.parts import Part, among, storable
from assistant.feeds.pidf import read_pidf
from assistant.feeds.xml import parse_xml
from assistant.points import Point

# What can stand for the scene, the best first, with the doubt that goes with it.
_SCENES = {
    "CurrentIncident": "",
    "InitialIncident": "",
    "Caller": "The place is the caller's, and the patient may be elsewhere.",
    "Other": "The document does not say that this place is the scene.",
    "RoutingLocation": "The place only routed the call, and may be far from the patient.",
    "TowerLocation": "The place is a cell tower's, and may be far from the patient.",
}
_NOT_SCENES = ("UnitLocation", "Staging", "Investigation")
_KIND = "locationTypeDescriptionRegistryText"


class Place(NamedTuple):
    words: str = ""
    location: Point | None = None
    is_approximate: bool = False
    notes: tuple[str, ...] = ()
    unread: tuple[str, ...] = ()


def scene_of(document: Part) -> Place:
    """The best location that can be read, and word of any better one that cannot."""
    unread: list[str] = []
    found: list[tuple[str, Place]] = []
    for kind, part in _candidates(document):
        if found and kind != found[0][0]:
            break
        place = place_in(part)
        unread += place.unread
        if place.words or place.location:
            found.append((kind, place))
    if not found:
        return Place(unread=tuple(unread))
    (kind, best), *others = found
    # An address and a position may come as two locations of one kind.
    for _, other in others:
        if not (best.words and other.words) and not (best.location and other.location):
            positioned = best if best.location else other
            best = positioned._replace(
                words=best.words or other.words, notes=best.notes + other.notes
            )
    notes = filter(None, (_SCENES[kind], *best.notes))
    is_approximate = best.is_approximate or kind in ("RoutingLocation", "TowerLocation")
    return Place(best.words, best.location, is_approximate, tuple(notes), tuple(unread))


def place_in(part: Part) -> Place:
    told, unread = _read(part.text("locationByValue"))
    if not part.text("locationByValue") and part.text("locationByReferenceUrl"):
        kind = part.text(_KIND) or "no kind"
        unread = (f"A location ({kind}) came only as a link, which is never fetched.",)
    described = part.text("locationDescriptionText")
    words = told.place or described
    junction, crossing = (
        " and ".join(filter(None, (_read(each)[0].place for each in part.texts(name))))
        for name in ("intersectingStreetByValue", "crossStreetByValue")
    )
    notes = (
        told.access and f"Way in: {told.access}",
        described not in words and f"Place described as: {described}",
        junction and f"At the junction with: {junction}",
        crossing and f"Cross street: {crossing}",
        told.is_vague and accuracy_words(told.accuracy_m),
    )
    said = tuple(note for note in notes if isinstance(note, str) and note)
    return Place(words, told.location, told.is_vague, said, unread)


def accuracy_words(metres: float | None) -> str:
    return f"Position good to {metres:.0f} m" if metres else "The position is approximate."


def pidf(entity: str, words: str, location: Point | None, accuracy_m: float | None = None) -> str:
    """A place is kept as one line of text, so it is written whole, as the civic `LOC`."""
    from xml.sax.saxutils import escape, quoteattr

    found = []
    if location:
        position = f"<gml:pos>{location.latitude:.7f} {location.longitude:.7f}</gml:pos>"
        shape = "gs:Circle" if accuracy_m else "gml:Point"
        if accuracy_m:
            position += f'<gs:radius uom="urn:ogc:def:uom:EPSG::9001">{accuracy_m:g}</gs:radius>'
        found.append(f'<{shape} srsName="urn:ogc:def:crs:EPSG::4326">{position}</{shape}>')
    if words:
        text = escape(storable(words))
        found.append(f"<ca:civicAddress><ca:LOC>{text}</ca:LOC></ca:civicAddress>")
    return (
        '<presence xmlns="urn:ietf:params:xml:ns:pidf"'
        ' xmlns:gp="urn:ietf:params:xml:ns:pidf:geopriv10"'
        ' xmlns:ca="urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr"'
        ' xmlns:gml="http://www.opengis.net/gml" xmlns:gs="http://www.opengis.net/pidflo/1.0"'
        f' entity={quoteattr(entity)}><tuple id="place"><status><gp:geopriv>'
        f"<gp:location-info>{''.join(found)}</gp:location-info><gp:usage-rules/>"
        "</gp:geopriv></status></tuple></presence>"
    )


def _candidates(document: Part) -> list[tuple[str, Part]]:
    """By kind, and then those that the incident itself names."""
    locations = document.parts("locationComponent")
    named = document.part("incidentComponent").named_by("locationReference", locations)
    of_units = [
        location
        for unit in document.parts("emergencyResourceComponent")
        for reference in ("unitLocationReference", "unitDestinationReference")
        for location in unit.named_by(reference, locations)
    ]
    found = []
    for part in locations:
        kind = among((*_SCENES, *_NOT_SCENES), part.text(_KIND)) or "Other"
        if kind == "Other" and part in named:
            kind = "InitialIncident"
        if kind in _SCENES and not (kind == "Other" and part in of_units):
            found.append((kind, part))
    return sorted(found, key=lambda each: ([*_SCENES].index(each[0]), each[1] not in named))


def _read(xml: str) -> tuple[Notification, tuple[str, ...]]:
    nothing = Notification("PIDF-LO")
    if not xml:
        return nothing, ()
    try:
        told = read_pidf(parse_xml(xml))
    except InputError as error:
        return nothing, (f"A location cannot be read. {error}",)
    if told.place or told.location:
        return told, ()
    return nothing, ("A location has no address, and no position that can be used.",)
