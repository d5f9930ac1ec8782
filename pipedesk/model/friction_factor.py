"""The Darcy friction factor f, from the Reynolds number Re and the relative roughness k/D.

Every function returns f and its elasticity, d(ln f)/d(ln Re), which Newton's method needs.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from pipedesk.model.arrays.numbering import Floats, all_of, numbers_of, power
from pipedesk.model.elements import Pipe
from pipedesk.model.settings.project import FrictionLaw

LAMINAR_LIMIT = 2000.0
TURBULENT_LIMIT = 4000.0
ROUND_LAMINAR = 64.0  # f·Re
ROUGHEST = 3.0  # k/D; the laws blow up at 3.7
CLEAN_STEEL = 4.572e-5  # m; 0.00015 ft

_LEAST_CRANE_BORE = 1e-3  # m; the fit to Crane's table fails in far finer tubes
_LN_10 = math.log(10)


def colebrook_white(reynolds: Floats, relative: Floats) -> tuple[Floats, Floats]:
    """1/√f = −2·log₁₀(k/3.7D + 2.51/(Re·√f)). Colebrook (1939); turbulent flow.

    Write the logarithm's argument as b·w, with b = 2·2.51/(Re·ln 10). Then w + ln w = k/(3.7D·b) − ln b,
    which is `total`. The series for w is within 0.1 %, and from there two Newton steps reach the last digit.
    """
    b = (2 * 2.51 / _LN_10) / reynolds
    total = relative / (3.7 * b) - np.log(b)
    log, above = np.log(total), total + 1.0
    w = total - log + log / total
    for _ in range(2):
        w = (above - np.log(w)) * (w / (w + 1.0))
    return np.square((_LN_10 / 2) / np.log(b * w)), -2.0 / (w + 1.0)


def swamee_jain(reynolds: Floats, relative: Floats) -> tuple[Floats, Floats]:
    """1/√f = −2·log₁₀(k/3.7D + 5.74/Re^0.9). Swamee and Jain (1976); Re 5·10³ to 10⁸."""
    return _explicit(2.0, relative / 3.7, 5.74 * power(reynolds, -0.9), 0.9)


def haaland(reynolds: Floats, relative: Floats) -> tuple[Floats, Floats]:
    """1/√f = −1.8·log₁₀((k/3.7D)^1.11 + 6.9/Re). Haaland (1983); Re 4·10³ to 10⁸."""
    return _explicit(1.8, (relative / 3.7) ** 1.11, 6.9 / reynolds, 1.0)


def barr(reynolds: Floats, relative: Floats) -> tuple[Floats, Floats]:
    """1/√f = −2·log₁₀(k/3.7D + 5.1286/Re^0.89). Barr's short form; turbulent flow."""
    return _explicit(2.0, relative / 3.7, 5.1286 * power(reynolds, -0.89), 0.89)


def blasius(reynolds: Floats, relative: Floats) -> tuple[Floats, Floats]:
    """f = 0.3164/Re^0.25. Blasius (1913); smooth pipes up to Re 10⁵."""
    return 0.3164 / reynolds**0.25, np.full_like(reynolds, -0.25)


def fully_rough(reynolds: Floats, relative: Floats) -> tuple[Floats, Floats]:
    """1/√f = −2·log₁₀(k/3.7D). The limit of Colebrook-White at infinite Re; needs k > 0."""
    return _explicit(2.0, relative / 3.7, np.zeros_like(reynolds), 0.0)


def _explicit(factor: float, rough: Floats, viscous: Floats, exponent: float) -> tuple[Floats, Floats]:
    """1/√f = −factor·log₁₀(rough + viscous), where `viscous` goes as Re^−exponent."""
    inner = rough + viscous
    log = np.log(inner)
    return (_LN_10 / (factor * log)) ** 2, 2 * exponent * viscous / (inner * log)


