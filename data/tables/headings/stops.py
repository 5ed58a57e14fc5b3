"""The role that a heading gives its column in a table of stops."""

import re
from collections.abc import Mapping

from ...common.units import LENGTH_UNITS, MASS_UNITS, TIME_UNITS
from .words import in_brackets, is_switched_off, without_brackets, words_of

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
    "skills": "skill skills requiredskill requiredskills skillsrequired skillsneeded requires",
    "prize": "prize prizes unservedpenalty droppenalty skippenalty",
    "priority": "priority",
    "capacity": "capacity vehiclecapacity truckcapacity",
    "vehicles": "vehicles numvehicles numberofvehicles fleetsize",
}


def by_heading(headings: Mapping[str, str]) -> dict[str, str]:
    return {heading: role for role, known in headings.items() for heading in known.split()}


ROLE_OF = by_heading(HEADINGS)
PAIR_ROLES = {  # two coordinates in one cell
    "lat, lon": ("latitude", "longitude"),
    "lon, lat": ("longitude", "latitude"),
    "x, y": ("x", "y"),
}
NAME_ROLES = ("id", "name", "address")  # the first that a table has is its id
LABEL_ROLES = (*NAME_ROLES, "type")  # any further columns of these are only remarks
NAMES_IF_NO_OTHER = {("city",), ("town",), ("company",), ("title",)}

# Words that say whose value it is, and leave its role as it is: `customer_lat`.
OWNER_WORD = re.compile(
    "customer|cust|client|order|stop|delivery|deliveries|site|location|loc|node|point|place|store|"
    "shop|outlet|address|destination|dest|drop|off|dropoff|package|parcel|shipment|job|task|visit|"
    "geo|gps|coord|coords|coordinates?|position|total|gross|daily|num|number|of|estimated|est"
)
# Headings that mean something else after such a word: an order's amount is money.
ONLY_ALONE = re.compile(
    "amount|units|size|items|cases|delivery|from|to|start|end|open|close|late|early|ready|due|"
    "duedate|until|capacity|vehicles|depot|service|duration|stop|location|site|place|node|customer|"
    "returns?|collect|collection|release|requires"
)
OTHER_PLACE_WORD = re.compile(
    "depot|warehouse|hub|pick|pickup|origin|source|start|end|from|vehicle"
)
UNIT_WORD = re.compile(
    "|".join([*TIME_UNITS, *LENGTH_UNITS, *MASS_UNITS])
    + "|l|litres|liters|cbm|deg|degrees?|decimal|dd|wgs|84|units|pallets|pcs|boxes|hh|mm|ss|hhmm|"
    "in|utc|unix|epoch|timestamp"
)


def role_of(heading: str, known: Mapping[str, str] = ROLE_OF) -> str | None:
    """Return the role of a known heading, which may end in a unit."""
    if heading.strip() == "#":
        return known.get("id")
    if is_switched_off(heading):
        return None
    if known is ROLE_OF and (inside := known.get("".join(in_brackets(heading)))) in PAIR_ROLES:
        return inside  # as in `Position (lat, lon)`
    return known.get("".join(without_unit(heading, known)))


def prefixed_role_of(heading: str) -> str | None:
    """Return the role of a known heading with other words before it, such as `ORDER_LATITUDE`."""
    if is_switched_off(heading):
        return None
    words = words_of(without_brackets(heading))
    if words in NAMES_IF_NO_OTHER:
        return "name"
    for count in range(1, len(words)):
        prefix, rest = words[:count], "".join(without_unit(" ".join(words[count:])))
        role = ROLE_OF.get(rest)
        if role in ("latitude", "longitude") and not any(map(OTHER_PLACE_WORD.fullmatch, prefix)):
            return role
        if role and all(map(OWNER_WORD.fullmatch, prefix)) and not ONLY_ALONE.fullmatch(rest):
            return role
    return None


def without_unit(heading: str, known: Mapping[str, str] = ROLE_OF) -> list[str]:
    words = list(words_of(without_brackets(heading)))
    if words[-2:] == ["m", "3"]:
        words.pop()
    while len(words) > 1 and "".join(words) not in known and UNIT_WORD.fullmatch(words[-1]):
        words.pop()
    return words
