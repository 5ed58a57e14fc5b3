"""Workbooks as people keep them."""

import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
import xlsxwriter
from tables import noting

from routelens.data import InputError
from routelens.data.tables.sheets import workbook, worksheet
from routelens.data.tables.sheets.number_formats import NumberFormat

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
        (
            {"Stops": STOPS, "Trucks": [["van"]]},
            "'Trucks' .* --column fleet.sheet=Trucks",
        ),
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


def test_hidden_sheets_and_columns_count_with_a_warning(path):
    def hide(sheet):
        sheet.column_dimensions["D"].hidden = True
        sheet.parent["Vehicles"].sheet_state = "hidden"

    instance, warnings = noting(save(path, hide, Stops=STOPS, Vehicles=[["Capacity"], [7]]))
    assert instance.capacity == 7
    assert "'Vehicles' is hidden" in warnings and "hidden columns, which count too: D" in warnings


def test_a_stray_cell_far_away_is_left_out_with_a_warning(path):
    rows = with_column("Note", "<c r='A1'>", True, "=A1")
    save(path, lambda sheet: sheet.cell(1_000_000, 16_000, "x"), Stops=[*rows, *[[]] * 200])
    instance, warnings = noting(path, capacity=5)
    assert (instance.ids, instance.demands.tolist()) == (("depot", "a", "b"), [0, 1.125, 2])
    assert [*instance.own_columns["Note"]] == ["<c r='A1'>", "TRUE", "#FORMULA"]
    assert warnings.endswith("far from its table, which are not read: WQJ1000000")


def test_a_far_row_of_the_table_counts_and_keeps_its_number(path):
    def add(sheet, demand):
        sheet.cell(2, 16_000, "far right")
        for column, value in enumerate(["c", 1, 1, demand], 1):
            sheet.cell(900_000, column, value)

    assert noting(save(path, lambda s: add(s, 3), Stops=STOPS), capacity=5)[0].ids[-1] == "c"
    with pytest.raises(InputError, match="row 900000: 'many'"):
        noting(save(path, lambda sheet: add(sheet, "many"), Stops=STOPS), capacity=5)


def test_a_sheet_with_too_many_cells_is_refused(path, monkeypatch):
    monkeypatch.setattr(worksheet, "MAX_SHEET_CELLS", 15)
    with pytest.raises(InputError, match="4 rows and 4 columns exceed the limit of 15 cells"):
        noting(save(path, Stops=STOPS), capacity=5)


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


def formatted(**codes):
    def edit(sheet):
        for cell, code in codes.items():
            sheet[cell].number_format = code

    return edit


@pytest.mark.parametrize("mode", ["auto", "manual"])
@pytest.mark.parametrize("code", ["General", "hh:mm", "0000"])
@pytest.mark.parametrize("cell", ["D3", "D4"])
def test_an_uncalculated_formula_is_refused_beside_a_calculated_one(path, mode, code, cell):
    with xlsxwriter.Workbook(path) as book:
        book.set_calc_mode(mode)
        sheet, style = book.add_worksheet(), book.add_format({"num_format": code})
        for row, cells in enumerate(STOPS):
            sheet.write_row(row, 0, cells)
        sheet.write_formula("B3", "=1+2", None, 3)
        if cell == "D3":
            sheet.write_formula("D3", "=1+1", style)
        else:
            sheet.write_array_formula("D3:D4", "{=B3:B4}", style, 3)
    with pytest.raises(InputError, match=f"cell {cell} has a formula without a stored value"):
        noting(path, capacity=5)


@pytest.mark.parametrize(
    ("heading", "codes", "minutes"),
    [
        ("Service", ['0.0 "h"'] * 2, [90, 120]),
        ("Service", [r"General\ \h", "0.0 h"], [90, 120]),
        ("Service (min)", ['0.0" hours"'] * 2, [90, 120]),
        ("Service", ['0.0 "h"', '0 "min"'], [90, 2]),
        ("Service (min)", ['0.0 "min"', "General"], [1.5, 2]),
        ("Service", ["0.00", "#,##0"], [1.5, 2]),
    ],
)
def test_a_unit_that_only_the_format_shows_counts(path, heading, codes, minutes):
    rows = [[*row, "18:00"] for row in with_column(heading, 0, 1.5, 2)]
    rows[0][-1] = "Latest"
    save(path, formatted(E3=codes[0], E4=codes[1]), Stops=rows)
    assert noting(path, capacity=5, speed=60)[0].service_times.tolist() == [0, *minutes]


