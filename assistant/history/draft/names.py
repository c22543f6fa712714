"""What a column's title suggests. Patterns run on the title's words, joined by underscores."""

import re

from assistant.history.mapping import AFTER_THE_EVENT
from assistant.tables.table import column_key


def _word(*choices: str) -> str:
    return rf"(?:^|_)(?:{'|'.join(choices)})(?:$|_)"


_HOSPITAL = r"(hosp|dest|facility)"
_LEAVE = r"(left|depart|leav|dprt)"
# Where the unit came from, which is not where the call was.
_BASE = rf"station(?!_(area|district|ground|zone))|permanence|depot|deploy|{_word('base')}"
_ORIGIN = rf"(?=.*(origin|start|from|unit|{_BASE})).*"
_NOT_THE_SCENE = rf"{_HOSPITAL}|{_BASE}|home|residen"
# The first that matches a column of times decides, so the more particular ones go first.
_STAGES = {
    None: r"contact|staged?_|staging|queue|entry|entered|update|modif|edit|export|birth|control"
    rf"|cancel|backup|shift|watch|handover|triage|{_word('dob')}|{_LEAVE}.*{_HOSPITAL}"
    rf"|^(?!.*({_HOSPITAL}|{_LEAVE}|transp|vertrek)).*(patient|{_word('pt')})",
    "at_hospital": rf"(arr|(^|_)at_).*({_HOSPITAL}|transp)|({_HOSPITAL}|transp).*(arr|complete)",
    "transport": rf"transp|convey|to_?{_HOSPITAL}|{_LEAVE}(?!.*(station|base))|{_word('trans')}",
    "available": rf"avail|clear|clos|in_?service|finish|complete|{_word('free', 'clr', 'end')}",
    "en_route": rf"route|mobile|respon|rolling|activation|{_LEAVE}|{_word('enr', 'enrt', 'mob')}",
    "on_scene": rf"scene|arriv|attend|on_?site|{_word('arr', 'arv', 'arvd', 'ons')}",
    "dispatched": r"dispatch|assign|alloc|notif|paged|alarm|mobili[sz]"
    rf"|{_word('disp', 'dsp', 'dispt')}",
    "received": r"receiv|recei?pt|creat|pick_?up|call|incident|open|report|start|rcv|recv",
}
_FIELDS = {
    "date": r"call|incident|event|alarm|receiv|creat|^date$",
    "origin_latitude": rf"{_ORIGIN}{_word('lat', 'latitude')}",
    "origin_longitude": rf"{_ORIGIN}{_word('lon', 'lng', 'longitude')}",
    "latitude": rf"latitud|northing|{_word('lat', 'y', 'y_?co+rd[a-z]*', 'geoy')}",
    "longitude": rf"longitud|easting|{_word('lon', 'lng', 'long', 'x', 'x_?co+rd[a-z]*', 'geox')}",
    "position": r"location|position|coord|point|geom|shape|wkt",
    "place": rf"add?res|street|place|location|block|intersection|{_word('addr', 'loc')}",
    "scene_minutes": r"(spent|scene).*(min|duration)",
    "hospitalized": rf"hospitali[sz]|transport|convey|dispos|outcome|result|{_word('dispo')}",
    "call": r"(call|incident|inc|case|cad|event|run|response|master|mission)"
    r".*(id|no|num|number|nbr|ref)$|^(id|eid|incident|event)$",
    "unit_kind": r"(unit(?!y)|vehicle|vector|resource|apparatus).*(type|kind|class)",
    "unit": r"unit(?!y)|vehicle|call_?sign|brigade|crew|apparatus|resource|squad|radio_name|^unid$"
    r"|v[eé]hicul|^engin$|voertuig|wagen|fahrzeug",
    "caller": r"phone|caller|^number$|^tel",
    "priority": r"priorit|severity|urgen(cy|ce|tie)|acuity|criticality|(event|call|triage)_?level"
    rf"|{_word('pri', 'prio', 'prty')}",
    "code": r"determinant|mpds|(triage|emd|dispatch)_code",
    "type": r"type|complaint|nature|problem|template|reason|categor|symptom|^ty_?cod"
    r"|motif|klacht|stichwort"
    rf"|{_word('typ', 'desc', 'descr', 'description', 'title')}",
    "age_months": r"(^|_)age.*month",
    "age_days": r"(^|_)age.*day",
    "age_years": _word("age"),
    "sex": rf"gender|{_word('sex')}",
    "services": r"services|categories|agencies",
    "police": r"^police(_called|_needed)?$",
    "fire": r"^fire(_called|_needed)?$",
    "hospital": r"hospital|destination",
    "area": r"area|borough|district|neighbou?rhood|region|town|municipal|commune|gemeente"
    rf"|{_word('city', 'cityname', 'twp')}",
    "zone": r"zone|box|beat|zip|post_?code|postal|grid|tract",
}
# What a title with the right word in it may still be about.
_SOMETHING_ELSE = {
    "type": r"unit|vehicle|vector|resource|apparatus|location|place|property|address|street|agency|"
    r"service|source|caller|phone|priorit|severity|record|geo|shift|station|age_|mobili[sz]|plus_code",
    "priority": r"type.*level",
    "unit": r"units|count|number_of|sequence|type|kind|class",
    "caller": r"name|type|source|address|pick",
    "latitude": _NOT_THE_SCENE,
    "longitude": _NOT_THE_SCENE,
    "position": _NOT_THE_SCENE,
    "place": rf"{_NOT_THE_SCENE}|type|census",
    "area": _NOT_THE_SCENE,
    "zone": rf"{_NOT_THE_SCENE}|time_?zone",
    "hospitalized": r"mode|priorit|mile|distance",
}
_FILLED_IN_LATER = re.compile(
    rf"{AFTER_THE_EVENT.pattern}|impression|found|actual|confirm|revised|updated|upgrade|clos"
    r"|clear|action|treat|procedure|medication|protocol_used|transport|convey|hosp|destination"
    r"|abandon|delay|patient.*acuity|(primary|secondary)_(symptom|injur)|injury_(place|cause)"
    rf"|discharge|cancel|stop_code|nfirs|{_word('dispo', 'last', 'current', 'end', 'return')}"
)
_FIRST_RECORDED = re.compile(rf"initial|original|first|dispatch|reported|{_word('init', 'orig')}")
_EMPTY_WORDS = re.compile(r"date|time|stamp|column|field|unnamed")


