"""The checks that every trace passes, whatever file it comes from."""

import numpy as np

from engine.message import Message, Refusal
from engine.quantity import LARGEST
from engine.trace import Array, Trace
from fieldkit.readers import limits

FEWEST_POINTS = 3


def checked_trace(time: Array, signal: Array) -> Trace:
    """A trace of finite values at rising times in seconds, or a refusal that names the point."""
    limits.check_points(len(time))
    if len(time) < FEWEST_POINTS:
        raise Refusal.of("reader.too_few_points", count=len(time))
    sound = (np.abs(signal) <= LARGEST) & (np.abs(time) <= 1e12)
    if not sound.all():
        raise Refusal.of("reader.bad_point", point=int(sound.argmin()) + 1)
    rising = np.diff(time) > 1e-9
    if not rising.all():
        point = int(rising.argmin()) + 1
        raise Refusal.of("reader.time_not_rising", point=point + 1, time=float(time[point]))
    return Trace(time, signal)


def spread_repeats(time: Array) -> tuple[Array, tuple[Message, ...]]:
    """Even times in place of ones printed with so few digits that neighbours coincide."""
    steps = np.diff(time)
    if len(time) < 20 or steps.min() != 0 or not steps.any():
        return time, ()
    rounding = steps[steps > 0].min()
    even = np.linspace(time[0], time[-1], len(time))
    # A row written twice also repeats a time, but rounding does so all along the trace.
    if (steps == 0).mean() < 0.05 or np.abs(even - time).max() > 1.01 * rounding:
        return time, ()
    return even, (Message("reader.times_spread"),)


def check_count(found: int, declared: str) -> None:
    """Compare the rows read with the number that the file's header gives, if it gives one."""
    digits = "".join(character for character in declared[:20] if character in "0123456789")
    if digits and found != int(digits):
        raise Refusal.of("reader.wrong_count", found=found, declared=int(digits))