def test_units_in_the_formats_of_loads_and_of_a_matrix(path):
    def edit(sheet):
        formatted(D3='0.0 "t"', D4='0.0 "t"')(sheet)
        for row in sheet.parent["Durations"]["B2:D4"]:
            for cell in row:
                cell.number_format = '0.0 "h"'

    ids, vans = ["depot", "a", "b"], [["Name", "Capacity (kg)"], ["Van", 2500]]
    legs = [[None, *ids], *([stop, 0.5, 0.5, 0.5] for stop in ids)]
    stops = with_column("Latest", "18:00", "18:00", "18:00")
    instance, _ = noting(save(path, edit, Stops=stops, Vehicles=vans, Durations=legs))
    assert instance.demands[2] / instance.fleet[0].capacity == pytest.approx(0.8)
    assert instance.durations[0, 1] == 30


@pytest.mark.parametrize(
    ("code", "number", "shown"),
    [
        ("[$£-809]#,##0.00", 1207.9, "£1,207.90"),
        ('"£"0.00', -7.9, "-£7.90"),
        ("#,##0.00\\ [$€-407];[Red](#,##0.00)", -2.675, "(2.68)"),
        ('_-"$"* #,##0.00_-;-"$"* #,##0.00_-;_-"$"* "-"??_-;_-@_-', 5, "$5.00"),
        ("0%", 0.15, "15%"),
        ("0.0#", 2, "2.0"),
        ('0.0,"k"', 1500, "1.5k"),
        ("[<=9999999]###-####;(###) ###-####", 2025550123, "(202) 555-0123"),
        ("[<=9999999]###-####;(###) ###-####", 5550123, "555-0123"),
        ('"No. "000', 12345, "No. 12345"),
        ('"yes";;"no"', 0, "no"),
        ("0.00E+00", 1500, "1500"),
    ],
)
def test_numbers_are_shown_by_their_format(code, number, shown):
    assert NumberFormat(code).show(number) == shown


def test_own_columns_are_carried_as_they_show(path):
    def edit(sheet):
        formatted(E2="0%", E3='"£"0.00')(sheet)
        sheet.merge_cells("E3:E4")

    instance, _ = noting(save(path, edit, Stops=with_column("Cash", 0.15, 7.9, None)), capacity=5)
    assert [*instance.own_columns["Cash"]] == ["15%", "£7.90", "£7.90"]


@pytest.mark.parametrize(("cells", "message"), [("E3:F3", "F3 is merged"), ("E1:F1", "'Earliest'")])
def test_a_cell_merged_over_two_columns_loses_no_deadline(path, cells, message):
    rows = [[*row, "12:00"] for row in with_column("Earliest", "08:00", "09:00", "09:00")]
    rows[0][-1] = "Latest"
    with pytest.raises(InputError, match=message):
        noting(save(path, lambda sheet: sheet.merge_cells(cells), Stops=rows), capacity=5, speed=60)


@pytest.mark.parametrize("is_1904", [False, True])
@pytest.mark.parametrize("first_day", [None, date(2026, 3, 9)])
def test_both_date_systems_give_the_same_times(path, is_1904, first_day):
    zero = date(1904, 1, 1) if is_1904 else date(1899, 12, 30)
    days = (first_day - zero).days if first_day else 0
    with xlsxwriter.Workbook(path, {"date_1904": is_1904}) as book:
        sheet, clock = book.add_worksheet(), book.add_format({"num_format": "hh:mm"})
        for row, cells in enumerate(with_column("Latest", None, None, None)):
            sheet.write_row(row, 0, cells)
        sheet.write_column("E2", [days + 1.0625, days + 0.75, days + 1], clock)
    instance, _ = noting(path, capacity=5, speed=60)
    assert instance.time_windows[:, 1].tolist() == [1530, 1080, 1440]
    assert instance.start_date == first_day


@pytest.mark.parametrize("value", [1e20, -1e20, "#SPILL!"])
@pytest.mark.parametrize("code", ["[h]:mm", "yyyy-mm-dd"])
def test_an_impossible_cell_matters_only_in_a_column_that_is_used(path, value, code):
    def edit(sheet):
        sheet["E3"].number_format = code
        sheet["E3"].data_type = "e" if isinstance(value, str) else "n"

    save(path, edit, Stops=with_column("Latest", None, value, None))
    assert noting(path, capacity=5, ignore=["Latest"])[0].num_customers == 2
    with pytest.raises(InputError, match=r"cell E3 (shows an error|has a date or a time that)"):
        noting(path, capacity=5)
