import calendar
import random
import zipfile
from datetime import date, datetime, timedelta

import numpy as np
import openpyxl
import pytest

from wla_model.files.cells import MAX_BYTES, MAX_ROWS, SheetError, cells_of_file, cells_of_text
from wla_model.files.questions import QuestionError
from wla_model.files.series import read_series
from wla_model.files.series_layout import has_dates, unit_in
from wla_model.project.problems import InputError


def read(text, **answers):
    return read_series(cells_of_text(text), answers)


def content(table):
    return list(map(str, table.periods)), [column.values.tolist() for column in table.columns]


def complaints(text, **answers):
    try:
        table = read(text, **answers)
    except InputError as refusal:
        return str(refusal)
    return "\n".join([*table.gaps, *(text for column in table.columns for text in table.problems(column))])


LEAP = ["1992-02-28", "1992-02-29", "1992-03-01"]


@pytest.mark.parametrize(
    "text",
    [
        "Date,Flow (cfs)\n1992-02-28,1.5\n1992-02-29,2\n1992-03-01,1200.25\n",
        "Date;Flow [cfs]\r\n28.02.1992;1,5\r\n29.02.1992;2\r\n01.03.1992;1.200,25\r\n;\r\n",
        '\ufeffsep=,\n"Date","Flow, cfs"\n"Feb 28, 1992","1.5"\n"Feb 29, 1992",2\n"March 1st, 1992","1,200.25"',
        "Gauge 7, daily\nExported\t2024-01-05\n\nDate\tFlow\n\tcfs\n2/28/1992\t1.5\n2/29/1992\t2\n3/1/1992\t1200.25",
        "# made by a logger\ndate,flow_cfs\n19920301,1200.25\n# checked\n19920229,2\n19920228,1.5\nSource: none",
        "Year,Month,Day,Flow (ft3/s)\n1992,2,28,1.5\n1992,Feb,29,2\n1992,3,1,1.20025e3",
        "Date   Flow (cfs)\n28-Feb-1992   1.5\n29-Feb-1992     2\n1-Mar-1992 1200.25",
        "Flow (cfs),Time\n1.5,1992-02-28T00:00:00Z\n2,1992-02-29 00:00\n1 200.25,1992/3/1 12:00 AM",
        "datetime\tQ (cfs)\n20d\t14n\n1992-02-28\t1.5\n1992-02-29\t2\n1992-03-01\t1200.25",
    ],
)
def test_one_table_in_many_writings(text):
    table = read(text)
    assert content(table) == (LEAP, [[1.5, 2, 1200.25]])
    assert (table.columns[0].unit, table.monthly, table.days, table.gaps) == ("cfs", False, 3, ())


