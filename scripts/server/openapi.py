"""What the OpenAPI page says. Workers parse the requests, so FastAPI cannot tell their form."""

from typing import Any

import msgspec

from ...data.vroom.request import VroomRequest
from .settings import MEGABYTE, ServiceLimits, VroomOptions

SCHEMAS = "#/components/schemas/{name}"
EXAMPLE = {
    "vehicles": [{"id": 1, "start_index": 0, "end_index": 0}],
    "jobs": [{"id": 1, "location_index": 1}, {"id": 2, "location_index": 2}],
    "matrices": {"car": {"durations": [[0, 600, 900], [600, 0, 400], [800, 400, 0]]}},
}
ANSWERS = {
    "200": "`code` is 0. The answer has a `summary`, the `routes` and the `unassigned` tasks.",
    "400": "`code` is 2, and `error` says what is wrong with the request.",
    "401": "The service needs its token in the `Authorization` header.",
    "408": "The request arrived too slowly.",
    "413": "`code` is 4, and `error` names the limit that the request exceeds.",
    "415": "The request is compressed.",
    "500": "`code` is 1 for an internal error, or 3 if a routing server is missing or failed.",
    "503": "The queue is full. `Retry-After` says when to try again.",
}


class VroomHttpRequest(VroomRequest, kw_only=True):
    """A day to plan, and the options to plan it with."""

    options: VroomOptions | None = None


SOLVE_OPERATION = {
    "requestBody": {
        "required": True,
        "content": {
            "application/json": {
                "schema": {"$ref": SCHEMAS.format(name=VroomHttpRequest.__name__)},
                "example": EXAMPLE,
            }
        },
    },
    "responses": {status: {"description": text} for status, text in ANSWERS.items()},
    "security": [{}, {"token": []}],
}


def add_schemas(document: dict[str, Any]) -> None:
    _, schemas = msgspec.json.schema_components([VroomHttpRequest], ref_template=SCHEMAS)
    token = {"type": "http", "scheme": "bearer"}
    document["components"] = {"schemas": schemas, "securitySchemes": {"token": token}}


def description(limits: ServiceLimits) -> str:
    return (
        "Plans vehicle routes for requests in VROOM's JSON. A request may have "
        f"{limits.body_bytes / MEGABYTE:g} MB, {limits.nesting} levels of nesting, "
        f"{limits.tasks:,} tasks and {limits.vehicles:,} vehicles. It may ask for "
        f"{limits.threads} threads and {limits.seconds} seconds."
    )
