"""The role that a heading gives its column in a table of stops.

A usual heading counts first, then a usual heading with words such as `customer` before it, and
last a heading that is put together from known words.
"""

from itertools import pairwise

from ...common.units import LENGTH_UNITS, LOAD_UNITS, MASS_UNITS, TIME_UNITS
from .words import (
    ID_WORDS,
    UNIT_WORDS,
    Wording,
    by_heading,
    in_brackets,
    is_switched_off,
    main_words,
    usual_role,
    without_brackets,
    without_unit,
    word_set,
    words_of,
)

HEADINGS = {  # in lower case, without accents, spaces, punctuation or a unit
    "id": "id stopid customerid clientid locationid siteid nodeid orderid no nr number code ref "
    "reference custno customerno customernumber stopno stopnumber node identifier",
    "name": "name stop customer client location site label place shop store stopname customername "
    "clientname locationname sitename nom nombre nome naam kunde cliente",
    "address": "address adresse direccion",
    "type": "type kind role stoptype locationtype",
    "depot": "depot isdepot depotflag iswarehouse ishub",
    "x": "x xcoord xcoordinate coordx coordinatex xpos posx xposition easting",
    "y": "y ycoord ycoordinate coordy coordinatey ypos posy yposition northing",
    "latitude": "lat latitude gpslat gpslatitude latitud latitudine breite breitengrad",
    "longitude": "lon lng long longitude gpslon gpslng gpslongitude longitud longitudine lange "
    "laenge langengrad",
    "lat, lon": "latlon latlng latlong latitudelongitude",
    "lon, lat": "lonlat lnglat longlat longitudelatitude",
    "x, y": "xy",
    "demand": "demand demands quantity qty load weight volume amount units size pallets parcels "
    "packages boxes crates cases items kg orderquantity ordersize delivery deliveryquantity "
    "demande demanda quantite cantidad poids peso menge bedarf gewicht",
    "pickup": "pickup pickups pickupquantity pickupqty pickupamount pickupdemand pickupload return "
    "returns returnquantity backhaul collect collection",
    "deliver to": "deliverto",
    "earliest": "ready readytime earliest earliesttime earlieststart earliestarrival early open "
    "opens opening opentime openingtime start starttime from timefrom twstart twearly twopen "
    "twfrom twbegin windowstart windowopen windowfrom timewindowstart timewindowfrom notbefore "
    "timewindowopen timewindowbegin timewindowearliest twearliest timestart starttw openfrom "
    "starttimewindow earliestdelivery deliveryfrom deliverystart deliverafter openhour",
    "latest": "due duedate duetime latest latesttime lateststart latestarrival late close closes "
    "closing closetime closingtime end endtime to timeto until deadline twend twlate twclose twto "
    "windowend windowclose windowto timewindowend timewindowto notafter timewindowclose "
    "timewindowlatest twlatest timeend endtw openuntil endtimewindow latestdelivery deliveryto "
    "deliveryend deliveryuntil deliverby deliverbefore closehour",
    "window": "window timewindow timewindows tw deliverywindow openinghours timeslot deliveryslot "
    "zeitfenster",
    "service": "service servicetime serviceduration duration stoptime stopduration dwell dwelltime "
    "unloadtime unloadingtime handlingtime unload unloading unloadduration unloadingduration "
    "timeonsite timeatstop",
    "release": "release releasetime releasedate releasedat",
    "done at": "doneat donetime timedone",
    "skills": "skill skills requiredskill requiredskills skillsrequired skillsneeded requires",
    "prize": "prize prizes unservedpenalty droppenalty skippenalty",
    "priority": "priority",
    "from depot": "fromdepot loadingdepot",
    "allowed vehicles": "allowedvehicles",
    "excluded vehicles": "excludedvehicles",
    "capacity": "capacity vehiclecapacity truckcapacity",
    "vehicles": "vehicles numvehicles numberofvehicles fleetsize",
}
ROLE_OF = by_heading(HEADINGS)
RULE_ROLES = list(HEADINGS)[list(HEADINGS).index("demand") :]
PAIR_ROLES = {  # two coordinates in one cell
    "lat, lon": ("latitude", "longitude"),
    "lon, lat": ("longitude", "latitude"),
    "x, y": ("x", "y"),
}
COORDINATE_PAIRS = (("x", "y"), ("latitude", "longitude"))
AXES = ("x", "y", "latitude", "longitude")
NAME_ROLES = ("id", "name", "address")  # the first that a table has is its id
LABEL_ROLES = (*NAME_ROLES, "type")  # any further columns of these are only remarks
WINDOW_ROLES = ("earliest", "latest", "window")
NAMES_IF_NO_OTHER = {("city",), ("town",), ("company",), ("title",)}