def words_of(title: str) -> str:
    """`FirstArrive2` becomes `first_arrive_2`."""
    return column_key(re.sub(r"(?<=[a-z])(?=[A-Z\d])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", title))


def stage_named(title: str) -> str | None:
    """The stage of a call that a column of times is named for."""
    words = words_of(title)
    for stage, pattern in _STAGES.items():
        if re.search(pattern, words):
            return stage
        if stage == "available" and re.search(_HOSPITAL, words):
            return "at_hospital"
    return None


def is_side_time(title: str) -> bool:
    """Whether the title names a time that is none of a call's stages."""
    return bool(re.search(_STAGES[None], words_of(title)))


def suggests(title: str, field: str) -> bool:
    words = words_of(title)
    if words == field:
        return True
    is_other = field in _SOMETHING_ELSE and re.search(_SOMETHING_ELSE[field], words)
    return bool(re.search(_FIELDS[field], words)) and not is_other


def is_infant_age(title: str) -> bool:
    return suggests(title, "age_months") or suggests(title, "age_days")


def is_elsewhere(title: str) -> bool:
    """Whether the title is about a station, a hospital or a home."""
    return bool(re.search(_NOT_THE_SCENE, words_of(title)))


def sounds_late(title: str) -> bool:
    return bool(_FILLED_IN_LATER.search(words_of(title)))


def sounds_first(title: str) -> bool:
    return bool(_FIRST_RECORDED.search(words_of(title)))


def is_cryptic(title: str) -> bool:
    """Whether the title has no word long enough to say what it is, or what it is not."""
    if any(suggests(title, field) for field in ("type", "priority", "area", "zone", "sex")):
        return False
    return not re.search(r"[^\W\d_]{5}", _EMPTY_WORDS.sub("_", words_of(title)))


def sounds_timed(title: str) -> bool:
    return bool(re.search(rf"time|date|stamp|{_word('dt', 'tm', 'ts', 'at')}", words_of(title)))
