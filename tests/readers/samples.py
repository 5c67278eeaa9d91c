"""One made-up run, written in each format by its description."""

import io
import math
import struct

import numpy as np
import openpyxl
import pytest
from scipy.io import netcdf_file

from engine.message import Refusal
from fieldkit.language import explain, say

# A Gaussian peak on a level baseline, in whole counts, at 5 Hz for a minute.
HEIGHT, RETENTION, SIGMA = 200_000, 30.0, 2.0
AREA = HEIGHT * SIGMA * math.sqrt(2 * math.pi)
WIDTH = SIGMA * math.sqrt(8 * math.log(2))
TIME = np.arange(301) / 5
COUNTS = np.round(100 + HEIGHT * np.exp(-0.5 * ((TIME - RETENTION) / SIGMA) ** 2)).astype(int)
POINTS = list(zip(TIME.tolist(), COUNTS.tolist(), strict=True))


def refusal(read, *arguments):
    """What `read` refuses with, which must have words in both languages."""
    with pytest.raises(Refusal) as caught:
        read(*arguments)
    assert explain(caught.value)
    assert say(caught.value.messages[0], "ru")
    return caught.value


def netcdf(variables=None, **attributes):
    """An AIA file; a variable given as None is left out."""
    defaults = {"ordinate_values": COUNTS, "actual_sampling_interval": 0.2}
    stream = io.BytesIO()
    with netcdf_file(stream, "w") as file:
        for name, value in ({"detector_unit": "uV"} | attributes).items():
            setattr(file, name, value)
        for name, values in (defaults | (variables or {})).items():
            if values is not None:
                shape = [name] if np.ndim(values) else []
                if shape:
                    file.createDimension(name, len(values))
                file.createVariable(name, "f", shape).data[...] = values
        file.flush()
        return stream.getvalue()


def _differences():
    body, last = b"", 0
    for start in range(0, len(COUNTS), 25):
        block = COUNTS[start : start + 25].tolist()
        body += bytes([16, len(block)])
        for value in block:
            small = abs(value - last) < 5000
            body += struct.pack(">h", value - last) if small else struct.pack(">hi", -32768, value)
            last = value
    return body + b"\0\0"


def _second_differences():
    body, last, slope = b"", 0, 0
    for value in COUNTS.tolist():
        if abs(value - last - slope) < 1500:
            body += struct.pack(">h", value - last - slope)
            slope = value - last
        else:
            body += b"\x7f\xff" + value.to_bytes(6, "big", signed=True)
            slope = 0
        last = value
    return body


def agilent(version, rate=(1, 5)):
    """Value = count × 0.5 + 3, in pA."""
    long = version > 100
    header = bytearray(0x1800 if long else 0x400)
    header[: 1 + len(str(version))] = bytes([len(str(version))]) + str(version).encode()
    struct.pack_into(">2i" if version in (30, 130) else ">2f", header, 0x11A, 0, 60_000)
    struct.pack_into(">2d", header, 0x1274 if long else 0x27C, 3.0, 0.5)
    struct.pack_into(">2H", header, 0x101A if long else 0x212, *rate)
    places = (0x104C, 0x1075, 0x957) if long else (0x244, 0x254, 0xB2)
    for at, text in zip(places, ("pA", "FID1A", "03-Feb-25, 14:05:06"), strict=True):
        stored = bytes([len(text)]) + text.encode("utf-16-le" if long else "ascii")
        header[at : at + len(stored)] = stored
    if version == 179:
        return bytes(header) + COUNTS.astype("<f8").tobytes()
    if version in (30, 130):
        return bytes(header) + _differences()
    return bytes(header) + _second_differences() + (b"\0\0" if version == 181 else b"")


def shimadzu(gc=False, delimiter="\t", mark="."):
    rows = "".join(f"{time / 60:.5f}|{count}\n" for time, count in POINTS)
    scale = "" if gc else "Intensity Units|mV\nIntensity Multiplier|0.001\n"
    text = (
        "[Header]\nApplication Name|LabSolutions\n\n"
        "[Sample Information]\nAcquired|23/02/2025 14:05:06\n\n"
        f"[Peak Table({'Ch1' if gc else 'Detector B'})]\n# of Peaks|1\n"
        "Peak#|R_Time|I_Time|F_Time|Area|Height|Name\n"
        f"1|0.500|0.300|0.700|{AREA:.0f}|{HEIGHT}|heptane\n\n"
        f"[{'Chromatogram (Ch1)' if gc else 'LC Chromatogram(Detector B-Ch1)'}]\n"
        f"Interval(msec)|200\n# of Points|301\n{scale}R_Time (min)|Intensity\n{rows}\n"
        "[LC Status Trace(Pump A Pressure)]\n# of Points|1\nR_Time (min)|Intensity\n0.0|31.3\n"
    )
    return text.replace(".", mark).replace("_", ".").replace("|", delimiter).encode()


