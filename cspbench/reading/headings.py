"""Every heading that we know, and what it says of its column."""

import re
import unicodedata
from functools import lru_cache

_HOME = (
    "home|house|household|address|customer|client|resident|pupil|student|patient|tract|building"
    "|demand"
)
_STOP = "(?:bus)?stop|station|facility|facilities|store|shop|candidate|site|hub|depot"
_PLACE = f"{_STOP}|{_HOME}|place|location|school|parcel|town|city"
_KIND = r"(?:e?s)?(?:[ofv]?id|name|label|code|no|number|index|node|vertex|points?|set|list)*\d*"
_AROUND = "(?:coord(?:inate)?|pos)?"
_UNITS = {
    "m": "m|met(?:er|re|ro)s?",
    "km": "kms?|kilomet(?:er|re|ro)s?",
    "ft": "ft|feet",
    "mi": "mi|miles?",
    "s": "s|secs?|seconds?",
    "min": "mins?|minutes?",
    "h": "h|hrs?|hours?",
}
_IN_A_UNIT = f"(?:in)?(?:{'|'.join(_UNITS.values())})?"

_HEADINGS = {
    # Labels, the surest first.
    "id": "(?:node|vertex|point)?id",
    "place id": f"(?:{_PLACE})id|id(?:{_PLACE})",
    "name": "name|label|node|vertex",
    "other id": "(?:object|geo|[fgou]|uu)id",
    "code": ".*(?<!gr)(?<!centro)id|.*code|no|nr|number",
    "other name": ".*(?:name|label)|title|site|stop|place|location|town|city|customer|address",
    # Coordinates, by their plain names.
    "x": f"{_AROUND}x{_AROUND}|easting",
    "y": f"{_AROUND}y{_AROUND}|northing",
    "z": f"{_AROUND}z{_AROUND}",
    "lat": "lat|latitude",
    "lon": "lon|long|lng|longitude",
    "geometry": "wkt|geometry|geom|wktgeom|thegeom|geometrywkt",
    "system": "crs|srs|srid|epsg",
    "unit": "crs|srs|srid|epsg|datum|geodeticdatum|units?",
    "location type": "locationt(?:ype)?",  # A shapefile cuts it to ten letters.
    # Sites.
    "visit": "visit",
    "required": "(?:is|visit)?(?:required|mandatory|compulsory|obligatory|must)"
    "(?:visit|stop|bevisited)?|optional",
    "depot": "(?:is)?depot",
    "demand": "demands?",
    "visit_cost": f"(?:visit|visiting|stop)costs?{_IN_A_UNIT}",
    "weight": "weights?|population|people|scores?",
    "radius": f"(?:(?:max|walk|walking)*radius|max(?:imum)?walk(?:ing)?(?:dist(?:ance)?|time)?"
    f"|walk(?:ing)?limit){_IN_A_UNIT}",
    "near visit_cost": f"(?:(?:visit|stop)(?:time|duration)|dwell(?:time)?){_IN_A_UNIT}",
    "near radius": f".*(?:radius|max.*(?:dist|walk)|(?:dist|walk).*(?:max|limit)).*"
    f"|reach{_IN_A_UNIT}",
    "no weight": "crs|srs|srid|epsg|zip|plz|.*phone.*|house(?:no|number)|uprn",
    "no code": "number|[a-z]+[av]id",
    "people": ".*(?:weight|pop|people|persons|residents|inhabitants|households|pupils|students).*",
    # The ends of pairs, and what else their rows have.
    "homes": f"(?:from|to)?(?:{_HOME}){_KIND}",
    "stops": f"(?:from|to)?(?:{_STOP}){_KIND}",
    "vertex": f"(?:vertex|node|name|label|point|place){_KIND}",
    "covers": f"(?:cover|covered|serves|served|reaches|neighbou?r|nearest|near|nn){_KIND}",
    "covered_by": r"\w*(?:covere?d?|served|reached)(?:by|from)\w*|\w+edby|by|covering|coverers?"
    r"|servers?|providers?|suppliers?|assignedto|\w*(?:reach|range)of|\w+(?:able|ible)from"
    r"|\w+t(?:von|durch)",
    "times": ".*(?:time|duration|zeit|dauer|duree|tiempo|tijd).*",
    "distances": ".*(?:dist|length|entfernung|afstand).*",
    "cost": ".*(?:cost|weight|impedance|value|freq).*|[cdtw](?:ij)?",
    "no cost": ".*(?:id|rank|index|lat|lon|lng|itude)|no|nr|x|y|(?:shape|start|depart|arriv).*|",
    "one_way": "(?:is)?oneway|einbahn.*",
    "two_way": "(?:is)?(?:twoway|bidirectional|bothways)|direction",
    "remark": ".*(?:radius|count|size|rank).*|index|unnamed0|row|no|nr|fid|objectid|k|notes?"
    "|comments?|remarks?",
    # Sheets and layers.
    "stops sheet": "(?:bus)?stops",
    "homes sheet": "homes|households|addresses",
    "travel sheet": "(?:travel|drive|driving)(?:times?)?",
    "reach sheet": "reach|(?:walks?|walking)(?:distances?)?",
}

LABEL_KINDS = ("id", "place id", "name", "other id", "code", "other name")

ENDS = (
    (
        "from|origins?|origen|origine|orig|sources?|src|input|in|von|van|o",
        "to|destinations?|destino|dest|dst|targets?|tgt|near|nach|naar|d",
    ),
    ("start|depart|partenza|origem|from", "end|ziel|arrivee|arrivo|destino|destination|to"),
    ("i", "j"),
    ("u", "v"),
    ("(?:var|item)?1", "(?:var|item)?2"),
    ("level0", "level1"),
    ("row", "col(?:umn)?"),
    ("index", "variable"),
)
"""The words that go together for the start and the end of a pair, beside `END_KINDS`."""

