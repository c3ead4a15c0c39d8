"""Headers of several rows, units of measured columns, and packed tables."""

import bz2
import csv
import gzip
import io
import lzma
import tarfile
import zipfile
from contextlib import suppress
from itertools import permutations

import openpyxl
import pytest

import notchwise
from cases.casefile import limits
from cases.casefile.history import history_factors
from cases.casefile.reading import read_table
from cases.casefile.schema.loading import History
from cases.errors import InputError

FORCES = [0.5, 5.0, -5.0]
LBF, KGF = 4.4482216152605, 9.80665


def samples(pattern):
    return "".join(pattern.format(n=n, f=force) + "\n" for n, force in enumerate(FORCES))


TOA5 = (
    '"TOA5","Rig","CR1000","1234","CR1000.Std.32","CPU:rig.CR1","5678","Fast"\n'
    '"TIMESTAMP","RECORD","Force","Batt"\n"TS","RN","kN","Volts"\n"","","Smp","Min"\n'
) + samples('"2024-01-01 00:00:0{n}",{n},{f},12.5')
LVM_TOP = (
    "LabVIEW Measurement,\nWriter_Version,2\nReader_Version,2\nSeparator,Comma\n"
    "Multi_Headings,Yes\nOperator,me\nDate,2024/01/31\nTime,09:47:02.1\n***End_of_Header***,\n"
)
LVM_SEGMENT = (
    ",\nChannels,2,,\nSamples,3,3,\nDate,2024/01/31,2024/01/31,\nTime,09:47:02.1,09:47:02.1,\n"
    "Y_Unit_Label,Volts,kN,\nX_Dimension,Time,Time,\nX0,0.0E+0,0.0E+0,\nDelta_X,0.01,0.01,\n"
    "***End_of_Header***,,,\nX_Value,Supply,Force,Comment\n"
)
# Each has the forces, in kN, in its third column.
LOGGERS = {
    "toa5": TOA5,
    "lvm": LVM_TOP + LVM_SEGMENT + samples("{n},12.5,{f}"),
    "lvm without times": LVM_TOP + LVM_SEGMENT + samples(",12.5,{f}"),
    "catman": (
        "HBM_CATMAN_DATAFILE_40\n\n31.01.2024\n14:06\nCHANNELS: 3\nSEPARATOR: 9\nMAXLINES: 3\n\n"
        "Time  1 - default sample rate,DMS 1,Force\ns,µm/m,kN\n"
        "T0 =31.01.2024 12:13:58,T0 =31.01.2024 12:13:58,T0 =31.01.2024 12:13:58\n"
        "dt =5 ms,dt =5 ms,dt =5 ms\n,,\nNo sensor,Quarter bridge,U9C 50 kN\n"
        "-,fg = 20 Hz,fg = 20 Hz\nNot available,Zero 0 V,Zero 0 V\n\n" + samples("{n},80,{f},")
    ),
    "dewesoft": (
        "Data info\nFile name: a.dxd\nSample rate: 100\n\nEvents\nEvent Type,Event,Time,Comment\n"
        "1,storing started,0.0,\n2,storing stopped,5.0,\n\nChannel info\nName,Unit,Rate\n"
        "Force,kN,100\nPath,mm,100\n\nData1\nTime (s),Path (mm),Force (kN)\n" + samples("{n},2,{f}")
    ),
    "imc": (
        ",Path,Force\n,left side,at the pin\n,31.01.2024 12:00:00,31.01.2024 12:00:00\ns,mm,kN\n"
        + samples("{n},2,{f}")
    ),
    "graphtec": (
        "Vendor,GRAPHTEC Corporation\nModel,GL840\nSampling interval,100ms\nTotal data points,3\n"
        "Start time,2024/01/31,12:00:00\nAMP settings\nCH,Signal name,Input,Range,Filter,Span\n"
        "CH1,Force,DC,1V,Off,50,-50,[kN]\nCH2,Oil,TEMP,TC_K,Off,200,0,[degC]\nData\n"
        "Number,Date&Time,Force,CH2,ms,Alarm1-10\nNO.,Time,kN,degC,ms,A1234567890\n"
        + samples("{n},2024/01/31 12:00:0{n},{f:=+7},+  23.5,0,LLLLLLLLLL")
    ),
    "hioki": (
        "File name,A.CSV,V 1.28\nTitle comment,\nTrigger Time,'24-01-31 12:00:00\nCh,CH1,CH2,\n"
        "Mode,Voltage,Strain,\nRange,1V,10mV,\nComment,Supply,Force,\nScaling,Off,On,\n"
        "Ratio,1.0,50.0,\nOffset,0.0,0.0,\nTime,1-1[V],1-2[kN],\n" + samples("{n},12.5,{f},")
    ),
    "hioki with labels in front": (
        "COMMENT,rig\nDATE,01-31-2024\nNUM_SIGS,3\nINTERVAL,1e-3\nHORZ_UNITS,S\n"
        "VERT_UNITS,S,V,kN\nSIGNAL,Time,Supply,Force\nDATA\n" + samples("{n},12.5,{f}")
    ),
    "channel numbers": "Time,Path,Force\n1,2,3\ns,mm,kN\n" + samples("{n},2,{f}"),
    "labels in a column of their own": (
        "Name,Time,Force\nUnit,s,kN\nRate,100,100\n" + samples(",{n},{f}")
    ),
    "one known unit": "Zeit,Weg,Force\nSekd.,Striche,kN\n" + samples("{n},2,{f}"),
    "channel numbers on top": "1,2,3\nt [s],Path [mm],Force [kN]\n" + samples("{n},2,{f}"),
    "clock format": "Time,Path,Force\nhh:mm,,kN\n" + samples("{n},2,{f}"),
    "no times": "Time,Path,Force\ns,mm,kN\n,9,0.5\n,1,5\n,2,-5\n",
    "rates": "Time [s],Path [mm],Force [kN]\nSample rate,100,100\n" + samples("{n},2,{f}"),
}


