"""AIA/ANDI chromatography files, and the total ion current of ANDI-MS (both netCDF classic)."""

import io
import re
import warnings
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from engine.message import Message, Refusal
from engine.quantity import quantity
from engine.trace import Array, Trace
from fieldkit.readers import limits
from fieldkit.readers.dates import parse_acquired
from fieldkit.readers.model import Channel, InstrumentFile, VendorPeak, signal_unit_value
from fieldkit.readers.text import decode
from fieldkit.readers.traces import checked_trace
from fieldkit.readers.vendor_scale import Baseline, with_checked_table

_UNWRITTEN = 9e36  # netCDF fills what was never written with 9.97e36.
_ABSENT = -9999
_MOST_READS = 100_000


class _GuardedBytes(io.BytesIO):
    """Stops a header that claims more than the file holds, or the same bytes over and over."""

    def __init__(self, data: bytes) -> None:
        super().__init__(data)
        self._size, self._allowance, self._reads = len(data), 2 * len(data), _MOST_READS

    def read(self, size: int | None = -1, /) -> bytes:
        size = -1 if size is None else int(size)
        if size > self._size - self.tell() + 3:  # The last padding may be left out.
            raise Refusal.of("reader.cut", format="netCDF")
        self._allowance -= size
        self._reads -= 1
        if min(size, self._allowance, self._reads) < 0:
            raise Refusal.of("reader.damaged", format="netCDF")
        return super().read(size)


@dataclass(frozen=True)
class _Dataset:
    attributes: dict[str, Any]
    variables: dict[str, Any]

    def text(self, attribute: str) -> str:
        return _string(self.attributes.get(attribute))

    def numbers(self, name: str) -> Array:
        """A variable's values with its scale applied; NaN where none was written."""
        variable = self.variables.get(name)
        if variable is None or variable.data.dtype.kind not in "if":
            return np.empty(0)
        limits.check_points(variable.data.size)
        values: Array = variable.data.astype(np.float64).ravel()
        if name.startswith(("actual_", "peak_")) and values.size <= limits.PEAKS:
            # The decimal that was meant: as float32, 0.1 s would gain an error at each step.
            values[:] = [float(str(value)) for value in variable.data.ravel()]
        values[np.abs(values) > _UNWRITTEN] = np.nan
        scale, offset = (getattr(variable, key, None) for key in ("scale_factor", "add_offset"))
        if isinstance(scale, np.number) and scale not in (0, _ABSENT):
            values *= float(str(scale))
        if isinstance(offset, np.number) and offset != _ABSENT:
            values += float(str(offset))
        return values

    def number(self, name: str) -> float | None:
        values = self.numbers(name)
        return _given(values[0]) if len(values) else None


def recognises(data: bytes) -> bool:
    return data[:3] == b"CDF" and data[3:4] < b"\t"


def read(data: bytes, name: str) -> InstrumentFile:
    dataset = _open(data)
    if dataset.variables.keys() & {"ordinate_values", "peak_retention_time"}:
        moment = parse_acquired(dataset.text("injection_date_time_stamp"))
        return InstrumentFile(name, "aia-cdf", (_chromatogram(dataset),), moment)
    if "total_intensity" in dataset.variables:
        moment = parse_acquired(dataset.text("experiment_date_time_stamp"))
        return InstrumentFile(name, "andi-ms", (_total_ion_current(dataset),), moment)
    raise Refusal.of("reader.no_data", format="netCDF")


def _open(data: bytes) -> _Dataset:
    from scipy.io import netcdf_file

    if data[3:4] not in (b"", b"\1", b"\2"):
        raise Refusal.of("reader.version", format="netCDF", version=data[3], known="1, 2")
    try:
        with warnings.catch_warnings(action="ignore"):
            file: Any = netcdf_file(_GuardedBytes(data), mmap=False)
            dataset = _Dataset(dict(file._attributes), dict(file.variables))
    except (Refusal, MemoryError):
        raise
    except Exception:  # scipy does not validate, and fails in many ways on a damaged header.
        raise Refusal.of("reader.damaged", format="netCDF") from None
    if not all(isinstance(one.data, np.ndarray) for one in dataset.variables.values()):
        raise Refusal.of("reader.damaged", format="netCDF")
    return dataset


def _string(value: object) -> str:
    if not isinstance(value, bytes):
        return ""
    try:
        return decode(value[:400].partition(b"\0")[0]).strip()
    except Refusal:
        return ""


def _given(value: float) -> float | None:
    return float(value) if abs(value) < _UNWRITTEN and value != _ABSENT else None


