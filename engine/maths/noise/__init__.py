"""Seeded noise, as `km.noise`. Points have the shape (..., d), with d from 1 to 3; features are about 1 wide."""

from .basic import curl, gradient, simplex, value, worley
from .fractal import fbm, marble, ridged, turbulence

__all__ = ["curl", "fbm", "gradient", "marble", "ridged", "simplex", "turbulence", "value", "worley"]
