"""Elementary functions that give the same bits on every machine, in a kernel and in plain Python.

C libraries differ in the last bit. IEEE 754 fixes the results of + − × ÷, the square root and the remainder, so
these use nothing else. Each brings its argument into a short range, and sums a Taylor series there.

They compute in float64 and raise nothing: outside its domain a function gives NaN. `float(x) * 1.0` widens a
float32 both in Python and in Numba.
"""

import math

import numpy as np

from ..native.jit import inline, subroutine

# A constant in parts. The leading ones end in so many zero bits that a whole multiple of them is exact.
_HALF_PI = (1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21)
_LN2 = (0.6931471805601177, -1.7239444525614835e-13)
_PI_ERROR = 1.2246467991473532e-16
"""π − math.pi"""
_ATAN_OF_QUARTERS = (0.0, 0.24497866312686414, 0.4636476090008061, 0.6435011087932844, 0.7853981633974483)
_ATAN_ERRORS = (0.0, 1.0698755618734451e-17, 2.2698777452961687e-17, 1.5834785051444286e-17, 3.061616997868383e-17)

_SIN = tuple((-1 if k % 2 else 1) / math.factorial(2 * k + 1) for k in range(8, 0, -1))
_COS = tuple((-1 if k % 2 else 1) / math.factorial(2 * k) for k in range(8, 1, -1))
_EXP = tuple(1 / math.factorial(k) for k in range(14, 1, -1))
_ATAN = tuple((-1 if k % 2 else 1) / (2 * k + 1) for k in range(11, 0, -1))
_ATANH = tuple(1 / (2 * k + 1) for k in range(12, 0, -1))

_ROUNDER = float(3 << 51)
"""A sum with this has no bits left for a fraction."""
_SPLITTER = float((1 << 27) + 1)
_LARGE, _SMALL = float(1 << 600), 1 / (1 << 600)
_SQRT2 = math.sqrt(2)


@subroutine
def sincos(x: float) -> tuple[float, float]:
    """Beyond a million radians, they are those of an angle within half a unit of the last place of x."""
    angle = float(x) * 1.0
    if abs(angle) < 1e-9:
        return angle, 1.0
    if not abs(angle) < 1e6:
        if not math.isfinite(angle):
            return math.nan, math.nan
        angle = math.copysign(abs(angle) % math.tau, angle)
    return usual_sincos(angle)


@inline
def is_usual_angle(angle: float) -> bool:
    return (abs(angle) >= 1e-9) & (abs(angle) < 1e6)


@inline
def usual_sincos(angle: float) -> tuple[float, float]:
    """For a usual angle. It has no branch that the compiler must keep, so a loop over it runs in vector registers."""
    # angle = n π/2 + r + tail, with |r| ≤ π/4.
    n = _nearest(angle * (2 / math.pi))
    rough, tail = _exact_sum(angle - n * _HALF_PI[0], -n * _HALF_PI[1])
    r, tail = _exact_sum(rough, tail - n * _HALF_PI[2])
    z = r * r
    sine = r + (r * z * _polynomial(_SIN, z) + tail * (1 - z / 2))
    cosine = 1 - (z / 2 - (z * z * _polynomial(_COS, z) - r * tail))
    quadrant = n - 4 * _nearest(n / 4 - 0.375)
    if (quadrant == 1) | (quadrant == 3):
        sine, cosine = cosine, -sine
    return (-sine, -cosine) if quadrant >= 2 else (sine, cosine)


@inline
def sin(x: float) -> float:
    return sincos(x)[0]


@inline
def cos(x: float) -> float:
    return sincos(x)[1]


@inline
def tan(x: float) -> float:
    sine, cosine = sincos(x)
    return sine / cosine


@subroutine
def atan2(y: float, x: float) -> float:
    up, across = float(y) * 1.0, float(x) * 1.0
    if math.isnan(up) or math.isnan(across):
        return math.nan
    low, high = min(abs(up), abs(across)), max(abs(up), abs(across))
    t = 0.0 if high == 0 else 1.0 if low == high else low / high
    # atan t = atan c + atan u. Near 1/8, c = 1/4 would cancel half of the sum.
    quarters = 0 if t < 0.1875 else int(4 * t + 0.5)
    c = quarters / 4
    u = (t - c) / (1 + t * c)
    angle, rest = _ATAN_OF_QUARTERS[quarters], u + (u * u * u * _polynomial(_ATAN, u * u) + _ATAN_ERRORS[quarters])
    if abs(up) > abs(across):
        angle, rest = math.pi / 2 - angle, _PI_ERROR / 2 - rest
    if math.copysign(1.0, across) < 0:
        angle, rest = math.pi - angle, _PI_ERROR - rest
    return math.copysign(angle + rest, up)


@inline
def asin(x: float) -> float:
    return atan2(x, _other_leg(x))


@inline
def acos(x: float) -> float:
    return atan2(_other_leg(x), x)


@inline
def exp(x: float) -> float:
    return _exp_of_sum(float(x) * 1.0, 0.0)


@subroutine
def expm1(x: float) -> float:
    """exp(x) − 1, without the loss of digits near 0."""
    wide = float(x) * 1.0
    if not abs(wide) < 36:
        return exp(wide) - 1
    if wide == 0:
        return wide
    k, r, rest = _exp_parts(wide, 0.0)
    scale = _power_of_two(k)
    return (scale - 1 + scale * r) + scale * rest


