"""The words of addresses. On each line of a table, the other words stand for the first.

Words are written as `spelling.fold` leaves them: in lower case, without accents, й as и.
"""


def _table(text: str) -> dict[str, str]:
    groups = (group.split() for line in text.splitlines() for group in line.split("|"))
    return {word: group[0] for group in groups for word in group}


# Kinds of street in the languages that put the house number first.
NUMBER_FIRST_KINDS = _table("""
    street st str | avenue ave av avn aven | boulevard blvd bl blv bd boul | road rd | drive dr drv
    lane ln la | place pl | court ct crt | terrace ter tr terr tce | alley aly al | way wy
    circle cir cr circ | highway hwy hy hw | parkway pkwy pky pk | freeway fwy | route rte rt
    expressway expy expwy ex | turnpike tpke | plaza plz pz | square sq | trail trl | crescent cres
    close cl | gardens gdns | loop lp | row | walk wk | path | stairway stwy stairs | tunnel tunl
    cove cv | crossing xing | bypass byp | grove gr grv | mews | parade pde | pike | ramp
    rue | chemin ch | impasse imp | quai
""")
KINDS = NUMBER_FIRST_KINDS | _table("""
    street strasse straat | place platz | weg | gasse | allee | ring | damm | ufer | graben
    laan | plein | gracht | via | viale | piazza | corso | calle | avenida avda | paseo | rua
    triq | ulica ul | улица ул вулиця вул | проспект пр просп прт пркт | переулок пер
    бульвар бул бр | площадь пл | шоссе ш | набережная наб | проезд прд | тупик туп | аллея
""")
# These are written joined to the name as often as apart.
JOINED_KINDS = (
    *("strasse", "straat", "str", "weg", "gasse", "platz", "allee", "damm", "ufer", "graben"),
    *("laan", "plein", "gracht"),
)
# What tells the parts of one street apart, and is often left unsaid.
DIRECTIONS = _table("""
    north n nor northbound nb | south s so sou southbound sb
    east e eastbound eb | west w westbound wb | northeast ne | northwest nw
    southeast se | southwest sw
    большая большои большое б бол | малая малыи малое м мал
    верхняя верхнии верх | нижняя нижнии ниж | средняя среднии ср
""")
# A short form with two meanings makes the two one word: St is both Saint and Street.
SYNONYMS = _table("""
    street saint sankt | drive doctor doktor | mount mt | fort ft | point pt | center centre ctr
    junior jr | heights hts | hill hl | hospital hosp | building bldg | professor prof
    академика ак акад | генерала ген
""")
FILLERS = frozenset({"the", "of", "and", "им", "имени"})

_CARDINALS = "one two three four five six seven eight nine ten eleven twelve"
CARDINALS = {word: n for n, word in enumerate(_CARDINALS.split(), 1)}
_ONES = "first second third fourth fifth sixth seventh eighth ninth"
_TEENS = "tenth eleventh twelfth thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth"
_TENS = "twent thirt fort fift sixt sevent eight ninet"
_RUSSIAN = "перв втор трет четверт пят шест седьм восьм девят десят"
TENS = {f"{stem}y": 10 * n for n, stem in enumerate(_TENS.split(), 2)}
ORDINALS = {
    **{word: n for n, word in enumerate(f"{_ONES} {_TEENS} nineteenth".split(), 1)},
    **{f"{stem}ieth": 10 * n for n, stem in enumerate(_TENS.split(), 2)},
    **{
        stem + ending: n
        for n, stem in enumerate(_RUSSIAN.split(), 1)
        for ending in ("ая", "ыи", "ои", "ии", "ья")
    },
}

# The rest are parts of regular expressions.
ROAD_NUMBERS = {
    "i": r"interstate(?: highway| hwy)?|ih",
    "us": r"u ?s(?: highway| hwy| route| rte| rt)?",
    "sr": r"(?:state|st) (?:route|rte|highway|hwy|road|rd)|sh",
    "cr": r"(?:county|co) (?:road|rd|route|highway|hwy)",
    "b": r"bundesstrasse",
    "a": r"autobahn|bab",
}
US_STATES = (
    r"a[klrz]|c[aot]|de|fl|ga|hi|i[adln]|k[sy]|la|m[adeinost]|n[cdehjmvy]|o[hkr]|pa|ri|s[cd]"
    r"|t[nx]|ut|v[at]|w[aivy]"
)
JOINERS = r"and|at|x|und|ecke|et|y|и|угол|near|by|between"
LEAD_INS = (
    r"(?:[ns]/?[ew] )?(?:corner|cnr|junction|intersection)(?: of)?|ecke|kreuzung|угол|перекресток"
    r"|in front of|outside(?: of)?|opposite|near|at"
)
HOUSE_WORDS = r"дом|д|владение|вл|nr|no|hausnummer"
TOWN_WORDS = r"город|г|in"
FLATS = (
    r"apartment|apt|flat|unit|suite|ste|room|rm|space|spc|lot|building|bldg|floor|flr|fl|level"
    r"|stall|wohnung|whg|top|etage|stock|квартира|кв|подъезд|под|этаж|эт|офис|оф|домофон"
)
FLOORS = r"floors?|flr|fl|level|og|stock|etage|этаж|подъезд"
NAMED_FLOORS = r"ground|main|lobby|lower|upper|top|street|first|second|third|fourth|fifth"
WAYS_IN = r"basement|rear|upstairs|downstairs|lobby|penthouse|hinterhaus|erdgeschoss|eg|dg"
DOORS = (
    r"\w*code|pin|combo|combination|door|gate|entry|buzzer|keypad|key ?safe|(?:key|lock) ?box"
    r"|код|домофон"
)
COUNTRIES = r"usa|united states|deutschland|germany|россия|рф"
