"""Checks of the arguments that several functions share. Each returns the value in its plain type."""

import math
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

from graphlode._errors import InputError, LimitError

TOLERANCE = 1e-12
LARGEST_COUNT = 2**63 - 1
MAX_SAMPLES = 10**10
KINDS = ("all", "closed", "maximal")
RINGS = ("any", "whole")


def is_whole(value: object) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)


def whole(name: str, value: Any, least: int) -> int:
    if not is_whole(value) or value < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return min(int(value), LARGEST_COUNT)


def optional_whole(name: str, value: Any, least: int) -> int | None:
    return None if value is None else whole(name, value, least)


def number(name: str, value: Any, most: float = math.inf, *, zero: bool = False) -> float:
    """A number above 0, or from 0 with `zero`, and up to `most`."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not is_number or not (0 <= value <= most and (zero or value > 0)):
        wanted = ("of at least 0" if zero else "above 0") + (f" and at most {most:g}" if most < math.inf else "")
        raise InputError(f"{name} must be a number {wanted}, not {value!r}")
    # A float32 of 0.07 means 0.07, not 0.0700000003.
    return float(str(value)) if type(value).__module__ == "numpy" else float(min(value, 1e308))


def choice(name: str, value: Any, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return value


def bounds(unit: str, low: Any, high: Any, least: int) -> dict[str, Any]:
    """``min_<unit>`` and ``max_<unit>``."""
    low, high = whole(f"min_{unit}", low, least), optional_whole(f"max_{unit}", high, least)
    if high is not None and high < low:
        raise InputError(f"max_{unit}={high} is below min_{unit}={low}; change one of them")
    return {f"min_{unit}": low, f"max_{unit}": high}


def pattern_bounds(min_edges: Any, max_edges: Any, max_vertices: Any) -> dict[str, Any]:
    """The size bounds of a labelled subgraph."""
    return bounds("edges", min_edges, max_edges, 0) | {"max_vertices": optional_whole("max_vertices", max_vertices, 1)}


def support(value: Any, total: int, things: str) -> int | float:
    """A count of at most `total`, or a share."""
    if total == 0:
        raise InputError(f"the input has no {things}")
    if is_whole(value) and value > total:
        raise InputError(f"min_support={value} is more than the {total:,} {things} of the input; lower it")
    try:
        return whole("min_support", value, 1) if is_whole(value) else number("min_support", value, 1)
    except InputError:
        raise InputError(
            f"min_support must be a count of {things} (an int from 1) or a share of them (a float above 0 and at "
            f"most 1), not {value!r}"
        ) from None


def support_count(value: Any, total: int, things: str) -> int:
    given = support(value, total, things)
    return given if isinstance(given, int) else max(1, math.ceil((given - TOLERANCE) * total))


def accuracy(epsilon: Any, delta: Any, seed: Any) -> dict[str, Any]:
    epsilon, delta = number("epsilon", epsilon, 1), number("delta", delta, 1)
    for name, value in (("epsilon", epsilon), ("delta", delta)):
        if value == 1:
            raise InputError(f"{name} must be below 1")
    samples = (math.log(2) - math.log(delta)) / 2 / epsilon / epsilon
    if samples > MAX_SAMPLES:
        raise LimitError(
            f"epsilon={epsilon:g} with delta={delta:g} implies {samples:.1e} samples, and the limit is "
            f"{MAX_SAMPLES:.0e}; raise epsilon"
        )
    if not is_whole(seed) or not 0 <= seed < 2**64:
        raise InputError(f"seed must be a whole number from 0 to 2**64 - 1, not {seed!r}")
    return {"epsilon": epsilon, "delta": delta, "seed": int(seed)}
