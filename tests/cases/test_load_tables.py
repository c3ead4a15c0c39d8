import datetime

import numpy as np
import openpyxl
import pytest

from cases.casefile import limits
from cases.casefile.history import history_factors
from cases.casefile.reading import read_table
from cases.casefile.schema.loading import History
from cases.errors import InputError

CLEAN = "Time (s),Force (kN),Stress (N/mm²)\n0,1.5,-20\n0.5,-2.25,30.5\n1,1200.5,40\n"
VALUES = [[1.5, -20], [-2.25, 30.5], [1200.5, 40]]
HEAD, BODY = CLEAN.split("\n", 1)
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture
def save(tmp_path):
    def save(text, encoding="utf-8"):
        path = tmp_path / "Maße 1.csv"
        path.write_bytes(text.encode(encoding))
        return path

    return save


def read(path, keys=("Force", "Stress"), **options):
    table = read_table(path, **options)
    columns = [table.column(key) for key in keys]
    return table.read(columns).tolist(), [column.unit for column in columns]


SAME = {
    "clean": CLEAN,
    "crlf": CLEAN.replace("\n", "\r\n"),
    "decimal commas": GERMAN,
    "grouped": GERMAN.replace("1200", "1.200"),
    "grouped by spaces": GERMAN.replace("1200", "1\u202f200"),
    "quoted decimal commas": '"' + GERMAN.replace(";", '","').replace("\n", '"\n"')[:-1],
    "tabs": GERMAN.replace(";", "\t"),
    "spaces": CLEAN.replace(",", " "),
    "aligned with decimal commas": GERMAN.replace(";", "    "),
    "commented headings": "# " + CLEAN.replace(",", " "),
    "space after comma": CLEAN.replace(",", ", "),
    "sep line": "sep=;\n" + GERMAN,
    "title": "Test 7, north bearing\n\n" + CLEAN,
    "details": "Date;2024-01-31\nRate;100;Hz\n2024\nBy;workshop\n" + GERMAN,
    "groups": ",Bearing,Gauge\n" + CLEAN,
    "unit row": "Time,Force,Stress\ns,kN,N/mm²\n" + BODY,
    "bracketed unit row": "Title\nTime,Force,Stress\n[-],[kN],[N/mm²]\n\n" + BODY,
    "units after in": "Time in s,Force in kN,Stress / N/mm²\n" + BODY,
    "units as suffix": "time_s,force_kN,STRESS N/mm²\n" + BODY,
    "two-line headings": 'Time,"Force\n[kN]","Stress\n[N/mm²]"\n' + BODY,
    "empty rows": CLEAN.replace("\n", "\n,,\n \n"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "leading separators": "," + CLEAN.replace("\n", "\n,"),
    "rule": HEAD + "\n---,---,---\n" + BODY,
    "full-width digits": CLEAN.replace("1.5", "１．５"),
    "minus signs": CLEAN.replace("-", "−"),
    "dates": GERMAN.replace("\n", "\n31.01.2024 12:00:0")[:-18],
    "dates and spaces": CLEAN.replace(",", " ").replace("\n", "\n2024-01-31 12:00:0")[:-18],
    "labels": CLEAN.replace("\n", "\nstep ")[:-5],
    "remarks": CLEAN.replace(")\n", "),Remark\n").replace("30.5", "30.5,gust"),
}


@pytest.mark.parametrize("text", SAME.values(), ids=SAME)
def test_same_as_clean(save, text):
    assert read(save(text)) == (VALUES, ["kN", "N/mm²"])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings(save, encoding):
    assert read(save(GERMAN, encoding)) == (VALUES, ["kN", "N/mm²"])


@pytest.mark.parametrize(
    ("text", "key", "decimal", "values", "unit"),
    [
        (BODY, 2, None, [1.5, -2.25, 1200.5], ""),
        ("Run 7\nRate,100\n" + BODY, 1, None, [0, 0.5, 1], ""),
        ("1\n2\n3", 1, None, [1, 2, 3], ""),
        ("F (kN)\n1,5\n2\n-3,25", "f", None, [1.5, 2, -3.25], "kN"),
        ("F\nkN\n1\n2", "F [kN]", None, [1, 2], "kN"),
        ("t,F\n1,5\n2,6", "F", None, [5, 6], ""),
        ("1,5\n2,6", 1, ",", [1.5, 2.6], ""),
        ("1,5\n2,6", 2, ".", [5, 6], ""),
        ("t;F\n1;1,200\n2;3,400", "F", ",", [1.2, 3.4], ""),
        ("t;F\n1;1,200\n2;3,400", "F", ".", [1200, 3400], ""),
        ("t;F\n0,5;1,200\n1;3,400", "F", None, [1.2, 3.4], ""),
        ("t,F\n1,1.200\n2,3.400", "F", None, [1.2, 3.4], ""),
        ("t,N,M\n1,2,3\n4,5,6", "N", None, [2, 5], ""),
        ("t,F_N\n1,2\n4,5", "F_N", None, [2, 5], ""),
        ("t,F (MN),7\n1,2,3\n4,5,6", 2, None, [2, 5], "MN"),
        ("t,A,B\ns,mV,mV\n1,2,3\n4,5,6", "A", None, [2, 5], "mV"),
        ("A;B\n1.200,5;3.500\n2;4", "B", None, [3500, 4], ""),
        ("s,kN\n1,2\n4,5", 2, None, [2, 5], "kN"),
        ("t,F (kN) left\n1,2\n4,5", "F left", None, [2, 5], "kN"),
    ],
)
def test_plain_tables(save, text, key, decimal, values, unit):
    assert read(save(text), [key], decimal=decimal) == ([[value] for value in values], [unit])


@pytest.mark.parametrize(
    ("text", "key", "cause"),
    [
        (
            CLEAN.replace("1.5", ""),
            2,
            r'1\.csv, line 2, column 2 "Force \(kN\)": the cell is empty',
        ),
        (CLEAN.replace("1.5,-20", "n/a,n/a"), 2, 'line 2, column 2.*"n/a"'),
        (CLEAN.replace("0,1.5,-20", "ca. 0,1.5,x"), 3, 'line 2, column 3.*"x"'),
        (CLEAN.replace("-2.25", "nan"), 2, "line 3.*not a finite number"),
        (CLEAN.replace("-2.25", "1e999"), 2, "line 3.*not a finite number"),
        (CLEAN.replace("-2.25", "2 N"), 2, "line 3.*unit in the heading"),
        (BODY.replace("0,1.5", "#N/A,1.5"), 1, "line 1"),
        (CLEAN + "Total,1199.75,50.5", 2, "line 5.*total"),
        (CLEAN + ",1199.75,50.5", 2, "line 5.*total"),
        (CLEAN + "2,12", 2, "line 5: only 2 of 3 cells"),
        (CLEAN + CLEAN, 2, "line 5"),
        (CLEAN.replace(".", ","), 2, "line 2: 4 cells, but 3 columns.*semicolons"),
        (CLEAN.replace("30.5", '"30.5'), 2, "line 3: a quote is not closed"),
        (GERMAN.replace("-2,25", "-2.25"), 2, "line 3.*one mark throughout"),
        (GERMAN.replace("-2,25", "2.250"), 2, "line 3.*ambiguous"),
        ("t;F\n1;1,200\n2;3,400", 2, 'line 2.*"1,200" is ambiguous'),
        ("t;F\n1;1.200\n2;300", 2, 'line 2.*"1.200" is ambiguous'),
        ('t,F\n1,"1,200"\n2,300', 2, 'line 2.*"1,200" is ambiguous'),
        ("1,5\n2,6", 1, "one number or two"),
        ("t,F\n12:00,1\n12:01,2", "t", "date or time"),
        ("t Left force Moment\n1 2 3\n4 5 6", "force", "do not match the 3 columns"),
        ("t,F,F\n1,2,3", "F", "columns 2 and 3"),
        ("t,F (right)\n1,2", "F (left)", "no column"),
        (CLEAN, "Forse (kN)", r"did you mean Force \(kN\)"),
        (CLEAN, 4, "from 1 to 3"),
        (HEAD, 2, "no rows of numbers"),
        ("", 1, "empty"),
    ],
)
def test_faults(save, text, key, cause):
    with pytest.raises(InputError, match=cause):
        read(save(text), [key])


def test_long_table_keeps_every_bit_and_counts_lines(save, monkeypatch):
    values = np.random.default_rng(0).normal(size=(12_000, 2))
    text = "Force;Stress\n" + "".join(f"{a};{b}\n" for a, b in values).replace(".", ",")
    assert read(save(text))[0] == values.tolist()
    with pytest.raises(InputError, match="line 12003, column 2"):
        read(save(text + "\n1;x\n"))
    monkeypatch.setattr(limits, "SAMPLES", 10_000)
    with pytest.raises(InputError, match="more than 10,000 rows"):
        read(save(text))


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path / "a.xlsx")
    return path / "a.xlsx"


