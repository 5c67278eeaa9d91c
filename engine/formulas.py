"""The documents' formulas, one function each. Procedure files only name them."""

from collections.abc import Sequence

from engine.statistics import mean

ALLOWANCE = 1e-9
"""Relative: a value equal to its limit must not fail through binary arithmetic."""

# GOST 8.485-2013, formula 8, has its own rounded constants.
GAS_CONSTANT = 8.3e6  # Pa·cm³/(mol·K)
ZERO_CELSIUS = 273


def at_most(value: float, limit: float) -> bool:
    return value <= limit + ALLOWANCE * abs(limit)


def referred_by_gain(signal_v: float, gain: float) -> float:
    """Noise or drift at the detector, A or V. GOST 8.485-2013, formulas 1 and 3."""
    return signal_v / gain


def referred_by_output(signal_v: float, gain_a: float, output_v: float) -> float:
    """Noise or drift of an electron-capture detector, A. GOST 8.485-2013, formulas 2 and 4."""
    return signal_v * gain_a / output_v


def by_cell_constant(signal: float, cell_constant: float) -> float:
    """Noise or drift of a conductivity detector. JETchrom, note to table 3."""
    return signal / cell_constant


def detection_limit_by_mass_flow(noise: float, mass_g: float, mean_area: float) -> float:
    """Detection limit as a mass flow, g/s. GOST 8.485-2013, formula 5; PGC5009, formula 1.

    The area is in the noise's unit times seconds, so the signal's unit cancels.
    """
    return 2 * noise * mass_g / mean_area


def detection_limit_by_concentration(
    noise: float, mass_g: float, mean_area: float, flow_cm3_s: float
) -> float:
    """Detection limit as a concentration, g/cm³. GOST 8.485-2013, formula 6.

    JETchrom 7.2.7 and Flexar 6.2.4 are the same with height × half-height width for the area.
    """
    return 2 * noise * mass_g / (mean_area * flow_cm3_s)


def solution_mass(volume_cm3: float, concentration_g_cm3: float, content: float) -> float:
    """Mass of the control substance in a solution, g. GOST 8.485-2013, formula 7."""
    return volume_cm3 * concentration_g_cm3 * content


def gas_mass(
    volume_cm3: float,
    pressure_pa: float,
    molar_mass: float,
    fraction_percent: float,
    celsius: float,
) -> float:
    """Mass of the control substance in a gas sample, g. GOST 8.485-2013, formula 8."""
    moles_per_cm3 = pressure_pa / (GAS_CONSTANT * (celsius + ZERO_CELSIUS))
    return volume_cm3 * 0.01 * fraction_percent * molar_mass * moles_per_cm3


def neat_mass(volume_cm3: float, density_g_cm3: float) -> float:
    """Mass of an undiluted liquid, g. PGC5009, formula 2."""
    return volume_cm3 * density_g_cm3


def density_at_20(density_g_cm3: float, celsius: float, slope: float) -> float:
    """A hydrometer's reading reduced to 20 °C, g/cm³. PGC5009, formula 3."""
    return density_g_cm3 + slope * (celsius - 20)


def relative_change(first_mean: float, later_mean: float) -> float:
    """Change over the run, %. GOST 8.485-2013, formula 12; PGC5009, formula 10.

    JETchrom 7.3.3 takes the opposite sign, and Flexar 6.3.2 the magnitude.
    """
    return (later_mean - first_mean) / first_mean * 100


def relative_range(values: Sequence[float]) -> float:
    """Range over mean, %. PND F 13.1.7-97, formulas 8 and 9, and its two parallel samples."""
    return (max(values) - min(values)) / mean(values) * 100


def calibration_coefficient(areas: Sequence[float], concentration: float) -> float:
    """Area per mg/cm³. PND F 13.1.7-97, 11.3."""
    return mean(areas) / concentration


def relative_deviation(value: float, reference: float) -> float:
    """Departure from a reference, %. PND F 13.1.7-97, formula 10 and, by magnitude, 11.4."""
    return (value - reference) / reference * 100
