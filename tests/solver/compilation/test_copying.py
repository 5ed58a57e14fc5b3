import pytest

from routelens.solver.compilation import compiler, deferred
from routelens.solver.compilation.arrays import Int32, Record, new_records
from routelens.solver.compilation.copying import copy_record
from routelens.solver.compilation.interpreter import copy_interpreted, interpreted


class Inner(Record):
    flag: bool
    amount: float


class Outer(Record):
    number: Int32
    inner: Inner


def copy_first(records):
    copy_record(records[1], records[0])


def copy_first_plainly(records):
    copy_interpreted(records[1], records[0])


@pytest.mark.parametrize(
    "copy",
    [compiler.kernel(copy_first), deferred.kernel(copy_first), interpreted(copy_first_plainly)],
)
def test_a_record_is_copied_whole_and_its_neighbours_stay(copy):
    records = new_records(Outer, 3)
    records["number"], records["inner"]["amount"], records["inner"]["flag"][0] = (
        [1, 2, 3],
        [4, 5, 6],
        True,
    )
    copy(records)
    assert records.tolist() == [(1, (True, 4.0)), (1, (True, 4.0)), (3, (False, 6.0))]