END_KINDS = f"(?:[ofv]?id|name|label|node|vertex|point|zone|index|code|no|{_PLACE})*"

NOT_VISITED = (
    "(?:is)?(?:not(?:required|mandatory)|(?:never|donot|dont|no|cannot)visit|never|excluded?"
    "|forbidden|barred|skip|avoid)"
)
"""Headings of yes and no that are near ours. They are cells too, so they mark no header."""

# The words below stand among others in a heading.
FORWARD = "forward|fwd|ab|ft|there"
BACKWARD = "reversed?|rev|back|backwards?|bwd|return|inverse|opposite|ba|tf|rue?ckweg|retour"
DEGREES = "°|deg|degrees?|grad|dd|wgs|4326"
BESIDE_AN_AXIS = (
    "[ck]oord(?:s|inat[ea]n?s?|inaat|onnees?|enadas?)?|co?o?r?d?|ord(?:inate)?|pos(?:ition)?|point"
    "|pt|cent(?:er|re|roid)|inside|loc(?:ation)?|geo(?:m|metry)?|shape|st|map|gps|grid|utm|rd|gk"
    r"|lv|bng|osgb|etrs|epsg|proj(?:ected)?|stop|site|node|axis|value|wert|in|k?m|met(?:er|re)s|ft"
    "|display|mean|wgs"
)
AXES = {
    "lat": r"\w*latt?itud(?:e|ine)?|(?:gps|geo|stop|site|intpt|dec|[xy])?lat(?:dd|deg)?"
    "|breite(?:ngrad)?|breedtegraad|широта|纬度|緯度",
    "lon": r"\w*longt?itud(?:e|ine)?|(?:gps|geo|stop|site|intpt|dec|x)?(?:long?|lng)(?:dd|deg)?"
    "|lae?nge(?:ngrad)?|lengtegraad|долгота|经度|経度",
    "x": f"(?:{BESIDE_AN_AXIS})?x(?:{BESIDE_AN_AXIS})?|east(?:ings?)?|rechtswert|utme",
    "y": f"(?:{BESIDE_AN_AXIS})?y(?:{BESIDE_AN_AXIS})?|north(?:ings?)?|hochwert|utmn",
    "z": f"(?:{BESIDE_AN_AXIS})?z(?:{BESIDE_AN_AXIS})?",
}
TIME_UNITS = ("s", "min", "h")

_LONGEST = 200
_WORD = re.compile(r"[^\W\d_]+|\d+|°")
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")


def heads(heading: str, *kinds: str) -> bool:
    """Say whether this is a heading of any of these kinds."""
    return any(re.fullmatch(_HEADINGS[kind], bare(heading)) for kind in kinds)


def columns_headed(headings: list[str], *kinds: str) -> list[int]:
    return [column for column, heading in enumerate(headings) if heads(heading, *kinds)]


@lru_cache(maxsize=1024)
def is_known(heading: str) -> bool:
    patterns = (*AXES.values(), *ENDS[0], *_UNITS.values())
    is_a_word = any(re.fullmatch(one, word) for word in words_of(heading) for one in patterns)
    return bool(bare(heading)) and (is_a_word or heads(heading, *_HEADINGS))


@lru_cache(maxsize=1024)
def bare(heading: str) -> str:
    """Return a heading without its unit in brackets, its spaces and its punctuation."""
    return "".join(words_of(re.split(r"[(\[]", heading)[0])).replace("°", "")


def words_of(heading: str) -> list[str]:
    """Split stop_lat, decimalLatitude or X (m) into words, without accents."""
    letters = unicodedata.normalize("NFD", _HUMP.sub(" ", heading[:_LONGEST]))
    return _WORD.findall(re.sub("[\u0300-\u036f]", "", letters).casefold())


def label_rank(heading: str) -> int | None:
    """Return the place in `LABEL_KINDS`. Unlike osm_id, "paid" only happens to end so."""
    kind = next((kind for kind in LABEL_KINDS if heads(heading, kind)), None)
    if kind == "code" and words_of(heading)[-1:] == ["id"]:
        kind = "other id"
    return None if kind is None else LABEL_KINDS.index(kind)


def unit_of(heading: str) -> str:
    """Go by the last word, or by one that is spelled out. A rate, such as km/h, has none."""
    words = words_of(heading)
    telling = [word for word in words[:-1] if len(word) > 3 or word in ("km", "mi")] + words[-1:]
    units = {unit for unit in _UNITS for word in telling if re.fullmatch(_UNITS[unit], word)}
    unit = units.pop() if len(units) == 1 and "per" not in words else ""
    if unit == "m" and heads(heading, "times"):
        return "min"
    return "" if words[-1:] == ["min"] and heads(heading, "distances") else unit


def measure_of(heading: str) -> str | None:
    """Return "times" or "distances", if the heading says which."""
    if unit := unit_of(heading):
        return "times" if unit in TIME_UNITS else "distances"
    return next((kind for kind in ("times", "distances") if heads(heading, kind)), None)


def names_money(heading: str) -> bool:
    return bool(re.search(r"[€$£¥]|\b(?:eur|euros?|usd|dollars?|gbp|chf)\b", heading.casefold()))


def is_cost(heading: str) -> bool:
    return bool(measure_of(heading)) or heads(heading, "cost")


def layer_of(heading: str) -> str | None:
    """Return "homes" or "stops" for the like of home or to_stop_id."""
    return next((kind for kind in ("homes", "stops") if heads(heading, kind)), None)
