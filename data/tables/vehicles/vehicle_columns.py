"""Which column of a table of vehicles has which role."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...common.errors import InputError, in_file, listed, quoted
from ..columns.columns import (
    CONSTRAINT_WORD,
    CONTACT_WORD,
    NO,
    REMARK_WORD,
    YES,
    Roles,
    as_argument,
    called,
    given_twice,
    how_to_ignore,
    stated_roles,
    without,
)
from ..columns.load_columns import load_name
from ..headings.stops import by_heading, role_of
from ..headings.words import is_switched_off, words_of
from ..sheets.sheet import (
    TOTAL,
    Column,
    Sheet,
    Source,
    best_header,
    sheet_below,
    sheet_from_dataframe,
)
from ..times.clock import CLOCK

HEADINGS = {  # written as those of the stops
    "name": "name vehicle vehiclename id vehicleid type vehicletype kind label truck van plate "
    "numberplate licenceplate licenseplate registration",
    "count": "count available vehicles numvehicles numberofvehicles numavailable numberavailable "
    "vehiclecount howmany",
    "capacity": "capacity vehiclecapacity truckcapacity payload maxload",
    "start": "start startdepot startsat startlocation depot homedepot home base from",
    "end": "end enddepot endsat endlocation finish to",
    "fixed cost": "fixedcost fixedcosts fixcost costperday costpervehicle dailycost",
    "distance cost": "distancecost unitdistancecost costperdistance costperkm costkm costpermile "
    "costpermi costmile kmcost",
    "time cost": "timecost unittimecost durationcost costperhour costperh costhour costperminute "
    "costpermin hourlycost hourlyrate",
    "earliest": "earliest earlieststart earliestdeparture starttime shiftstart availablefrom",
    "latest": "latest latestend latestreturn endtime shiftend availableuntil availableto",
    "window": "hours workinghours timewindow window",
    "max shift": "maxshift maximumshift longestshift shiftlength maxshiftlength maxduration "
    "shiftduration maxhours maxtime maxworkingtime",
    "max distance": "maxdistance maximumdistance maxkm maxmiles range",
    "max stops": "maxstops maximumstops maxorders maxtasks maxvisits",
    "skills": "skill skills equipment capabilities",
    "reload": "reload reloads reloadat reloaddepot reloaddepots canreload",
}
ROLE_OF = by_heading(HEADINGS)
UNIT_OF = by_heading(  # in a heading written as one word, no unit stands alone
    {
        "km": "costperkm costkm kmcost maxkm",
        "mi": "costpermile costpermi costmile maxmiles",
        "h": "costperhour costperh costhour hourlycost hourlyrate maxhours",
        "min": "costperminute costpermin",
    }
)
PREFIX = "fleet."  # of these roles in --column
UNSUPPORTED_WORD = re.compile("(break|lunch|rest|pause|overtime|balanced?|profile|matrix|trip)s?")
STATE_WORD = re.compile("status|availability|(zone|area|region|territory)s?")
TICKS = {"\N{CHECK MARK}", "\N{HEAVY CHECK MARK}"}
HARMLESS_WORD = re.compile("drivers?|vehicle|truck|van|fleet|model|make|year|colou?r|plate|name")


class VehicleColumns(NamedTuple):
    sheet: Sheet
    title: str
    roles: Roles
    others: list[Column]  # capacities, unless they turn out to be unknown

    def refuse_unknown(self, capacities: Sequence[Column]) -> None:
        """Nearly all that is said of a vehicle is a limit or a cost, so no number is ignored."""
        for column in without(self.others, capacities):
            words = [word for word in words_of(column.heading) if not HARMLESS_WORD.fullmatch(word)]
            if any(map(UNSUPPORTED_WORD.fullmatch, words)):
                fault = "is not supported"
            elif role_of(column.heading) in ("demand", "capacity") or column.stated_as:
                fault = "is a capacity, but the stops have no such load"
            elif words and _may_matter(column, words):
                way_out = as_argument(f"{PREFIX}ROLE={column.heading}")
                fault = (
                    f"is no load of the stops, and none of {', '.join(HEADINGS)}. If it is one, "
                    f"say which with --column {way_out}"
                )
            else:
                continue
            with in_file(self.title):
                raise InputError(
                    f"the column {quoted(column.heading)} {fault}; {how_to_ignore(column)}"
                )


def vehicle_columns(
    source: Source, columns: Mapping[str, str], ignore: Sequence[str]
) -> VehicleColumns:
    """`columns` are the roles that the user stated, without their prefix."""
    with in_file(source.title):
        sheet = _without_total(_sheet(source, columns))
        if not sheet.lines:
            raise InputError("there are no vehicles below the headings")
        ignored = called(sheet.columns, *ignore)
        roles = stated_roles(sheet.columns, columns, ignored, ROLE_OF)
        others, names = [], [roles.pop("name")] if "name" in roles else []
        for column in without(sheet.columns, [*ignored, *names, *roles.values()]):
            role = _role(column)
            if not any(column.cells) or is_switched_off(column.heading):
                continue
            if role == "name":
                names.append(column)
            elif role is None or role == "capacity":
                others.append(column)
            elif role in roles:
                raise given_twice(role, roles[role], column)
            else:
                unit = UNIT_OF.get("".join(words_of(column.heading)), "")
                roles[role] = column._replace(unit_below=f"{unit} {column.unit_below}".strip())
        if names:
            distinct = (name for name in names if len(set(name.cells)) == len(name.cells))
            roles["name"] = next(distinct, names[0])
        others += [roles.pop("capacity")] if "capacity" in roles else []
        sheet.refuse_unread(roles.values())
    return VehicleColumns(sheet, source.title, roles, others)


def _sheet(source: Source, stated: Mapping[str, str]) -> Sheet:
    if not source.is_file:
        return sheet_from_dataframe(source.content)
    own = {words_of(heading): role for role, heading in stated.items()}

    def role(heading: str) -> str | None:
        load = load_name(Column(heading, []))
        is_load = role_of(load) == "demand"
        return (
            own.get(words_of(heading)) or role_of(heading, ROLE_OF) or (load if is_load else None)
        )

    def rank(headings: list[str], separator: str) -> tuple[int, bool]:
        known = len({*map(role, headings)} - {None})
        is_sentence = separator == " " and known < len(headings)
        return min(known, 1) if is_sentence else known, separator != " "

    header, (known, _) = best_header(source.content, rank)
    if not known:
        raise InputError(f"expected a header with some of {listed(list(HEADINGS), 20)}")
    return sheet_below(source.content, header)


def _without_total(sheet: Sheet) -> Sheet:
    last = next((column.cells[-1] for column in sheet.columns if any(column.cells[-1:])), "")
    if not TOTAL.fullmatch(last):
        return sheet
    columns = [column._replace(cells=column.cells[:-1]) for column in sheet.columns]
    return sheet._replace(columns=columns, lines=sheet.lines[:-1])


def _role(column: Column) -> str | None:
    role = role_of(column.heading, ROLE_OF)
    if role in ("start", "end") and all(CLOCK.fullmatch(cell) for cell in column.cells if cell):
        return "earliest" if role == "start" else "latest"
    return role


def _may_matter(column: Column, words: list[str]) -> bool:
    if any(REMARK_WORD.fullmatch(word) or CONTACT_WORD.fullmatch(word) for word in words):
        return False
    has_figures = any(re.match(r"\W?\d", cell) for cell in column.cells)
    cells = {cell.casefold() for cell in column.cells} - {"", "-"}
    is_ticked = bool(cells) and cells <= YES | NO | TICKS
    is_flag = is_ticked or not cells.isdisjoint(("yes", "no", "true", "false"))
    tells_apart = len(set(column.cells)) > 1 and any(map(STATE_WORD.fullmatch, words))
    return has_figures or is_flag or tells_apart or any(map(CONSTRAINT_WORD.fullmatch, words))