@pytest.mark.parametrize(
    "dates",
    [
        ("1991-12", "1992-01", "1992-02"),
        ("Dec 1991", "January 1992", "1992 feb"),
        ("12/1991", "1/1992", "2/1992"),
        ("12.1991", "01.1992", "02.1992"),
        ("1991-12-01", "1992-01-01", "1992-02-01"),
        ("1991-12-31", "1992-01-31", "1992-02-29"),
        ("15/12/1991", "15/01/1992", "14/02/1992"),
    ],
)
def test_months_are_told_from_days(dates):
    table = read("\n".join(f"{text}\t{value}" for value, text in enumerate(dates)))
    assert content(table) == (["1991-12", "1992-01", "1992-02"], [[0, 1, 2]])
    assert table.edges("1992-01-01").tolist() == [-31, 0, 31, 60]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("2001-01-01,1 2001-01-03,1", "Gap between rows 2 and 3: 2001-01-02 is missing."),
        ("2001-01,1 2001-05,1", "Gap between rows 2 and 3: 2001-02 to 2001-04 (3 months) are missing."),
        ("2000-02-28,1 2000-03-01,1", "2000-02-29 is missing"),
        ("2001-01-01,1 2001-01-02,1 2001-01-01,2", "Row 4: 2001-01-01 is in row 2 too."),
        ("2001-01-01T06:00,1 2001-01-01T18:00,1", "one value for each day or month"),
        ("2001-01-01,1 2001-01-02,", "Row 3 (2001-01-02), 'Q': it is blank."),
        ("2001-01-01,1 2001-01-02,nan", "Row 3 (2001-01-02), 'Q': 'nan' is not a number."),
        ("2001-01-01,1 2001-01-02,<0.5", "'<0.5' is not a number."),
        ("2001-01-01,1 2001-01-02,1e999", "'1e999' is not a number."),
        ("2001-01-01,1 2001-01-02,10³", "'10³' is not a number."),
        ("2001-01-01,-999 2001-01-02,1", "Row 2 (2001-01-01), 'Q': -999 is negative."),
        ("1900-02-28,1 1900-02-29,1", "Row 3: '1900-02-29' is 29 February, but 1900 is not a leap year."),
        ("2001-04-30,1 2001-04-31,1", "Row 3: '2001-04-31' is not in the calendar."),
        ("2001-0101,1 2001-01-02,1 2001-01-03,1", "Row 2: '2001-0101' is not a date."),
        ("#####,1 2001-01-02,1 2001-01-03,1", "Row 2: '#####' is not a date."),
        (",1 2001-01-02,1 2001-01-03,1", "Row 2: the date is blank."),
        ("2001-01-01,1 2001-01-02,1 Total,2", "Row 4: 'Total' is not a date."),
        ("13/01/2001,1 14/01/2001,1 01/15/2001,1", "Row 4: '01/15/2001' has its day and month in another"),
        (
            "2001-01-01,1,5 2001-01-02,2",
            "Row 2 has more cells than row 1. Does a number have a decimal comma?",
        ),
        ('2001-01-01,"1 2001-01-02,2 2001-01-03,2', "Row 2 opens a quotation mark"),
        ("1371-01,1 1371-02,1", "Row 2: '1371-01' is not in the Gregorian years"),
        ("2001-01,1 2001-01-02,1", "Row 2: '2001-01' is a month, but other rows are days."),
        ("1801-01-01,1 2001-01-02,1", "is over 40,000 days"),
        ("36892,1 36893,1", "No dates were found."),
    ],
)
def test_what_is_wrong_is_named(rows, message):
    assert message in complaints("Date,Q\n" + rows.replace(" ", "\n"))


def test_what_the_data_cannot_tell_is_asked():
    text = "01/01/2001\t1\n01/02/2001\t2\n01/03/2001\t3"
    with pytest.raises(QuestionError, match="Row 2: '01/02/2001' could be 1 February 2001 or 2 January 2001"):
        read(text)
    assert content(read(text, order="dmy"))[0] == ["2001-01", "2001-02", "2001-03"]
    assert content(read(text, order="mdy"))[0] == ["2001-01-01", "2001-01-02", "2001-01-03"]
    with pytest.raises(QuestionError, match="two digits") as asked:
        read("Dec-99\t1\nJan-00\t2")
    assert asked.value.answers == {"1900": "1999 to 2000", "2000": "2099 to 2100"}
    assert read("Dec-99\t1\nJan-00\t2", century="1900").start == "1999-12-01"
    assert "1900 is not a leap year" in complaints("28-Feb-00\t1\n29-Feb-00\t1", century="1900")
    text = "2001-01;1,500\n2001-02;12"
    with pytest.raises(QuestionError, match="Row 1: '1,500' could have decimals or thousands"):
        read(text)
    assert [content(read(text, decimal=mark))[1] for mark in ".,"] == [[[1500, 12]], [[1.5, 12]]]
    with pytest.raises(QuestionError, match="only date"):
        read("2001-02-01,4")
    assert [read("2001-02-01,4", step=step).days for step in ("day", "month")] == [1, 28]