# The roles of which a shipment in one row has a second, for its origin
END_ROLES = (*AXES, *PAIR_ROLES, "place", *WINDOW_ROLES, "service")
#: All that `--column` takes. The further roles are found from what a column holds.
STATED_ROLE_OF = (
    ROLE_OF
    | by_heading(
        {"place": "place", "is pickup": "ispickup", "shipment": "shipment", "skip": "skip"}
    )
    | {
        prefix + heading: f"{owner} {role}"
        for prefix, owner in (("origin", "origin"), ("pickup", "origin"), ("depot", "depot"))
        for heading, role in (ROLE_OF | {"place": "place"}).items()
        if role in (END_ROLES if owner == "origin" else (*AXES, *PAIR_ROLES))
    }
)

# Words that say whose value it is, and leave its role as it is: `customer_lat`.
OWNER_WORDS = word_set(
    "customer cust client order stop delivery deliveries site location loc node point place store "
    "shop outlet address destination dest drop off dropoff package parcel shipment job task visit "
    "geo gps coord coordinate position total gross daily num number of estimated est"
)
# Headings that mean something else after such a word: an order's amount is money.
ONLY_ALONE = by_heading(
    {
        "vague": "amount units size items cases delivery from to start end open close late early "
        "ready due duedate until capacity vehicles depot service duration stop location site place "
        "node customer return returns collect collection release requires"
    }
).keys()
OTHER_PLACE_WORDS = word_set("depot warehouse hub pick pickup origin source start end from vehicle")
ORDER_WORDS = word_set(
    "order shipment job consignment invoice ticket waybill awb tracking delivery stop task sale "
    "purchase po so docket booking request work parcel package drop visit call note load auftrag"
)
MEASURE_WORDS = word_set("weight wt wgt mass volume vol cube cubage quantity qty demand load")
PICKUP_WORDS = word_set("pick up pickup return collect collection backhaul")
START_WORDS = word_set("start begin open opening from earliest ready after early")
END_WORDS = word_set("end close closing to until till latest due deadline before by late cutoff")
WINDOW_WORDS = word_set("window tw slot timeslot timewindow")
TIME_WORDS = WINDOW_WORDS | word_set("time hour appointment arrival arrive deliver datetime")
_TIME_FILLERS = (
    OWNER_WORDS
    | UNIT_WORDS
    | TIME_WORDS
    | word_set("at the date local requested required promised allowed receiving business service")
)
_LOAD_FILLERS = (
    OWNER_WORDS
    | MEASURE_WORDS
    | {"consignment"}
    | UNIT_WORDS.difference(TIME_UNITS, LENGTH_UNITS)
    | word_set("net count no cargo freight goods ordered requested required shipping cubic metric")
)
_LOADS = MEASURE_WORDS.union(LOAD_UNITS)
_STAYS = OWNER_WORDS | UNIT_WORDS | word_set("time duration on at per avg average expected")
_WORK = word_set("service svc unload unloading loading load dwell handling turnaround")
_LENGTHS_OF_TIME = frozenset([*TIME_UNITS, "duration"]) - {"day", "days", "d"}
WORDINGS = (
    Wording(
        "earliest", [START_WORDS, TIME_WORDS | word_set("earliest delivery at")], _TIME_FILLERS
    ),
    Wording(
        "latest", [END_WORDS, TIME_WORDS | word_set("latest deadline delivery at")], _TIME_FILLERS
    ),
    Wording("window", [WINDOW_WORDS | {"hours"}], _TIME_FILLERS | {"opening"}),
    Wording("service", [_WORK, _LENGTHS_OF_TIME | {"time"}], _STAYS),
    Wording("service", [word_set("stop visit site job task work"), _LENGTHS_OF_TIME], _STAYS),
    Wording("pickup", [PICKUP_WORDS, _LOADS], _LOAD_FILLERS),
    Wording("demand", [_LOADS], _LOAD_FILLERS),
    Wording("priority", [word_set("priority prio")], OWNER_WORDS | word_set("level class code")),
    Wording("skills", [word_set("skill")], OWNER_WORDS | word_set("required needed need vehicle")),
)


