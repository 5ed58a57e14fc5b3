"""Each profile's legs between the places of a day, from its matrices or its routing server."""

from typing import NamedTuple

import numpy as np

from ..common.errors import InputError, quoted
from ..common.notes import Notes
from ..model.geometry import Ints
from .day import VroomDay
from .request import DEFAULT_PER_HOUR, Matrix, VroomMatrices, VroomVehicle
from .routing import CAR_PROFILES, Servers, check_routable, road_tables, server_of

#: Over all profiles, each of which takes several tables with a row and a column for each stop.
MAX_LEGS = 150_000_000


class ProfileLegs(NamedTuple):
    """Tables with a row and a column for each place."""

    durations: Ints
    distances: Ints | None
    costs: Ints | None


def profile_legs(
    day: VroomDay, servers: Servers, notes: Notes, *, geometry: bool = False
) -> dict[str, ProfileLegs]:
    """Return the legs of each profile in use. A server is asked only for what is needed."""
    fleets: dict[str, list[VroomVehicle]] = {}
    for vehicle in day.request.vehicles:
        fleets.setdefault(vehicle.profile, []).append(vehicle)
    _check_size(day, len(fleets))
    given = {profile: _given_matrices(day, profile, len(fleets)) for profile in fleets}
    _warn_of_unused_matrices(day, given, notes)
    wanted = {}
    for profile, vehicles in fleets.items():
        _check_costs(profile, given[profile], vehicles, notes)
        wanted[profile] = _missing(day, servers, given[profile], vehicles, notes, geometry)
        if need := ("road shapes" if geometry else wanted[profile]):
            check_routable(servers, profile, day.places, need)

    legs = {}
    for profile, matrices in given.items():
        durations, distances, costs = (
            _between_places(
                day, f"the {key} of the profile {quoted(profile)}", getattr(matrices, key)
            )
            for key in ProfileLegs._fields
        )
        if wanted[profile]:
            seconds, metres = road_tables(server_of(servers, profile) or "", day.places, notes)
            durations, distances = seconds if durations is None else durations, metres
        assert durations is not None
        legs[profile] = ProfileLegs(durations, distances, costs)
    return legs


def _check_size(day: VroomDay, profiles: int) -> None:
    ends = {end.place for each in day.vehicles for end in (each.start, each.end) if end}
    if (legs := profiles * (len(day.tasks) + len(ends)) ** 2) > MAX_LEGS:
        raise InputError(
            f"the {profiles} profiles have {legs:,} legs between all stops, and the limit is "
            f"{MAX_LEGS:,}: use fewer profiles or fewer tasks"
        )


def _given_matrices(day: VroomDay, profile: str, profiles: int) -> VroomMatrices:
    request = day.request
    if not request.matrices and (profile in CAR_PROFILES or profiles == 1):
        return VroomMatrices(durations=request.matrix)
    matrices = request.matrices.get(profile, VroomMatrices())
    if matrices.durations is None and matrices.distances is not None:
        raise InputError(f"the profile {quoted(profile)} has distances, so it needs durations too")
    return matrices


def _warn_of_unused_matrices(day: VroomDay, given: dict[str, VroomMatrices], notes: Notes) -> None:
    """Spare matrices are common. They are a sign of a mistake only if a profile lacks its own."""
    request = day.request
    if request.matrix and request.matrices:
        notes.warnings.append("the key 'matrix' is skipped, because the request has 'matrices'")
    unused = [profile for profile in request.matrices if profile not in given]
    lacking = [profile for profile, matrices in given.items() if matrices.durations is None]
    if unused and lacking:
        notes.warnings.append(
            f"no vehicle has the profile {quoted(unused[0])}, so its matrices are skipped, and "
            f"the request has no durations for the profile {quoted(lacking[0])}"
        )


def _check_costs(
    profile: str, matrices: VroomMatrices, vehicles: list[VroomVehicle], notes: Notes
) -> None:
    if matrices.costs is None:
        return
    reason = f"because the profile {quoted(profile)} has a matrix of costs"
    for vehicle in vehicles:
        if vehicle.costs.per_hour != DEFAULT_PER_HOUR:
            raise InputError(f"vehicle {vehicle.id} cannot have a cost per_hour, {reason}")
    if any(vehicle.costs.per_km for vehicle in vehicles):
        notes.warnings.append(f"the cost per_km is not counted, {reason}")


def _missing(
    day: VroomDay,
    servers: Servers,
    matrices: VroomMatrices,
    vehicles: list[VroomVehicle],
    notes: Notes,
    geometry: bool,
) -> str | None:
    """Name what a profile needs from its routing server, if anything."""
    if matrices.durations is None:
        return "durations"
    if matrices.distances is not None:
        return None
    if geometry or (matrices.costs is None and any(each.costs.per_km for each in vehicles)):
        return "distances"
    if limited := [vehicle for vehicle in vehicles if vehicle.max_distance is not None]:
        profile = limited[0].profile
        if server_of(servers, profile) and all(place.position for place in day.places):
            return "distances"
        notes.warnings.append(
            f"max_distance is not checked for the profile {quoted(profile)}, which has no distances"
        )
    return None


def _between_places(day: VroomDay, title: str, matrix: Matrix | None) -> Ints | None:
    if matrix is None:
        return None
    if any(len(row) != len(matrix) for row in matrix):
        raise InputError(f"{title} must be square: each of its rows needs {len(matrix)} numbers")
    indices = np.array([place.matrix_index for place in day.places])
    if indices.max() >= len(matrix):
        raise InputError(
            f"{day.places[indices.argmax()].owner} has the index {indices.max()}, but {title} "
            f"end at the index {len(matrix) - 1}"
        )
    return np.array([matrix[row] for row in indices.tolist()], dtype=np.int64)[:, indices]
