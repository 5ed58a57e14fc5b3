"""The user's own columns stay with their stops, as text."""

import pytest
from tables import read_noting

from routelens.data import InputError, InputWarning, Instance, read_instance

TEXT = """id,phone,x,y,demand,name,Notes,Notes,,priority
a,0044 20,1,1,2,Bakery,=1+1,back door,spare,1
depot,,0,0,0,Yard,,,,
b,007,2,1,3,Mill,"two
lines",,,2
"""


def test_they_follow_their_stops_in_the_order_of_the_table(tmp_path):
    instance, _ = read_noting(tmp_path, TEXT, ignore=["priority"])
    assert instance.ids == ("depot", "a", "b")
    assert list(instance.own_columns.items()) == [
        ("phone", ("", "0044 20", "007")),
        ("name", ("Yard", "Bakery", "Mill")),
        ("Notes", ("", "=1+1", "two\nlines")),
        ("Notes 2", ("", "back door", "")),
        ("column 9", ("", "spare", "")),
        ("priority", ("", "1", "2")),
    ]


def test_an_added_depot_has_empty_cells(tmp_path):
    instance, _ = read_noting(tmp_path, "name,x,y,demand,phone\na,1,1,2,5\n", depot=(0, 0))
    assert instance.own_columns == {"phone": ("", "5")}


def test_text_in_an_unknown_encoding_is_warned_of(tmp_path):
    path = tmp_path / "stops.csv"
    path.write_bytes("id,x,y,notes\ndepot,0,0,\na,1,1,позвонить\n".encode("cp1251"))
    with pytest.warns(InputWarning, match="'notes' is in an unknown encoding"):
        instance = read_instance(path)
    assert "\ufffd".encode() in instance.own_columns["notes"][1].encode()


def test_each_node_needs_a_cell():
    with pytest.raises(InputError, match="'phone'] has 1 entry for 2 stops"):
        Instance.from_coordinates([[0, 0], [1, 1]], [0, 1], 5, own_columns={"phone": ["1"]})
