"""The answer of `reliability`."""

import math
from dataclasses import dataclass

YEAR_SECONDS = 365.25 * 86_400
_UNITS = (("days", 86_400), ("hours", 3_600), ("minutes", 60), ("seconds", 1))


@dataclass(frozen=True)
class Estimate:
    """A probability with bounds on its true value.

    Attributes
    ----------
    value, lower, upper, exact
        The bounds equal the value where it is exact.
    failure, failure_lower, failure_upper
        ``1 - value`` and its bounds, computed without cancellation, so that 1e-20 keeps its digits.
    samples
        The number of worlds and cuts drawn.
    complete
        False if the interval was left wider than was asked for.
    interval
        What the bounds rest on: ``"exact"``; ``"binomial"``, a count of worlds, which is proven; or ``"normal"``, the
        spread of independent estimates of a rare failure.
    """

    __module__ = "graphlode"

    value: float
    lower: float
    upper: float
    exact: bool
    failure: float
    samples: int = 0
    complete: bool = True
    failure_lower: float = math.nan
    failure_upper: float = math.nan
    interval: str = ""

    def __post_init__(self) -> None:
        # An estimate that is made from the first seven fields alone gets the others from them.
        if math.isnan(self.failure_lower):
            object.__setattr__(self, "failure_lower", max(0.0, self.failure - (self.upper - self.value)))
        if math.isnan(self.failure_upper):
            object.__setattr__(self, "failure_upper", self.failure + (self.value - self.lower))
        if not self.interval:
            object.__setattr__(self, "interval", "exact" if self.exact else "binomial")

    def __setstate__(self, state: dict[str, object]) -> None:
        # So does one that was pickled with only those.
        self.__dict__.update(state)
        self.__post_init__()

    def __float__(self) -> float:
        return self.value

    @property
    def nines(self) -> float:
        """``-log10(failure)``: 3 for a reliability of 0.999."""
        return abs(math.log10(self.failure)) if self.failure else math.inf

    @property
    def downtime(self) -> float:
        """The expected seconds of failure in a year, if the probabilities are shares of time."""
        return self.failure * YEAR_SECONDS

    def summary(self) -> str:
        """A few lines for people to read."""
        if self.exact:
            reliability, failure, basis = f"{self.value:.15g}", f"{self.failure:.6g}", "exact"
        else:
            # Enough decimals to show the first two digits of the interval's width.
            width = max(self.failure_upper - self.failure_lower, 1e-14)
            value, lower, upper = (
                f"{each:.{1 - math.floor(math.log10(width))}f}" for each in (self.value, self.lower, self.upper)
            )
            reliability = f"{value} ({lower} to {upper})"
            failure = f"{self.failure:.4g} ({self.failure_lower:.4g} to {self.failure_upper:.4g})"
            basis = f"{self.interval}, from {self.samples:,} samples" + ("" if self.complete else "; incomplete")
        unit, seconds = next((each for each in _UNITS if self.downtime >= each[1]), _UNITS[-1])
        lines = {
            "reliability": reliability,
            "failure": failure,
            "nines": f"{self.nines:.2f}",
            "downtime": f"{self.downtime / seconds:.3g} {unit} a year",
            "interval": basis,
        }
        return "\n".join(f"{name:13}{text}" for name, text in lines.items())
