"""Small tables of stops, read from text."""

import warnings

import pytest

from routelens.data import InputWarning, read_instance
from routelens.data.tables.columns.questions import Unsettled

PLACES = ["depot,52.0,5.0,0", "a,52.1,5.1,2", "b,52.05,4.9,3"]


def table(headings, *rows):
    """Three stops near each other, with further columns."""
    lines = zip(["id,lat,lon,demand", *PLACES], [headings, *rows], strict=True)
    return "".join(f"{line},{more}\n" for line, more in lines)


def read_noting(folder, text, capacity=10, **options):
    """Return the instance and its warnings, as one text. Further tables may be given as text."""
    path = folder / "stops.csv"
    path.write_text(text, encoding="utf-8")
    for table in ("fleet", "matrix", "durations", "depots"):
        if isinstance(options.get(table), str):
            (folder / f"{table}.csv").write_text(options[table], encoding="utf-8")
            options[table] = folder / f"{table}.csv"
    return noting(path, capacity=capacity, **options)


def asked(folder, text, capacity=10, **options):
    """Return the refusal's text and its answers, written as on the command line."""
    with pytest.raises(Unsettled) as caught:
        read_noting(folder, text, capacity, **options)
    return str(caught.value), " ".join(map(str, caught.value.answers))


def noting(path, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("error")
        warnings.simplefilter("always", InputWarning)
        instance = read_instance(path, **options)
    return instance, "\n".join(str(warning.message) for warning in caught)
