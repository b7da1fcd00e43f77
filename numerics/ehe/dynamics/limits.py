"""What no simulator of an EHE network takes on."""

from fractions import Fraction

from numerics.errors import TooLarge

MAX_UNITS = 20_000_000
MAX_EDGES = 100_000_000
MAX_START_WORK = 2e11
LEAST_MARGIN = 1e-12
LEAST_INPUT = 1e-9


def check_size(units: int, edges: int = 0) -> None:
    """Refuse a network that would not fit in memory."""
    if units > MAX_UNITS:
        raise TooLarge(f"cannot simulate {units:,} units: the limit is {MAX_UNITS:,}")
    if edges > MAX_EDGES:
        raise TooLarge(f"cannot simulate {edges:,} connections: the limit is {MAX_EDGES:,}")


def check_margin(margin: Fraction | float) -> None:
    """Refuse incoming weights that leave only this share of the threshold."""
    if margin < LEAST_MARGIN:
        raise TooLarge(
            "the coupling is too close to 1 to simulate in 64 bits: the weights into a unit"
            f" must stay at least {LEAST_MARGIN:g} of its threshold below it"
        )


def check_start(work: float) -> None:
    """Refuse a network whose stationary state is out of reach."""
    if work > MAX_START_WORK:
        raise TooLarge(
            f"reaching the stationary state would take about {work:.1e} steps, and the limit is"
            f" {MAX_START_WORK:.0e}: use a coupling further from 1, or a smaller network"
        )


def check_input(share: float) -> None:
    """Refuse inputs so small that avalanches would hardly ever happen."""
    if share < LEAST_INPUT:
        raise TooLarge(
            f"u0 must be at least {LEAST_INPUT:g} of the threshold to simulate, not {share:.3g}:"
            " an avalanche takes up to 1/u0 inputs. The default u0 shrinks as the coupling nears 1"
        )
