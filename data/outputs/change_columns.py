"""The table of what a new plan changes, for the terminal, the report and the workbook."""

from collections.abc import Sequence

from .change_rows import Assignment, ChangeRow
from .overview import TableColumn
from .quantities import Kind


def change_columns(rows: Sequence[ChangeRow]) -> list[TableColumn]:
    """Columns that are empty in every row are left out."""
    has_trips = any(place.trip > 1 for row in rows for place in row[2:4] if place)
    columns = [
        TableColumn("Stop", Kind.TEXT, [row.id for row in rows]),
        TableColumn("Change", Kind.TEXT, [row.change for row in rows]),
        TableColumn("Was on", Kind.TEXT, [_where(row.before, has_trips) for row in rows]),
        TableColumn(
            "Was at", Kind.MOMENT, [row.before.time if row.before else None for row in rows]
        ),
        TableColumn("Now on", Kind.TEXT, [_where(row.after, has_trips) for row in rows]),
        TableColumn("Now at", Kind.MOMENT, [row.after.time if row.after else None for row in rows]),
        TableColumn("Note", Kind.TEXT, [row.note for row in rows]),
    ]
    return [column for column in columns if any(cell not in (None, "") for cell in column.cells)]


def _where(place: Assignment | None, with_trip: bool) -> str:
    if place is None:
        return ""
    crew = ", ".join(dict.fromkeys(filter(None, (place.vehicle, place.driver))))
    route = f"route {place.route}" if isinstance(place.route, int) else place.route
    return route + (f" ({crew})" if crew else "") + (f", trip {place.trip}" if with_trip else "")