@pytest.mark.parametrize("title", ["Test 7", "#REF!"], ids=["calamine", "openpyxl"])
def test_workbook(tmp_path, title):
    rows = [[], [None, title], [], [None, "Time", "Force", "Stress"], [None, None, "kN", "N/mm²"]]
    rows += [[None, datetime.datetime(2024, 1, 31, 12), *pair] for pair in VALUES]
    rows[-1][2] = "1200,5"
    assert read(workbook(tmp_path, Run=rows)) == (VALUES, ["kN", "N/mm²"])
    path = workbook(tmp_path, Run=rows, Other=[*rows, rows[-1][:3]])
    assert read(path, sheet="run")[0] == VALUES
    for sheet, cause in ((None, "several sheets"), ("Rum", "Run"), ("Other", "row 9, column 4")):
        with pytest.raises(InputError, match=cause):
            read(path, sheet=sheet)


def test_faulty_workbooks(tmp_path):
    path = workbook(tmp_path, Run=[["F"], [1], ["#DIV/0!"], [2]])
    with pytest.raises(InputError, match=r"row 3.*#DIV/0!"):
        read(path, ["F"])
    path.write_bytes(path.read_bytes()[:2000])
    with pytest.raises(InputError, match="damaged"):
        read(path)


def factors(path, channel, size=(500.0, "N")):
    history = History(file=path, count=1, channels={"a": channel}, constant={"weight": 2})
    return history_factors(history, ["idle", "a", "weight"], {"a": size})