def _total_ion_current(dataset: _Dataset) -> Channel:
    time, signal = dataset.numbers("scan_acquisition_time"), dataset.numbers("total_intensity")
    if len(time) != len(signal) or (signal == _ABSENT).any():
        raise Refusal.of("reader.no_data", format="ANDI-MS")
    unit = _string(getattr(dataset.variables["total_intensity"], "units", None))
    counted = not unit or signal_unit_value(unit) == quantity(1, "counts")
    return Channel("TIC", "counts" if counted else unit, checked_trace(time, signal))


def _chromatogram(dataset: _Dataset) -> Channel:
    seconds, notes = _time_unit(dataset.text("retention_unit"))
    signal = dataset.numbers("ordinate_values")
    name, unit = dataset.text("detector_name"), dataset.text("detector_unit")
    if not len(signal):
        if not (peaks := _peaks(dataset, seconds)):
            raise Refusal.of("reader.no_data", format="netCDF")
        # With no trace to check them against, neither the unit nor the bounds can be trusted.
        peaks = tuple(replace(peak, width=None, start=None, end=None) for peak in peaks)
        return Channel(name, "", None, peaks, warnings=(*notes, Message("reader.no_scale")))
    trace = checked_trace(_times(dataset, len(signal)) * seconds, signal)
    peaks = _with_bounds_as_times(_peaks(dataset, seconds), trace, seconds)
    channel = Channel(name, unit, trace, peaks, warnings=notes)
    return with_checked_table(channel, _baselines(dataset, seconds, len(peaks)))


def _time_unit(text: str) -> tuple[float, tuple[Message, ...]]:
    for pattern, seconds in ((r"milli|\bms", 1e-3), (r"min|мин", 60), (r"sec|сек|^s?$", 1)):
        if re.search(pattern, text, re.IGNORECASE):
            return seconds, ()
    return 1, (Message.of("reader.seconds_assumed", typed=text),)


def _times(dataset: _Dataset, count: int) -> Array:
    listed = dataset.numbers("raw_data_retention")
    interval = dataset.number("actual_sampling_interval")
    flag = _string(getattr(dataset.variables["ordinate_values"], "uniform_sampling_flag", None))
    has_interval = interval is not None and interval > 0
    if len(listed) == count and (not has_interval or (np.diff(listed) > 0).all()):
        return listed
    if interval is None or not has_interval or (flag.upper() == "N" and len(listed)):
        raise Refusal.of("reader.no_times")
    return (dataset.number("actual_delay_time") or 0.0) + np.arange(count) * interval


def _peaks(dataset: _Dataset, seconds: float) -> tuple[VendorPeak, ...]:
    count = max(len(dataset.numbers(f"peak_{key}")) for key in ("retention_time", "area", "height"))
    limits.check_peaks(count)

    def column(name: str, factor: float = 1) -> list[float | None]:
        values = dataset.numbers(name)
        if len(values) != count or np.isin(values, (0, -1)).all():
            return [None] * count
        return [None if _given(value) is None else float(value * factor) for value in values]

    stored = dataset.variables.get("peak_name")
    named = stored is not None and stored.data.ndim == 2 and len(stored.data) == count
    names = [_string(row.tobytes()) or None for row in stored.data] if stored and named else None
    rows = zip(
        column("peak_retention_time", seconds),
        column("peak_height"),
        column("peak_area"),
        column("peak_width", seconds),
        column("peak_start_time", seconds),
        column("peak_end_time", seconds),
        names or [None] * count,
        strict=True,
    )
    return tuple(VendorPeak(*row) for row in rows if any(row[:3]))


def _with_bounds_as_times(
    peaks: tuple[VendorPeak, ...], trace: Trace, seconds: float
) -> tuple[VendorPeak, ...]:
    """Bounds may be times or numbers of points: whichever has the peaks' apexes between them."""

    def time_of(bound: float | None) -> float | None:
        index = -1 if bound is None else round(bound / seconds)
        return float(trace.time[min(index, len(trace.time) - 1)]) if index >= 0 else None

    indexed = tuple(replace(one, start=time_of(one.start), end=time_of(one.end)) for one in peaks)
    best = max(peaks, indexed, key=lambda reading: sum(map(_is_bounded, reading)))
    return tuple(one if _is_bounded(one) else replace(one, start=None, end=None) for one in best)


def _is_bounded(peak: VendorPeak) -> bool:
    if peak.start is None or peak.retention is None or peak.end is None:
        return False
    return peak.start <= peak.retention <= peak.end


def _baselines(dataset: _Dataset, seconds: float, count: int) -> list[Baseline]:
    keys = ("start_time", "start_value", "stop_time", "stop_value")
    columns = [dataset.numbers(f"baseline_{key}") for key in keys]
    if any(len(column) != count or not np.isfinite(column).all() for column in columns):
        return []
    return [(t0 * seconds, y0, t1 * seconds, y1) for t0, y0, t1, y1 in zip(*columns, strict=True)]
