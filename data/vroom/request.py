"""The keys of a VROOM request, with their types, ranges and defaults."""

from typing import Annotated, Any, Literal

from msgspec import Meta, Struct, field

LARGEST = 2**32 - 1
DEFAULT_PROFILE = "car"
DEFAULT_PER_HOUR = 3600

Whole = Annotated[int, Meta(ge=0, le=LARGEST)]
Id = Annotated[int, Meta(ge=0)]  # its upper limit is too large to state here
Priority = Annotated[int, Meta(ge=0, le=100)]
Position = Annotated[list[float], Meta(min_length=2, description="Longitude, then latitude.")]
Window = tuple[Whole, Whole]
Windows = Annotated[list[Window], Meta(min_length=1)]
Matrix = Annotated[list[list[Whole]], Meta(min_length=1)]


class VroomTask(Struct, kw_only=True):
    """The pickup or the delivery of a shipment. Times are seconds."""

    id: Id
    description: str = ""
    location: Position | None = None
    location_index: Whole | None = None
    setup: Whole = 0
    service: Whole = 0
    setup_per_type: dict[str, Whole] = {}
    service_per_type: dict[str, Whole] = {}
    time_windows: Windows | None = None


class VroomJob(VroomTask, kw_only=True):
    """A visit to one place. `amount` is the old name of `delivery`."""

    delivery: list[Whole] | None = None
    pickup: list[Whole] | None = None
    amount: list[Whole] | None = None
    skills: list[Whole] = []
    priority: Priority = 0


class VroomShipment(Struct, kw_only=True):
    """Goods that one vehicle picks up and then delivers."""

    pickup: VroomTask
    delivery: VroomTask
    amount: list[Whole] | None = None
    skills: list[Whole] = []
    priority: Priority = 0


class VroomBreak(Struct, kw_only=True):
    """A rest that a vehicle takes if it is used. The windows bound its start."""

    id: Id
    description: str = ""
    service: Whole = 0
    time_windows: Windows | None = None
    max_load: list[Whole] | None = None


class VroomCosts(Struct, kw_only=True):
    """What a vehicle costs if it is used. `per_hour` counts driving only."""

    fixed: Whole = 0
    per_hour: Whole = DEFAULT_PER_HOUR
    per_task_hour: Whole = 0
    per_km: Whole = 0


class VroomStep(Struct, kw_only=True):
    """A step of a given route. In plan mode, the three times are hard limits on its start."""

    type: Literal["start", "job", "pickup", "delivery", "break", "end"]
    id: Id | None = None
    service_at: Whole | None = None
    service_after: Whole | None = None
    service_before: Whole | None = None


class VroomVehicle(Struct, kw_only=True):
    """One vehicle. It needs a start, an end, or both."""

    id: Id
    description: str = ""
    profile: str = DEFAULT_PROFILE
    type: str = ""
    start: Position | None = None
    start_index: Whole | None = None
    end: Position | None = None
    end_index: Whole | None = None
    capacity: list[Whole] = []
    skills: list[Whole] = []
    costs: VroomCosts = field(default_factory=VroomCosts)
    time_window: Window | None = None
    breaks: list[VroomBreak] = []
    speed_factor: Annotated[float, Meta(gt=0, le=5)] = 1.0
    max_tasks: Whole | None = None
    max_travel_time: Whole | None = None
    max_distance: Whole | None = None
    steps: list[VroomStep] = []


class VroomMatrices(Struct, kw_only=True):
    """Seconds, metres and costs from the location index of a row to that of a column."""

    durations: Matrix | None = None
    distances: Matrix | None = None
    costs: Matrix | None = None


class VroomRequest(Struct, kw_only=True):
    """A day to plan. `matrix` is the old way to give the durations of the profile `car`."""

    vehicles: list[VroomVehicle] = []
    jobs: list[VroomJob] = []
    shipments: list[VroomShipment] = []
    matrices: dict[str, VroomMatrices] = {}
    matrix: Matrix | None = None
    options: Any = None  # the flags of a request to the service, which reads them itself