def as_text(folder, text):
    (path := folder / "log.dat").write_text(text, encoding="utf-8")
    return path


def as_german(folder, text):
    rows = csv.reader(io.StringIO(text))
    return as_text(folder, "\n".join("\t".join(decimal_comma(c) for c in row) for row in rows))


def decimal_comma(cell):
    return cell.replace(".", ",") if cell.count(".") == 1 and cell[-1].isdigit() else cell


def as_workbook(folder, text):
    book = openpyxl.Workbook()
    for row in csv.reader(io.StringIO(text)):
        for index, cell in enumerate(row):
            with suppress(ValueError):
                row[index] = float(cell)
        book.active.append([None if cell == "" else cell for cell in row])
    book.save(path := folder / "log.xlsx")
    return path


def forces(path, key):
    table = read_table(path)
    column = table.column(key)
    return column.unit, table.read([column])[:, 0].tolist()


@pytest.mark.parametrize("save", [as_text, as_german, as_workbook])
@pytest.mark.parametrize("text", LOGGERS.values(), ids=LOGGERS)
def test_loggers(tmp_path, text, save):
    path = save(tmp_path, text)
    assert forces(path, "Force") == forces(path, 3) == ("kN", FORCES)


@pytest.mark.parametrize(
    "rows",
    [
        ["Time,Path,Force", "s,mm,kN", ",Smp,Avg", "Gain,10,200"],
        ["Stamp,Path,Force", "Unit,mm,kN", "Sensor,WA10,U9C", "Range,10 mm,50 kN"],
        ["n,Path,Force", "[-],[mm],[kN]", "rig,left,right", "Serial,4711,4712"],
    ],
)
def test_rows_in_any_order(tmp_path, rows):
    for order in permutations(rows):
        path = as_text(tmp_path, "\n".join(order) + "\n" + samples("{n},2,{f}"))
        assert forces(path, "Force") == forces(path, 3) == ("kN", FORCES), order


def test_labview_segments(tmp_path):
    segment = LVM_SEGMENT + samples("{n},12.5,{f}")
    assert forces(as_text(tmp_path, LVM_TOP + 2 * segment), "Force") == ("kN", 2 * FORCES)
    with pytest.raises(InputError, match=r"line 25.*other channels or units"):
        forces(as_text(tmp_path, LVM_TOP + segment + segment.replace("kN", "N")), 3)


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ("t,a,F\nWidget,100,100", "line 2: this may be a sample"),
        ("t,a,F\ns,mm,kN\n,100,100", "line 3: this may be a sample"),
        ("Time,a,F\ns,mm,kN\n100,100,100", "line 3: this may be a sample"),
        ("a,t,F\nmm,s,kN\n100,Rate,100", "line 3: this may be a sample"),
        ("t,a,F\ns,mm,kN\n0,OVER,OVER", 'line 3, column 3.*"OVER"'),
        ("t,a,F\ns,mm,kN\n0,bad,bad", 'line 3, column 3.*"bad"'),
        ("t,a,F\ns,mm,kN\n0,1,90\nt,a,F\ns,mm,N", "line 4"),
    ],
)
def test_no_sample_is_dropped_or_made_up(tmp_path, header, cause):
    with pytest.raises(InputError, match=cause):
        forces(as_text(tmp_path, f"{header}\n" + samples("{n},2,{f}")), 3)