TURBULENT_LAWS: dict[FrictionLaw, Callable[[Floats, Floats], tuple[Floats, Floats]]] = {
    "colebrook-white": colebrook_white,
    "swamee-jain": swamee_jain,
    "haaland": haaland,
    "barr": barr,
    "blasius": blasius,
    "fully-rough": fully_rough,
}


def duct_laminar_constant(width: float, height: float) -> float:
    """f·Re in a rectangular duct: 96 for a slot, 56.9 for a square. Shah and London's (1978) fit."""
    aspect = min(width, height) / max(width, height)
    return 96 * float(np.polyval([-0.2537, 0.9564, -1.7012, 1.9467, -1.3553, 1], aspect))


def friction_factor(
    law: FrictionLaw, reynolds: Floats, relative: Floats, laminar_constant: Floats
) -> tuple[Floats, Floats]:
    """f at any Re above zero: a constant over Re if laminar, `law` if turbulent, and a cubic between."""
    if all_of(reynolds >= TURBULENT_LIMIT):
        return TURBULENT_LAWS[law](reynolds, relative)
    f, elasticity = laminar_constant / reynolds, np.full(len(reynolds), -1.0)
    # By number and not by mask: with the regimes mixed at random, a mask is eight times slower.
    fast = numbers_of(~(reynolds <= LAMINAR_LIMIT))
    theirs = reynolds[fast]
    f[fast], elasticity[fast] = TURBULENT_LAWS[law](np.maximum(theirs, TURBULENT_LIMIT), relative[fast])
    between = fast[numbers_of(theirs < TURBULENT_LIMIT)]
    if between.size:
        ends = laminar_constant[between] / LAMINAR_LIMIT, f[between], elasticity[between]
        f[between], elasticity[between] = _bridge(reynolds[between], *ends)
    return f, elasticity


def _bridge(
    reynolds: Floats, f_start: Floats, f_end: Floats, elasticity_end: Floats
) -> tuple[Floats, Floats]:
    """The cubic that meets both laws in value and slope. A jump could leave a network with no solution."""
    width = TURBULENT_LIMIT - LAMINAR_LIMIT
    t = (reynolds - LAMINAR_LIMIT) / width
    slope_start = f_start * (-width / LAMINAR_LIMIT)
    slope_end = elasticity_end * f_end * (width / TURBULENT_LIMIT)
    rise = f_end - f_start
    cube = (slope_start - rise) + (slope_end - rise)
    square = rise - slope_start - cube
    f = f_start + t * (slope_start + t * (square + t * cube))
    slope = slope_start + t * (2.0 * square + 3.0 * t * cube)
    return f, slope / width * reynolds / f


def own_fittings_factor(law: FrictionLaw, diameter: Floats, roughness: Floats) -> Floats:
    """The f_T that turns an equivalent length typed on a pipe into a K: the law's value at infinite Re.

    Where that is zero or undefined it is clean steel's for the bore.
    """
    infinite = np.full_like(diameter, np.inf)
    factor = fully_rough(infinite, np.minimum(CLEAN_STEEL / diameter, 1.0))[0]
    if law != "blasius":
        rough = roughness > 0
        limit = haaland if law == "haaland" else fully_rough
        factor[rough] = limit(infinite[rough], np.minimum(roughness / diameter, ROUGHEST)[rough])[0]
    return factor


@lru_cache(maxsize=1024)
def crane_factor(diameter: float) -> float:
    """The f_T of Crane's Technical Paper 410, by which it gives a fitting's K = f_T·L/D.

    It is that of clean steel of this bore. A fitting loses the same whatever the pipe is made of.
    """
    from fluids.fittings import ft_Crane

    return float(ft_Crane(max(diameter, _LEAST_CRANE_BORE)))


def fittings_loss(pipe: Pipe) -> float:
    """The K of all its fittings together, with the one that is typed on it."""
    lengths = pipe.fittings_diameters
    return pipe.total_minor_loss + (lengths * crane_factor(pipe.hydraulic_diameter) if lengths else 0.0)