@pytest.mark.parametrize(
    ("heading", "channel", "expected"),
    [
        ("F (kN)", {}, [2, 6]),
        ("F", {"unit": "kN"}, [2, 6]),
        ("F (left)", {"unit": "kN"}, [2, 6]),
        ("F", {}, [1, 3]),
        ("F (-)", {}, [1, 3]),
        ("F (%)", {}, [0.01, 0.03]),
        ("F", {"per": 2, "offset": 1}, [0, 1]),
        ("F (kN)", {"per": "250 N", "offset": "1 kN"}, [0, 8]),
        ("F (mV)", {"per": "-2 mV"}, [-0.5, -1.5]),
        ("F (mV)", {"per": 2}, [0.5, 1.5]),
    ],
)
def test_channels(save, heading, channel, expected):
    found = factors(save(f"{heading}\n1\n3"), {"column": "F", **channel})
    np.testing.assert_allclose(found, np.column_stack([[0, 0], expected, [2, 2]]))


@pytest.mark.parametrize(
    ("heading", "channel", "size", "cause"),
    [
        ("F (kNm)", {}, (1, "N"), 'as load "a".*is a moment, but a force'),
        ("F (kN)", {}, None, "no single size"),
        ("F (kN)", {"unit": "N"}, (1, "N"), "the file says kN"),
        ("F (kN)", {"per": "1 MPa"}, None, "but a force"),
        ("F (kN)", {"per": 10}, None, 'in kN or in N; write "10 kN"'),
        ("F (left)", {}, (1, "N"), "give the channel a `unit`"),
        ("F", {"per": "1 kN"}, None, "the column has none"),
        ("F", {"per": 0}, None, "zero"),
    ],
)
def test_faulty_channels(save, heading, channel, size, cause):
    with pytest.raises(InputError, match=cause):
        factors(save(f"{heading}\n1\n3"), {"column": "F", **channel}, size)


def test_measured_bridge_forces(shared):
    path = shared / "samples" / "bridge_support_forces.csv"
    expected = np.loadtxt(path, delimiter=",", skiprows=1, usecols=2)
    np.testing.assert_allclose(factors(path, "FRC-02", (1e5, "N"))[:, 1], expected / 100)