def factor(folder, header, load=(1.0, "N"), **channel):
    """The factor on a load of 1 N where the second column reads 1."""
    path = as_text(folder, f"{header}\n0;0\n1;1\n")
    history = History(file=path, count=1, channels={"a": {"column": 2, **channel}})
    return history_factors(history, ["a"], {"a": load})[1, 0]


PLACES = ["t;SG1 [{}]", "t;SG1 ({})", "t;SG1_{}", "t;SG1 {}", "t;SG1 in {}", "t;SG1\ns;{}"]
STRAINS = {"µε": 1, "με": 1, "µm/m": 1, "um/m": 1, "microstrain": 1, "uE": 1, "mm/m": 1e3, "%": 1e4}


@pytest.mark.parametrize("place", PLACES)
def test_strains_and_signals_need_per(tmp_path, place):
    for unit in (*STRAINS, "mV/V", "mV"):
        with pytest.raises(InputError, match="give `per`"):
            factor(tmp_path, place.format(unit))
    for unit, size in STRAINS.items():
        assert factor(tmp_path, place.format(unit), per="500 µε") == pytest.approx(size / 500)
    assert factor(tmp_path, place.format("mV/V"), per="500 µV/V") == pytest.approx(2)
    with pytest.raises(InputError, match="a value in mV/V is needed"):
        factor(tmp_path, place.format("mV/V"), per="500 µε")


@pytest.mark.parametrize(
    ("header", "channel", "expected"),
    [
        ("t;F (lbs)", {"unit": "lbf"}, LBF),
        ("t;F_lb", {}, LBF),
        ("t;F (LBS)", {"per": "2 lbf"}, 0.5),
        ("t;F (lbf)", {"unit": "lbs", "per": "2 lbs"}, 0.5),
        ("t;F (kips)", {"unit": "kip"}, 1000 * LBF),
        ("t;F\ns;kg", {"unit": "kgf"}, KGF),
        ("t;F (kgf)", {"unit": "kg"}, KGF),
        ("t;F (kg)", {"unit": "kgf", "per": "4 kg"}, 0.25),
        ("t;F [t]", {"unit": "tf"}, 1000 * KGF),
        ("t;F [tons]", {"unit": "short_ton_force"}, 2000 * LBF),
        ("t;M (ft-lbs)", {"per": "1 Nm"}, 0.3048 * LBF),
        ("t;a (g)", {"per": "1 m/s²"}, KGF),
        ("t;Force_N", {"per": "1 kN"}, 1e-3),
        ("t;M_kN_m", {"per": "500 Nm"}, 2),
        ("t;F\ns;N\nclock;Load cell 5 kN", {}, 1),
        ("N;V\nkN;kN", {}, 1000),
        ("t/s;N/kN", {}, 1000),
        ("t;mV/V", {"per": "2 mV/V"}, 0.5),
        ("t;µm/m", {"per": "2 µε"}, 0.5),
        ("t;F_N", {"per": 4}, 0.25),
        ("t;F (kN) (left)", {}, 1000),
        ("t;F (left)\ns;Kilonewtons", {}, 1000),
        ("t;F (kN)\ns;N", {"unit": "N"}, 1),
        ("s;N", {"per": "1 kN"}, 1e-3),
        ("t;Load (%)", {}, 0.01),
        ("Forces in kN\nt;F", {"unit": "kN"}, 1000),
        ("Forces in kN\nt;F", {"unit": "-"}, 1),
        ("Test at 50 kN\nBy;me\nt;M_t", {}, 1),
        (";Bearing\nt;left", {}, 1),
    ],
)
def test_units(tmp_path, header, channel, expected):
    assert factor(tmp_path, header, **channel) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("header", "channel", "cause"),
    [
        ("t;F (kg)", {}, 'unit = "kgf"'),
        ("t;F (kg)", {"unit": "N"}, "the file says kg"),
        ("t;F (lbs)", {"unit": "kip"}, "the file says lbs"),
        ("t;F (tons)", {"unit": "kN"}, "the file says tons"),
        ("t;F (mV/V)", {"unit": "kN"}, "the file says mV/V"),
        ("t;F (µε)", {"unit": "-"}, "the file says µε"),
        ("t;F\ns;kN", {"unit": "N"}, "the file says kN"),
        ("t;F\ns;kN", {"per": 10000}, "in kN or in N"),
        ("t;F [t]", {"per": 10000}, "in t or in N"),
        ("t;F (kN)\ns;N", {}, '"kN or N" cannot be read'),
        ("t;F\ns;kN\ns;N", {}, "cannot be read"),
        ("t;F [кН]", {"per": 10000}, "cannot be read"),
        ("t;F\ns;kNewt", {}, '"kNewt" cannot be read'),
        ("t;F [N] x1000", {}, "cannot be read"),
        ("t;Load_tons", {}, "cannot be read"),
        ("Zeit;F\nSekd.;kNewt", {}, 'has "kNewt"'),
        ("a;b\nSekd.;kNewt", {}, 'has "kNewt"'),
        ("t;F_N", {}, 'has "N"'),
        ("t;F_kN_left", {"per": 10000}, 'has "kN"'),
        ("t;ForcekN", {}, 'has "kN"'),
        ("Forces in kN\nt;F", {}, 'has "kN"'),
        ("# Unit: kN\nt;F", {}, 'has "kN"'),
        ("Name;Unit\nF;kN\nData\nt;F", {}, 'has "kN"'),
    ],
)
def test_no_unit_is_lost_or_guessed(tmp_path, header, channel, cause):
    with pytest.raises(InputError, match=cause):
        factor(tmp_path, header, **channel)