def test_filling_is_a_straight_line_and_mends_nothing_else():
    table = read("Date,A,B,C\n2001-01-01,1,,1\n2001-01-02,,5,x\n2001-01-05,9,2,1").filled()
    a, b, c = table.columns
    assert (a.values.tolist(), a.filled, table.problems(a), table.gaps) == (
        [1, 3, 5, 7, 9],
        {1, 2, 3},
        [],
        (),
    )
    assert table.problems(b) == [
        "Row 2 (2001-01-01), 'B': it is blank, with no value on one side to fill from."
    ]
    assert table.problems(c) == ["Row 3 (2001-01-02), 'C': 'x' is not a number."]


def test_a_column_needs_no_heading_and_a_title_is_none():
    table = read("Period\t2001\nMonat\tA\t\tC\n2001-01\t1\t2\t3")
    assert [column.heading for column in table.columns] == ["A", "Column C", "C"]


def test_values_that_look_like_dates_are_none():
    texts = (
        "0\t10.2013",
        "0\t20000101\n1\t5",
        "9.9\t1\n10.2013\t1\n11\t1",
        "10.2013\t1",
        "Year,Month,Q\n2001,1,1",
    )
    assert [has_dates(cells_of_text(text)) for text in texts] == [False, False, False, True, True]


def test_only_a_real_unit_is_taken_from_a_heading():
    units = {"T (°F)": "°F", "flow_m3s": "m³/s", "TDS (north) [mg/l]": "mg/L", "Q m3/day": "m³/d"}
    units |= {"Q (ML/d)": "MLD", "EC (uS/cm)": "µS/cm"}
    units |= dict.fromkeys(
        ("Outfall C", "Flow (1000 m3/d)", "Flow 1000 m3/d", "Flow x1000 (cfs)", "Q (mm/d)"), ""
    )
    assert {heading: unit_in(heading) for heading in units} == units


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(tmp_path, encoding):
    (path := tmp_path / "t.csv").write_bytes("Date;Débit (m³/s)\r\n2001-01;1,5\r\n".encode(encoding))
    (column,) = read_series(cells_of_file(path)).columns
    assert (column.heading, column.unit, column.values.tolist()) == ("Débit (m³/s)", "m³/s", [1.5])


def test_a_workbook_has_date_cells_and_a_choice_of_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active.title, book.active["A1"] = "Notes", "Nothing here"
    book.create_sheet("Empty")
    sheet = book.create_sheet("Daily")
    sheet["B3"], sheet["C3"], sheet["D3"] = "Date", "Flow (MGD)", "TDS"
    sheet.append([None, date(1992, 2, 28), 1.234, 1])
    sheet.append([None, datetime(1992, 2, 29, 9), 2.345, True])
    sheet.append([None, "1992-03-01", 3, "#N/A"])
    book.create_sheet("Long").cell(MAX_ROWS + 1, 1, 1).parent["A1"] = 1
    book.save(path := tmp_path / "book.dat")
    assert cells_of_file(path).sheets == ("Notes", "Empty", "Daily", "Long")
    table = read_series(cells_of_file(path, "Daily"))
    assert (content(table)[0], content(table)[1][0]) == (LEAP, [1.234, 2.345, 3])
    assert [text[:18] for text in table.problems(table.columns[1])] == [
        "Row 5 (1992-02-29)",
        "Row 6 (1992-03-01)",
    ]
    with pytest.raises(InputError, match="Sheet 'Empty' is empty"):
        read_series(cells_of_file(path, "Empty"))
    with pytest.raises(SheetError, match="Sheet 'Long' is too large"):
        cells_of_file(path, "Long")
    sheet["XFD1048576"] = "stray"
    book.save(path)
    with pytest.raises(InputError, match="farthest cell"):
        cells_of_file(path, "Daily")
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(InputError, match="may be damaged"):
        cells_of_file(path)


