"""The largest input that is accepted. Sizes are checked before anything is allocated."""

from .errors import InputError

MAX_FILE_BYTES = 2**30
MAX_WORKBOOK_BYTES = 2**28  # unpacked
MAX_SHEET_CELLS = 20_000_000  # its filled rows times its filled columns
MAX_CUSTOMERS = 1_000_000
MAX_MATRIX_CUSTOMERS = 10_000
MAX_DEPOTS = 2_000  # so that each of 1,000 vehicles can have its own start and end
MAX_VEHICLE_TYPES = 1_000
MAX_LOAD_DIMENSIONS = 16
MAX_WINDOWS = 100  # of one stop or break
MAX_BREAKS = 100  # of one vehicle
MAX_SUMMED_PRIORITY = 1_000_000  # with the ranking "priority-sum"
MAX_MAGNITUDE = 1e15  # whole numbers are exact up to here, and no sum of squares overflows


def check_size(customers: int, *, has_matrix: bool = False) -> None:
    if customers < 1:
        raise InputError("there are no customers: at least one stop besides the depot is needed")
    check_count("customers", customers, MAX_CUSTOMERS)
    if has_matrix and customers > MAX_MATRIX_CUSTOMERS:
        raise InputError(
            f"{customers:,} customers exceed the limit of {MAX_MATRIX_CUSTOMERS:,} for a distance "
            "matrix; give coordinates instead"
        )


def check_count(what: str, count: int, limit: int) -> None:
    if count > limit:
        raise InputError(f"{count:,} {what} exceed the limit of {limit:,}")
