"""The role that a heading gives its column in a table with a row for each leg."""

from ...common.units import LENGTH_UNITS, TIME_UNITS
from .places import FIRST_PLACE_WORDS, LAST_PLACE_WORDS, PLACE_WORDS
from .words import (
    ID_WORDS,
    UNIT_WORDS,
    Wording,
    by_heading,
    is_switched_off,
    main_words,
    usual_role,
    word_set,
)

ROLE_OF = by_heading(
    {
        "from": "from fromid fromstop origin originid source inputid",
        "to": "to toid tostop destination destinationid dest target targetid",
        "distance": "distance dist length km kilometres kilometers miles metres meters",
        "time": "time duration traveltime drivingtime drivetime minutes min mins seconds hours",
    }
)
_LABELS = ID_WORDS | PLACE_WORDS | word_set("stop customer name label index idx city zone")
_ON_THE_ROAD = UNIT_WORDS | word_set(
    "road drive driving travel trip leg route transit network total estimated est avg average"
)
_LENGTHS = word_set("distance dist length mileage") | (LENGTH_UNITS.keys() - {"m"})
_TIMES = word_set("time duration") | (TIME_UNITS.keys() - {"m", "d"})
WORDINGS = (
    Wording("from", [FIRST_PLACE_WORDS], _LABELS),
    Wording("to", [LAST_PLACE_WORDS], _LABELS),
    Wording("distance", [_LENGTHS], _ON_THE_ROAD.difference(_TIMES)),
    Wording("time", [_TIMES], _ON_THE_ROAD.difference(_LENGTHS)),
)


def leg_role_of(heading: str) -> str | None:
    if is_switched_off(heading):
        return None
    fitting = (wording.role for wording in WORDINGS if wording.fits(main_words(heading)))
    return usual_role(heading, ROLE_OF) or next(fitting, None)
