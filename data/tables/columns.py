"""What the columns of a table of stops mean, judged by their headings."""

import re
import unicodedata
from typing import NamedTuple

from ..errors import InputError, quoted

HEADINGS = {  # in lower case, without accents, spaces, punctuation or a unit
    "id": "id stopid customerid clientid locationid siteid nodeid orderid no nr number code ref "
    "reference custno customerno customernumber stopno stopnumber node identifier",
    "name": "name stop customer client location site label place shop store stopname customername "
    "clientname locationname sitename nom nombre nome naam kunde cliente",
    "address": "address adresse direccion",
    "kind": "type kind role stoptype locationtype",
    "x": "x xcoord xcoordinate coordx coordinatex xpos posx xposition easting",
    "y": "y ycoord ycoordinate coordy coordinatey ypos posy yposition northing",
    "latitude": "lat latitude gpslat gpslatitude latitud latitudine breite breitengrad",
    "longitude": "lon lng long longitude gpslon gpslng gpslongitude longitud longitudine lange "
    "laenge langengrad",
    "demand": "demand demands quantity qty load weight volume amount units size pallets parcels "
    "packages boxes crates cases items kg orderquantity ordersize delivery deliveryquantity "
    "demande demanda quantite cantidad poids peso menge bedarf gewicht",
    "opens": "ready readytime earliest earliesttime earlieststart earliestarrival early open opens "
    "opening opentime openingtime start starttime from timefrom twstart twearly twopen twfrom "
    "twbegin windowstart windowopen windowfrom timewindowstart timewindowfrom notbefore",
    "closes": "due duedate duetime latest latesttime lateststart latestarrival late close closes "
    "closing closetime closingtime end endtime to timeto until deadline twend twlate twclose twto "
    "windowend windowclose windowto timewindowend timewindowto notafter",
    "window": "window timewindow tw deliverywindow openinghours",
    "service": "service servicetime serviceduration duration stoptime stopduration dwell dwelltime "
    "unloadtime unloadingtime handlingtime",
    "capacity": "capacity vehiclecapacity truckcapacity",
    "vehicles": "vehicles numvehicles numberofvehicles fleetsize",
}
ROLE_OF = {heading: role for role, headings in HEADINGS.items() for heading in headings.split()}
LABEL_ROLES = ("id", "name", "address", "kind")  # any further columns of these are only remarks

MINUTES_PER_UNIT = {
    **dict.fromkeys(("s", "sec", "secs", "seconds"), 1 / 60),
    **dict.fromkeys(("min", "mins", "minutes"), 1.0),
    **dict.fromkeys(("h", "hr", "hrs", "hours"), 60.0),
}
UNIT = re.compile(
    "|".join(MINUTES_PER_UNIT)
    + "|kg|t|lbs?|l|m|km|deg|degrees|dd|wgs|84|units|pallets|pcs|hh|mm|in"
)
REMARK_WORD = re.compile("(note|comment|remark|description|instruction|info)s?")
CONSTRAINT_WORD = re.compile(
    r"(time|window|tw|earliest|latest|deadline|due|ready|open|close|hour|before|after|release|"
    r"start|end|duration|shift|break|slot|wait|service|priority|urgent|optional|mandatory|must|only|"
    r"require(d|ment)?|allowed|forbidden|restrict(ed|ion)|constraint|prize|profit|penalty|skill|"
    r"vehicle|truck|van|driver|fleet|depot|pick|pickup|collect(ion)?|backhaul|linehaul|return|"
    r"pair(ed)?|precedence|predecessor|successor|sequence|capacity|max(imum)?|min(imum)?|limit|"
    r"demand|weight|volume|load|quantity|qty|pallet|height|refrigerat(ed|ion)|chilled|frozen|"
    r"temperature|hazmat|hazardous|(in)?compatib(le|ility)|frequency|z|speed)s?"
)
CALENDAR_WORD = re.compile("(date|day|weekday)s?")
CLOCK_CELL = re.compile(r"\d\d?:\d\d\b")


class Column(NamedTuple):
    heading: str
    cells: list[str]

    @property
    def minutes_per_unit(self) -> float | None:
        """The unit of time that the heading states, as in `Service (h)`."""
        units = (MINUTES_PER_UNIT.get(word) for word in _words(self.heading)[1:])
        return next(filter(None, units), None)


def role_of(heading: str) -> str | None:
    if heading.strip() == "#":
        return "id"
    if heading.lstrip().startswith("#"):
        return None
    words = list(_words(re.sub(r"[(\[][^()\[\]]*[)\]]", " ", heading[:100])))
    while len(words) > 1 and "".join(words) not in ROLE_OF and UNIT.fullmatch(words[-1]):
        words.pop()
    return ROLE_OF.get("".join(words))


def assign_roles(columns: list[Column]) -> dict[str, Column]:
    """Return the columns that matter by role, refusing any that would be a dropped constraint."""
    roles: dict[str, Column] = {}
    for column in columns:
        role = role_of(column.heading)
        if not any(column.cells):
            continue
        if role is None:
            _refuse_constraint(column)
        elif role not in roles or (role == "id" and _words(column.heading) == ("id",)):
            roles[role] = column
        elif role not in LABEL_ROLES:
            raise InputError(
                f"the columns {quoted(roles[role].heading)} and {quoted(column.heading)} both give "
                f"the {role}, and only one is supported; {_how_to_ignore(column)}"
            )
    return roles


def _refuse_constraint(column: Column) -> None:
    words = _words(column.heading)
    if column.heading.lstrip().startswith("#") or any(map(REMARK_WORD.fullmatch, words)):
        return
    values = set(column.cells) - {""}
    if (
        any(map(CONSTRAINT_WORD.fullmatch, (*words, "".join(words))))
        or (len(values) > 1 and any(map(CALENDAR_WORD.fullmatch, words)))
        or all(map(CLOCK_CELL.match, values))
    ):
        raise InputError(
            f"the column {quoted(column.heading)} looks like a constraint, but is not one of those "
            f"supported (demand, earliest, latest, service, capacity); {_how_to_ignore(column)}"
        )


def _how_to_ignore(column: Column) -> str:
    return f"to solve without it, remove it or rename it to {quoted('#' + column.heading)}"


def _words(heading: str) -> tuple[str, ...]:
    """Split `timeWindow_2 (Min)` into time, window, 2, min."""
    plain = "".join(
        character
        for character in unicodedata.normalize("NFKD", heading[:100])
        if not unicodedata.combining(character)
    )
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain)
    return tuple(re.findall(r"[^\W\d_]+|\d+", spaced.casefold()))