def chromeleon(version, mark="."):
    """In hundredths of a count, so that the peak's top has grouped thousands in version 7."""
    marks = str.maketrans(",.", ".," if mark == "," else ",.")
    group, end = (",", "") if version == 7 else ("", "\t")
    rows = "".join(f"{t / 60:.6f}\t0.2\t{count / 100:{group}.3f}{end}\n" for t, count in POINTS)
    headings = (
        "Time (min)\tStep (s)\tValue (µS)" if version == 7 else "Time(min)\tStep(sec)\tValue(µS)"
    )
    text = (
        "Injection Date\t03.02.2025\nInjection Time\t14:05:06\nData Points\t301\n"
        f"Signal Factor\t0.001\n{'Channel' if version == 7 else 'Channel Name'}\tECD_1\n\n"
        f"{'Chromatogram' if version == 7 else 'Raw'} Data:\n{headings}\n{rows.translate(marks)}"
    )
    return text.encode("utf-8-sig" if version == 7 else "cp1252")


def empower(header='"SampleName"\t"Channel"\t"Det. Units"\r"7"\t"254"\t"µV"\r'):
    rows = "".join(f"{time / 60:.7g}\t{count}\r" for time, count in POINTS)
    return (header + rows).encode("cp1252")


def chemstation_csv(header=",254.00000\r\n"):
    rows = "".join(f"{time / 60:.13f},{count:.13f}\r\n" for time, count in POINTS)
    return (header + rows).encode("utf-16")


def table(header="Time (s),Signal (uV)\n", row="{:.1f},{}\n", footer="", mark="."):
    return header + "".join(row.format(*point) for point in POINTS).replace(".", mark) + footer


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


TOTALCHROM = """\
"Software Version:",6.3.2,"Date:","23-02-2025 15:00:00"
"Data Acquisition Time:","23-02-2025 14:05:06","Channel:","A"
"Peak","Component","Time","Area","Area","Height"
"#","Name","[min]","[%]","[µV·s]","[µV]"
------,------,------,------,------,------
1,"heptane","0,500","0,01","1250,50","400,25"
-,"octane","0,900","0,00","0,00","0,00"
2,"","1,250","99,99",1,25e+07,"9000,00"
"","",------,------,------,------
""".encode("cp1252")

REPORT = """\
Data File RUN1.D
Sample Name: control
=====================================================
Injection Date  : 2/23/2025 2:05:06 PM      Inj :   1
=====================================================
Signal 1: FID1 A,

Peak RetTime Type  Width     Area      Height     Area
  #   [min]        [min]  [25 uV*s]   [25 uV]       %
----|-------|----|-------|----------|----------|--------|
   1   0.500 BB S  0.0800 1.25000e4   400.25000 99.00000

Instrument 1 2/23/2025 2:15:00 PM          Page 1 of 2
Data File RUN1.D

Peak RetTime Type  Width     Area      Height     Area
  #   [min]        [min]  [25 uV*s]   [25 uV]       %
----|-------|----|-------|----------|----------|--------|
   2   1.250 BB    0.0900  126.00000   20.00000  1.00000

Totals :                  1.26260e4   420.25000

Signal 2: TCD2 B,

RetTime  Type     Area     Amt/Area    Amount   Grp   Name
 [min]          [mV*min]               [ng/ul]
-------|------|----------|----------|----------|--|------------------
  0.750 BB        2.00000    1.00000    2.00000    methane
  0.950             -          -          -        ethane

                  *** End of Report ***
""".encode("utf-16")

INJECTIONS = """\
Поверка хроматографа, серия 1

№;Время, мин;Высота, мВ;Площадь, мВ·с
1;2,513;120,5;1 204,5
2;2,515;121,0;1 210,0

3;2,511;119,8;998,7
Среднее;2,513;120,43;1 137,7
СКО;0,002;0,6;120,4
"""


def every_format():
    return {
        "cdf": netcdf({"peak_retention_time": [30], "peak_area": [AREA], "peak_width": [WIDTH]}),
        **{f"ch{version}": agilent(version) for version in (30, 81, 130, 179, 181)},
        "shimadzu": shimadzu(),
        "chromeleon6": chromeleon(6, ","),
        "chromeleon7": chromeleon(7),
        "empower": empower(),
        "chemstation": chemstation_csv(),
        "totalchrom": TOTALCHROM,
        "report": REPORT,
        "table": table().encode(),
        "xlsx": xlsx(run=[("Time, s", "Signal, uV"), *POINTS[:30]]),
    }
