"""Workbooks as people keep them."""

import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
import xlsxwriter
from tables import noting

from routelens.data import InputError
from routelens.data.tables.sheets import workbook

HEADINGS = ["ID", "X", "Y", "Demand"]
STOPS = [HEADINGS, ["depot", 0, 0], ["a", 3, 4, 1.125], ["b", 6, 8, 2]]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "day.xlsx"


def save(path, edit=lambda sheet: None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    edit(book.worksheets[0])
    book.save(path)
    return path


def with_column(heading, *cells):
    return [
        [*row, *[None] * (4 - len(row)), cell]
        for row, cell in zip(STOPS, [heading, *cells], strict=True)
    ]


def test_titles_gaps_formulas_and_leading_zeros(path):
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet("Read me").write("A1", "Orders are on the next sheet.")
        sheet, zeros = book.add_worksheet("stops "), book.add_format({"num_format": "0000"})
        sheet.merge_range("B1:F1", "Monday's orders")
        sheet.write_row("B3", [*HEADINGS, "Phone"])
        sheet.write_row("B4", ["depot", 0, 0])
        sheet.write_row("B6", ["007", 3, 4, None, 31612345678])
        sheet.write_formula("E6", "=0.1+0.2", None, 0.1 + 0.2)
        sheet.write("B7", 42, zeros)
        sheet.write_row("C7", [6, 8, " 2 "])
        sheet.write_formula("F7", "=NA()", None, "#N/A")
        sheet.write_row("B9", ["Total", None, None, "=SUM(E4:E7)"])
    instance, warnings = noting(path, capacity=5)
    assert (instance.ids, instance.demands.tolist()) == (("depot", "007", "0042"), [0, 0.3, 2])
    assert (instance.own_columns["Phone"][1], warnings) == ("31612345678", "")
    assert instance.how_read[0] == "Sheets: 'stops '; not read: 'Read me'."


@pytest.mark.parametrize(
    ("cells", "closes", "start_date"),
    [
        ([time(18), time(0, 45), timedelta(hours=25, minutes=30)], [1080, 45, 1530], None),
        (
            [datetime(2026, 3, 10), datetime(2026, 3, 9, 8, 30), datetime(2026, 3, 9, 9, 0, 30)],
            [1440, 510, 540.5],
            date(2026, 3, 9),
        ),
    ],
)
def test_real_time_cells(path, cells, closes, start_date):
    instance, _ = noting(save(path, Sheet1=with_column("Latest", *cells)), capacity=5, speed=60)
    assert (instance.time_windows[:, 1].tolist(), instance.start_date) == (closes, start_date)


def test_midnight_at_the_end_of_the_day(path):
    def edit(sheet):
        sheet["E2"].number_format = "hh:mm"

    save(path, edit, Stops=with_column("Latest", 1, time(9), None))
    assert noting(path, capacity=5, speed=60)[0].time_windows[0, 1] == 1440


def test_all_four_sheets_and_an_option_before_a_sheet(path, tmp_path):
    def square(corner, leg):
        return [
            [corner, "b", "a", "depot"],
            *([stop, leg, leg, leg] for stop in ("depot", "a", "b")),
        ]

    save(
        path,
        Vehicles=[
            ["Fleet"],
            [],
            ["Name", "Count", "Capacity", "Max shift", "Reload"],
            ["Van", 1, 3, time(8), True],
        ],
        Stops=[[row[0], *row[3:]] for row in with_column("Service", None, time(0, 5), time(0, 10))],
        Distances=square("km", 12.345),
        Durations=[["Travel times in seconds"], *square(None, 900)],
    )
    instance, warnings = noting(path)
    assert (instance.fleet[0].max_shift, instance.fleet[0].reload, warnings) == (480, (0,), "")
    assert (instance.matrix[0, 1], instance.durations[0, 1]) == (12.345, 15)
    assert instance.service_times.tolist() == [0, 5, 10]
    other = save(tmp_path / "other.xlsx", Sheet1=[["Name", "Capacity"], ["Lorry", 9]])
    assert noting(path, fleet=other)[0].fleet[0].name == "Lorry"


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        (
            {"Stops": with_column("Latest", None, "=A1", 5)},
            "'Stops': cell E3 has a formula without",
        ),
        ({"Stops": with_column("Latest", None, 5, "#N/A")}, "'Stops': cell E4 shows an error"),
        ({"Stops": with_column("Latest", None, 5, "soon")}, "'Stops': row 4: 'soon'"),
        ({"Stops": with_column("Latest", None, "1,200", 5)}, "row 3: '1,200' .* ambiguous"),
        ({"Stops": STOPS, "Vehicles": [["Name", "Count"], ["Van", "=1+1"]]}, "'Vehicles': cell B2"),
        ({"Stops": STOPS, "Breaks": [["12:00"]]}, "the sheet 'Breaks' .* --ignore Breaks"),
        ({"Stops": STOPS, "Trucks": [["van"]]}, "the sheet 'Trucks' .* rename it"),
        ({"Monday": STOPS, "Tuesday": STOPS}, "no sheet 'Stops', only 'Monday', 'Tuesday'"),
        ({"Stops": []}, "the workbook is empty"),
    ],
)
def test_faults_are_named_by_sheet_and_cell(path, sheets, message):
    with pytest.raises(InputError, match=message):
        noting(save(path, **sheets), capacity=5)


def test_a_sheet_can_be_ignored(path):
    save(path, Monday=STOPS, Tuesday=STOPS[:3])
    assert noting(path, capacity=5, ignore=["Monday"])[0].num_customers == 1


def test_formulas_that_were_never_calculated_are_not_zeros(path):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate([*STOPS, ["c", 1, 1, "=D3+D4"]]):
            sheet.write_row(row, 0, cells)
    with pytest.raises(InputError, match="cell D5 has a formula without a stored value"):
        noting(path, capacity=5)


def test_a_value_merged_over_rows_is_not_dropped(path):
    save(
        path, lambda sheet: sheet.merge_cells("E3:E4"), Stops=with_column("Latest", None, 50, None)
    )
    with pytest.raises(InputError, match="cell E4 is merged with E3"):
        noting(path, capacity=5)


def test_hidden_rows_count_with_a_warning(path):
    save(path, lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True), Stops=STOPS)
    instance, warnings = noting(path, capacity=5)
    assert (instance.num_customers, warnings[-17:]) == (2, "hich count too: 3")


def test_a_stray_cell_far_away_is_refused_before_memory_is_set_aside(path):
    save(path, lambda sheet: sheet.cell(1_000_000, 16_000, "x"), Stops=STOPS)
    with pytest.raises(InputError, match="reach to WQJ1000000, beyond the limit"):
        noting(path, capacity=5)


def test_a_workbook_that_unpacks_past_the_limit_is_refused(path, monkeypatch):
    with zipfile.ZipFile(save(path, Stops=STOPS), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/more.xml", b" " * 2**21)
    monkeypatch.setattr(workbook, "MAX_WORKBOOK_BYTES", 2**20)
    with pytest.raises(InputError, match="unpacks to 2 MiB, above the limit of 1 MiB"):
        noting(path, capacity=5)


def test_a_workbook_that_was_cut_short_is_refused(path):
    path.write_bytes(save(path, Stops=STOPS).read_bytes()[:-200])
    with pytest.raises(InputError, match=r"day\.xlsx: the workbook is damaged"):
        noting(path, capacity=5)
