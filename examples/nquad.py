#!/usr/bin/env python3
"""Integrates a converted problem with scipy's nquad, for wmisdd to judge:

    wmisdd check --run 'python3 examples/nquad.py {}' --as python FILE...

To judge another integrator, replace the function integrate.
"""
import runpy
import sys
from collections.abc import Callable, Sequence

from scipy.integrate import nquad


def integrate(density: Callable[..., float], bounds: Sequence[tuple[float, float]]) -> tuple[float, float]:
    """Returns the integral over the box, and the integrator's own estimate of its error."""
    if not bounds:
        return density(), 0.0
    value, error = nquad(density, bounds)
    return float(value), float(error)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    problem = runpy.run_path(sys.argv[1])
    value, error = integrate(problem["density"], problem["bounds"])
    print("estimated error:", error)
    print(value)  # the last number printed is the answer


if __name__ == "__main__":
    main()