def test_an_open_document_sheet(tmp_path):
    rows = "".join(
        f'<table:table-row><table:table-cell office:value-type="date" office:date-value="{day}"/>'
        f'<table:table-cell office:value-type="float" office:value="{value}.125"/></table:table-row>'
        for value, day in enumerate(LEAP)
    )
    with zipfile.ZipFile(path := tmp_path / "t.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml", f'<office:body><table:table table:name="A">{rows}</table:table></office:body>'
        )
    assert content(read_series(cells_of_file(path))) == (LEAP, [[0.125, 1.125, 2.125]])


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"1" * (MAX_BYTES + 1), "limit is 10 MB"),
        (b"2001-01,1\n" * 3 * MAX_ROWS, "too large"),
        (b"2001-01" + b",1" * 300, "too large"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "neither text nor a workbook"),
        (b"", "nothing to read"),
        (b"2001-01\n2001-02", "no column of values"),
        (b"Date A B\n2001-01 1 2\n2001-02   2", "Row 3 has 2 cells, but row 1 has 3"),
    ],
    ids=range(7),
)
def test_files_that_are_refused(tmp_path, data, message):
    (path := tmp_path / "t.csv").write_bytes(data)
    with pytest.raises(InputError, match=message):
        read_series(cells_of_file(path))


def random_table(draw):
    """Lines of text, the answers that they may need, and the periods and values that they hold."""
    count, first = draw.randint(3, 70), date(1950, 1, 1) + timedelta(draw.randrange(30_000))
    days = [first + timedelta(day) for day in range(count)]
    styles = {"%Y-%m-%d": "", "%d/%m/%Y": "dmy", "%m/%d/%Y": "mdy", "%d.%m.%y": "dmy", "%d %b %Y": ""}
    if monthly := draw.random() < 0.5:
        days = [
            date(first.year + month // 12, month % 12 + 1, 1)
            for month in range(first.month, first.month + count)
        ]
        styles |= {"%Y-%m": "", "%b-%y": "", "%B %Y": ""}
        if draw.random() < 0.3:
            days = [day.replace(day=calendar.monthrange(day.year, day.month)[1]) for day in days]
    style, (delimiter, mark) = draw.choice(list(styles)), draw.choice([",.", ";,", ";.", "\t,", "\t."])
    digits = draw.randint(0, 4)
    values = [[round(draw.uniform(0, 2000), digits) for _ in days] for _ in range(draw.randint(1, 3))]
    lines = [
        delimiter.join([day.strftime(style), *(f"{value:.{digits}f}".replace(".", mark) for value in row)])
        for day, *row in zip(days, *values, strict=True)
    ]
    answers = {"order": styles[style], "century": str(days[0].year // 100 * 100), "decimal": mark}
    return lines, answers, ([day.isoformat()[: 7 if monthly else 10] for day in days], values)


@pytest.mark.parametrize("seed", range(4))
def test_a_table_is_read_rightly_or_asked_about_and_no_lost_or_doubled_row_passes(seed):
    draw = random.Random(seed)
    for _ in range(50):
        lines, answers, expected = random_table(draw)
        given = {}
        while True:
            try:
                table = read("\n".join(draw.sample(lines, len(lines))), **given)
                break
            except QuestionError as question:
                assert question.key not in given  # noqa: PT017
                given[question.key] = answers[question.key]
        assert content(table) == expected
        at = draw.randrange(1, len(lines) - 1)
        assert f"{expected[0][at]} is missing" in complaints(
            "\n".join(lines[:at] + lines[at + 1 :]), **answers
        )
        assert f"is in row {at + 1} too" in complaints("\n".join([*lines, lines[at]]), **answers)


def test_spoilt_text_is_refused_or_read_but_never_crashes():
    draw = random.Random(7)
    for _ in range(400):
        lines, answers, _ = random_table(draw)
        letters = list("\n".join(["Date\tQ", *lines[:5]][draw.randrange(2) :]))
        for _ in range(draw.randint(1, 6)):
            letters[draw.randrange(len(letters))] = draw.choice([*'0912-/.,;\t\n" #e²۴', ""])
        try:
            table = read("".join(letters), **answers).filled()
        except InputError:
            continue
        for column in table.columns:
            assert set(np.flatnonzero(~(column.values >= 0))) == column.faults.keys()