@subroutine
def log(x: float) -> float:
    wide = float(x) * 1.0
    if 0 < wide < math.inf:
        return _log_parts(wide)[0]
    return -math.inf if wide == 0 else wide if wide > 0 else math.nan


@subroutine
def power(x: float, y: float) -> float:
    """x to the power of y. Its error grows beyond one unit in the last place once |y| is over about 20."""
    base, exponent = float(x) * 1.0, float(y) * 1.0
    if exponent == 0 or base == 1:
        return 1.0
    if math.isnan(base) or math.isnan(exponent):
        return math.nan
    size, parity = abs(base), abs(exponent) % 2 if math.isfinite(exponent) else 0.0
    if -math.inf < base < 0 and parity != 0 and parity != 1:
        return math.nan
    if size == 1:
        result = 1.0
    elif size == 0 or size == math.inf or abs(exponent) > 1e30:
        result = math.inf if (size > 1) == (exponent > 0) else 0.0
    else:
        # exp turns an absolute error into a relative one, so y log x needs more than 53 bits.
        logarithm, rest = _log_parts(size)
        product, error = _exact_product(exponent, logarithm)
        result = _exp_of_sum(product, error + exponent * rest)
    return math.copysign(result, base) if parity == 1 else result


@subroutine
def hypot(x: float, y: float) -> float:
    a, b = abs(float(x) * 1.0), abs(float(y) * 1.0)
    if a == math.inf or b == math.inf:
        return math.inf
    if math.isnan(a) or math.isnan(b):
        return math.nan
    # A power of two keeps the squares in range, and changes no digit.
    scale = _SMALL if a + b > 1e150 else _LARGE if a + b < 1e-140 else 1.0
    a, b = a * scale, b * scale
    return math.sqrt(a * a + b * b) / scale


@inline
def _other_leg(x: float) -> float:
    """√(1 − x²)"""
    leg = abs(float(x) * 1.0)
    if not leg <= 1:
        return math.nan
    square, error = _exact_product(leg, leg)
    return math.sqrt((1 - square) - error)


@subroutine
def _exp_of_sum(x: float, tail: float) -> float:
    if not abs(x) < 750:
        return math.inf if x > 0 else 0.0 if x < 0 else math.nan
    k, r, rest = _exp_parts(x, tail)
    # In two steps, since 2ᵏ may be out of range where the result is not.
    return (1 + (r + rest)) * _power_of_two(k >> 1) * _power_of_two(k - (k >> 1))


@inline
def _exp_parts(x: float, tail: float) -> tuple[int, float, float]:
    """exp(x + tail) = 2ᵏ (1 + r + rest), with |r| ≤ (log 2) / 2."""
    k = _nearest(x * (1 / (_LN2[0] + _LN2[1])))
    r, error = _exact_sum(x - k * _LN2[0], tail - k * _LN2[1])
    return int(k), r, r * r * _polynomial(_EXP, r) + error * (1 + r)


@subroutine
def _log_parts(x: float) -> tuple[float, float]:
    """The logarithm and its rounding error. With x = 2ᵏ m, log m = 2 atanh s, where s = (m − 1) / (m + 1)."""
    normal, shift = (x * _LARGE, 600) if x < _SMALL else (x, 0)
    bits = int(np.float64(normal).view(np.int64))
    k, m = (bits >> 52) - 1023 - shift, _from_bits(bits & ((1 << 52) - 1) | (1023 << 52))
    if m > _SQRT2:
        k, m = k + 1, m / 2
    below, below_error = _exact_sum(m, 1.0)
    s = (m - 1) / below
    product, error = _exact_product(s, below)
    s_error = (m - 1 - product - error - s * below_error) / below
    z = s * s
    total, rest = _exact_sum(k * _LN2[0], 2 * s)
    return _exact_sum(total, rest + (2 * (s * z * _polynomial(_ATANH, z) + s_error * (1 + z)) + k * _LN2[1]))


@inline
def _polynomial(coefficients: tuple[float, ...], x: float) -> float:
    """By Horner's rule, from the highest power down."""
    total = 0.0
    for coefficient in coefficients:
        total = total * x + coefficient
    return total


@inline
def _nearest(x: float) -> float:
    return (x + _ROUNDER) - _ROUNDER


@inline
def _power_of_two(k: int) -> float:
    return _from_bits((k + 1023) << 52)


@inline
def _from_bits(bits: int) -> float:
    return float(np.int64(bits).view(np.float64))


@inline
def _exact_sum(a: float, b: float) -> tuple[float, float]:
    """The rounded sum, and what the rounding lost (Knuth)."""
    total = a + b
    from_b = total - a
    return total, (a - (total - from_b)) + (b - from_b)


@inline
def _exact_product(a: float, b: float) -> tuple[float, float]:
    """The rounded product, and what the rounding lost. Halves of 26 bits multiply exactly (Dekker)."""
    a_high, b_high = a * _SPLITTER - (a * _SPLITTER - a), b * _SPLITTER - (b * _SPLITTER - b)
    a_low, b_low, product = a - a_high, b - b_high, a * b
    return product, a_high * b_high - product + a_high * b_low + a_low * b_high + a_low * b_low