def test_unit_beside_each_number_is_not_lost(tmp_path):
    path = as_text(tmp_path, "No,Value,Unit\n" + samples("{n},{f},kN"))
    history = History(file=path, count=1, channels={"a": "Value"})
    with pytest.raises(InputError, match='has "kN"'):
        history_factors(history, ["a"], {})


def test_a_logged_force_gives_its_stress(tmp_path):
    channel = {"column": "Force", "per": "10 kN"}
    case = {
        "kind": "point",
        "material": {"name": "S355", "roughness": 25, "effective_diameter": 20},
        "load": [{"name": "g", "principal": [210, 0, 0]}],
        "history": {"file": str(as_text(tmp_path, TOA5)), "count": 1e6, "channels": {"g": channel}},
    }
    [point] = notchwise.run(case).parts[0].points
    assert max(step.mises for step in point.steps) == pytest.approx(210 * 5 / 10)


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def tarred(content):
    file, entry = io.BytesIO(), tarfile.TarInfo("log.csv")
    entry.size = len(content)
    with tarfile.open(fileobj=file, mode="w:gz") as archive:
        archive.addfile(entry, io.BytesIO(content))
    return file.getvalue()


def zipped_with_litter(content):
    return zipped({"a/": "", "a/log": content, "__MACOSX/a/._log": "x", "README.txt": "1\n2"})


@pytest.mark.parametrize(
    "pack", [gzip.compress, bz2.compress, lzma.compress, tarred, zipped_with_litter]
)
def test_packed_tables(tmp_path, pack, monkeypatch):
    path = tmp_path / "log.zip"
    for content in (as_workbook(tmp_path, TOA5).read_bytes(), TOA5.encode()):
        path.write_bytes(pack(content))
        assert forces(path, "Force") == ("kN", FORCES)
    path.write_bytes(path.read_bytes()[:-30])
    with pytest.raises(InputError, match="packed file is damaged"):
        read_table(path)
    path.write_bytes(pack(100 * TOA5.encode()))
    monkeypatch.setattr(limits, "LOAD_TABLE_BYTES", 5000)
    with pytest.raises(InputError, match="unpacked, it is above the limit"):
        read_table(path)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zipped({"a.csv": TOA5, "b.csv": TOA5}), r"holds 2 tables \(a.csv, b.csv\); unpack"),
        (zipped({"a.pdf": "x"}), "no table, only a.pdf"),
        (zipped({}), "no table"),
        (zipped({"a.csv": "F\n1\nx\n2\n"}), "a.csv in log.zip, line 3"),
        (b"7z\xbc\xaf\x27\x1c", "7z files are not opened"),
    ],
    ids=["several", "none", "empty", "faulty", "7z"],
)
def test_faulty_archives(tmp_path, content, cause):
    (path := tmp_path / "log.zip").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        forces(path, 1)
