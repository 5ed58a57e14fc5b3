import pickle
from typing import Annotated

import numpy as np
import pytest

from routelens.solver.compilation.arrays import (
    Floats,
    Int32,
    Record,
    Records,
    UInt8,
    UInt32,
    dtype_of,
    new_record,
    new_records,
)
from routelens.solver.compilation.compiler import kernel
from routelens.solver.compilation.interpreter import interpreted


class Sums(Record):
    length: float
    size: int


class Visit(Record):
    node: UInt32
    is_depot: bool
    head: Sums
    turn: Int32
    loads: Annotated[Floats, 3]
    trips: Annotated[Records[Sums], 2]


def fill(visits, total):
    for index in range(len(visits)):
        visit = visits[index]
        visit.head.size = visit.node - 5
        visit.loads[2] = visit.trips[1].length = 1.5
        total.size += visit.head.size
    visits[0] = visits[1]


def test_the_dtype_follows_the_declaration():
    sums = np.dtype([("length", "f8"), ("size", "i8")], align=True)
    fields = [("node", "u4"), ("is_depot", "?"), ("head", sums), ("turn", "i4")]
    fields += [("loads", "f8", 3), ("trips", sums, 2)]
    assert dtype_of(Visit).descr == np.dtype(fields, align=True).descr
    assert dtype_of(Visit).isalignedstruct


def test_a_subclass_adds_fields_and_padding_can_be_left_out():
    class Marked(Sums, aligned=False):
        mark: UInt8

    assert dtype_of(Marked).names == ("length", "size", "mark")
    assert dtype_of(Marked).itemsize == 17


@pytest.mark.parametrize("prepare", [kernel, interpreted, lambda function: function])
def test_kernels_and_python_use_the_fields_alike(prepare):
    visits, total = new_records(Visit, 2), new_record(Sums, size=10)
    visits["node"] = 1, 2
    prepare(fill)(visits, total)
    assert total.size == 3
    assert (visits[0].node, visits[0].head.size, visits[0].trips[1].length) == (2, -3, 1.5)
    assert visits["loads"].tolist() == [[0, 0, 1.5]] * 2


def test_copies_keep_their_attributes():
    sums = new_records(Sums, 2, 3)
    sums[1, 2].size = 4
    for copy in (sums.copy(), pickle.loads(pickle.dumps(sums))):
        copy[1, 2].size += 1
        assert (copy[1, 2].size, sums[1, 2].size) == (5, 4)


def test_a_misspelt_field_is_refused():
    with pytest.raises((KeyError, ValueError, IndexError), match="lenght"):
        new_record(Sums, lenght=1.0)