def role_of(heading: str) -> str | None:
    """Return the role of a usual heading, which may end in a unit."""
    inside = ROLE_OF.get("".join(words_of(in_brackets(heading))))
    if inside in PAIR_ROLES and not is_switched_off(heading):
        return inside  # as in `Position (lat, lon)`
    role = usual_role(heading, ROLE_OF)
    is_per_load = role == "service" and is_rate(heading)
    return None if is_per_load or (role and _has_unfit_unit(heading, role)) else role


def prefixed_role_of(heading: str) -> str | None:
    """Return the role of a usual heading with other words before it, such as `ORDER_LATITUDE`."""
    if is_switched_off(heading):
        return None
    words = words_of(without_brackets(heading))
    if words in NAMES_IF_NO_OTHER:
        return "name"
    for count in range(1, len(words)):
        prefix, rest = words[:count], "".join(without_unit(" ".join(words[count:]), ROLE_OF))
        role = ROLE_OF.get(rest)
        if role in ("latitude", "longitude") and OTHER_PLACE_WORDS.isdisjoint(prefix):
            return role
        if role and OWNER_WORDS.issuperset(prefix) and rest not in ONLY_ALONE:
            return role
    return None


def worded_role_of(heading: str) -> str | None:
    """Return the role of a heading that is put together from known words: `slot_opens_at`."""
    words = () if is_switched_off(heading) or is_rate(heading) else main_words(heading)
    return next((wording.role for wording in WORDINGS if wording.fits(words)), None)


def any_role_of(heading: str) -> str | None:
    return role_of(heading) or prefixed_role_of(heading) or worded_role_of(heading)


def is_order_id(heading: str) -> bool:
    """Whether a heading names the id of an order: `Order No`, `Order #`, `consignment_ref`."""
    *owners, last = main_words(heading) or ("",)
    return last in ID_WORDS and bool(owners) and ORDER_WORDS.issuperset(owners[-1:])


def is_rate(heading: str) -> bool:
    """Whether a figure is per unit of load, as in `unloading (min per pallet)`."""
    words = words_of(heading.replace("/", " per "))
    pers = (word for before, word in pairwise(words) if before == "per")
    return any(word in LOAD_UNITS or word in ("unit", "item") for word in pers)


def _has_unfit_unit(heading: str, role: str) -> bool:
    """A vague word with a unit of another kind is something else: `delivery_day`, `stop (min)`."""
    words = without_unit(heading, ROLE_OF)
    rest = words_of(heading)[len(words) :]
    if "".join(words) not in {*ONLY_ALONE, "load", "pickup"} or "3" in rest:
        return False
    if role in (*WINDOW_ROLES, "service", "release", "done at"):
        unfit = (LENGTH_UNITS.keys() | MASS_UNITS.keys()) - TIME_UNITS.keys()
        return not unfit.isdisjoint(rest)
    is_load = role not in LABEL_ROLES and any(word in LOAD_UNITS for word in rest)
    return not is_load and any(word in TIME_UNITS or word in LENGTH_UNITS for word in rest)
