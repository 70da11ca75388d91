"""Reliability problems with known answers, as study dicts.

The RP problems are from the TNO challenge set, as otbenchmark 0.2.1 holds them. Each pf was verified by
quadrature or a closed form. Those under FURTHER have closed forms, and are of the kinds that trap a method.
Those under HIDDEN have regions that a search for design points misses. Their pf is a closed form, or one integral.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import integrate, stats

Problem = tuple[dict[str, Any], float]


def _v(dist: str, mean: float, std: float) -> dict[str, Any]:
    return {"dist": dist, "mean": mean, "std": std}


def _x(*variables: dict[str, Any]) -> dict[str, Any]:
    return {f"x{i}": variable for i, variable in enumerate(variables, 1)}


def _normals(count: int) -> dict[str, Any]:
    return _x(*[_v("normal", 0, 1)] * count)


def _sum(term: str, first: int, last: int) -> str:
    return f"({' + '.join(term.format(i) for i in range(first, last + 1))})"


def _problem(random: dict[str, Any], g: str, pf: float, *pairs: tuple[str, str, float]) -> Problem:
    correlation = [{"between": [a, b], "rho": rho} for a, b, rho in pairs]
    return {"random": random, "correlation": correlation, "limit_states": {"g": g}, "reliability": {}}, pf


_BRANCH = "3 + 0.1*(x1 - x2)**2 - abs(x1 + x2)/sqrt(2)"
PUBLIC = {
    "R-S": _problem(_x(_v("normal", 4, 1), _v("normal", 2, 1)), "x1 - x2", 0.07865),
    "axial beam": _problem(_x(_v("lognormal", 300, 30), _v("normal", 75000, 5000)), "x1 - x2/(100*pi)", 0.029198),
    "four branch": _problem(_normals(2), f"min({_BRANCH}, 7/sqrt(2) - abs(x1 - x2))", 0.0022228),
    "RP8": _problem(
        _x(*[_v("lognormal", 120, 12)] * 4, _v("lognormal", 50, 10), _v("lognormal", 40, 8)),
        "x1 + 2*x2 + 2*x3 + x4 - 5*x5 - 5*x6",
        0.00078979,
    ),
    "RP14": _problem(
        _x(
            {"dist": "uniform", "lower": 70, "upper": 80},
            _v("normal", 39, 0.1),
            _v("gumbel", 1500, 350),
            _v("normal", 400, 0.1),
            _v("normal", 250000, 35000),
        ),
        "x1 - 32/(pi*x2**3)*sqrt(x3**2*x4**2/16 + x5**2)",
        0.00077285,
    ),
    "RP22": _problem(_normals(2), "2.5 - (x1 + x2)/sqrt(2) + 0.1*(x1 - x2)**2", 0.0042073),
    "RP24": _problem(_x(*[_v("normal", 10, 3)] * 2), "2.5 - 0.2357*(x1 - x2) + 0.00463*(x1 + x2 - 20)**4", 0.0028599),
    "RP28": _problem(_x(_v("normal", 78064, 11710), _v("normal", 0.0104, 0.00156)), "x1*x2 - 146.14", 1.4533e-7),
    "RP33": _problem(_normals(3), "min(3*sqrt(3) - x1 - x2 - x3, 3 - x3)", 0.0025756),
    "RP53": _problem(
        _x(_v("normal", 1.5, 1), _v("normal", 2.5, 1)), "sin(5*x1/2) + 2 - (x1**2 + 4)*(x2 - 1)/20", 0.03132
    ),
    "RP55": _problem(
        _x(*[{"dist": "uniform", "lower": -1, "upper": 1}] * 2),
        "min(0.2 + 0.6*(x1 - x2)**4 - abs(x1 - x2)/sqrt(2), 5/sqrt(2) - 2.2 - abs(x1 - x2))",
        0.56001,
    ),
    "RP57": _problem(
        _normals(2), "min(max(3 - x1**2 + x2**3, 2 - x1 - 8*x2), (x1 + 3)**2 + (x2 + 3)**2 - 4)", 0.028238
    ),
    "RP63": _problem(_normals(100), f"0.1*{_sum('x{}**2', 2, 100)} - x1 - 4.5", 0.00037694),
    "RP77": _problem(
        _x(_v("normal", 10, 0.5), _v("normal", 0, 1), _v("normal", 4, 1)),
        "where(x3 <= 5, x1 - x2 - x3, x3 - x2)",
        2.6908e-7,
    ),
    "RP89": _problem(_normals(2), "min(8 - x1**2 - x2, 6 - x1/5 - x2)", 0.0054713),
    "RP107": _problem(_normals(10), f"5*sqrt(10) - {_sum('x{}', 1, 10)}", 2.8665e-7),
    "RP111": _problem(_normals(2), "12.5 - abs(x1*x2)", 8.0351e-7),
    "correlated R-S": _problem(
        _x(_v("lognormal", 100, 30), _v("lognormal", 25, 15)), "x1 - x2", 0.00073114, ("x1", "x2", 0.5)
    ),
    "correlated column": _problem(
        _x(_v("normal", 250, 75), _v("normal", 125, 37.5), _v("gumbel", 2500, 500), _v("weibull", 40000, 4000)),
        "1 - x1/(0.03*x4) - x2/(0.015*x4) - (x3/(0.19*x4))**2",
        0.0092935,
        ("x1", "x2", 0.5),
        ("x1", "x3", 0.3),
        ("x2", "x3", 0.3),
    ),
}

_tail = stats.norm.sf
_CONCAVE = integrate.quad(lambda q: stats.chi2.pdf(q, 9) * _tail(4.5 - 0.05 * q), 0, 200)[0]
FURTHER = {
    "sphere": _problem(_normals(5), f"30 - {_sum('x{}**2', 1, 5)}", stats.chi2.sf(30, 5)),
    "concave": _problem(_normals(10), f"4.5 - x1 - 0.05*{_sum('x{}**2', 2, 10)}", _CONCAVE),
    "corner": _problem(_normals(3), "max(2 - x1, 2 - x2, 2 - x3)", _tail(2) ** 3),
    "no gradient": _problem(_normals(2), "where(x1 + x2 > 6, -1, 1)", _tail(6 / 2**0.5)),
    "ten modes": _problem(
        _normals(10), f"4.5 - max{_sum('x{}', 1, 10).replace(' +', ',')}", 1 - (1 - _tail(4.5)) ** 10
    ),
    "island": _problem(
        _normals(2), "min(4.5 - x1, (x1 + 3)**2 + (x2 - 2)**2 - 0.25)", _tail(4.5) + stats.ncx2.cdf(0.25, 2, 13)
    ),
    "steep corner": _problem(
        _normals(3), "min(4 - x1, 100*max(2.3 - x2, 2.3 - x3))", _tail(4) + (1 - _tail(4)) * _tail(2.3) ** 2
    ),
    "exponentials": _problem(
        _x(*[_v("exponential", 1, 1)] * 20), f"{_sum('x{}', 1, 20)} - 8.951", stats.gamma.cdf(8.951, 20)
    ),
}


def _mean_of(function: Callable[[float], float], variable: Any = stats.norm) -> float:
    """The mean of a function of one variable, by quadrature over its normal score."""
    scores = np.linspace(-12, 12, 9601)
    values = np.where(scores < 0, variable.ppf(_tail(-scores)), variable.isf(_tail(scores)))
    return float(integrate.simpson(function(values) * stats.norm.pdf(scores), x=scores))


def _lognormal(mean: float, std: float) -> Any:
    spread = 1 + (std / mean) ** 2
    return stats.lognorm(np.sqrt(np.log(spread)), scale=mean / np.sqrt(spread))


def _any(*independent: float) -> float:
    return float(-np.expm1(np.log1p(-np.array(independent)).sum()))


def _each(term: str, first: int, last: int) -> str:
    return ", ".join(term.format(i) for i in range(first, last + 1))


def _system(count: int, margins: dict[str, str], systems: dict[str, Any], pf: float) -> Problem:
    """The last of `systems` is the one whose pf is given."""
    return {"random": _normals(count), "limit_states": margins | systems, "reliability": {}}, pf


def _parts(margin: float, first: int, last: int) -> dict[str, str]:
    return {f"p{i}": f"{margin} - x{i}" for i in range(first, last + 1)}


_UNIT = {"dist": "uniform", "lower": 0, "upper": 1}
_GIRDER = _tail(np.log(_lognormal(300, 25).median() / _lognormal(150, 19).median()) / np.hypot(0.0831892, 0.1261631))
_HANGERS = _mean_of(lambda load: _lognormal(100, 22).cdf(load) ** 4, stats.norm(68, 4))
_GUMBEL = stats.gumbel_r(2 - np.euler_gamma * 0.6 * 6**0.5 / np.pi, 0.6 * 6**0.5 / np.pi)
HIDDEN = {
    "girder and four hangers": _problem(
        _x(_v("lognormal", 300, 25), _v("lognormal", 150, 19), _v("normal", 68, 4), *[_v("lognormal", 100, 22)] * 4),
        "min(x1/x2 - 1, max(x4, x5, x6, x7) - x3)",
        _any(_GIRDER, _HANGERS),
    ),
    "ten in parallel": _problem(_normals(10), f"max({_each('0.4 - x{}', 1, 10)})", _tail(0.4) ** 10),
    "plane or twelve in parallel": _problem(
        _normals(13), f"min(4.6 - x1, 50*max({_each('0.2 - x{}', 2, 13)}))", _any(_tail(4.6), _tail(0.2) ** 12)
    ),
    "three redundant groups": _problem(
        _normals(9),
        f"min(max({_each('2.9 - x{}', 1, 2)}), 30*max({_each('2.1 - x{}', 3, 5)}), max({_each('1.7 - x{}', 6, 9)})/30)",
        _any(_tail(2.9) ** 2, _tail(2.1) ** 3, _tail(1.7) ** 4),
    ),
    "declared series of parallels": _system(
        8,
        _parts(2.8, 1, 2) | _parts(1.1, 3, 8),
        {"a": {"parallel": ["p1", "p2"]}, "b": {"parallel": list(_parts(0, 3, 8))}, "g": {"series": ["a", "b"]}},
        _any(_tail(2.8) ** 2, _tail(1.1) ** 6),
    ),
    "declared parallel of series": _system(
        6,
        _parts(2.3, 1, 6),
        {name: {"series": [f"p{i}", f"p{i + 1}"]} for name, i in (("a", 1), ("b", 3), ("c", 5))}
        | {"g": {"parallel": ["a", "b", "c"]}},
        _any(_tail(2.3), _tail(2.3)) ** 3,
    ),
    "three of five": _problem(_normals(5), f"2.5 - {_sum('(x{} > 2.2)', 1, 5)}", stats.binom.sf(2, 5, _tail(2.2))),
    "thin slab": _problem(
        _normals(3), "min(4 - x1, 100*(abs(x2 - 1) - 0.002))", _any(_tail(4), _tail(0.998) - _tail(1.002))
    ),
    "far thin slab": _problem(
        _normals(3), "where(abs(x2 - 3.5) < 0.02, -1, 4.2 - x1)", _any(_tail(4.2), _tail(3.48) - _tail(3.52))
    ),
    "hidden corner": _problem(
        _normals(5), "where(min(x2, x3, x4, x5) > 1.5, -1, 4.3 - x1)", _any(_tail(4.3), _tail(1.5) ** 4)
    ),
    "hidden plane": _problem(
        _normals(10), f"where({_sum('x{}', 2, 10)} > 12, -1, 4.4 - x1)", _any(_tail(4.4), _tail(4))
    ),
    "hidden ball": _problem(
        _normals(4),
        f"where({_sum('(x{} - 2)**2', 2, 4)} < 0.5, -1, 3.8 - x1)",
        _any(_tail(3.8), stats.ncx2.cdf(0.5, 3, 12)),
    ),
    "load mostly absent": _problem(
        _x(_v("normal", 6, 0.5), _v("normal", 3.5, 0.3), _v("gumbel", 2, 0.6), _UNIT),
        "x1 - x2 - where(x4 > 0.999, x3, 0)",
        0.999 * _tail(2.5 / 0.34**0.5) + 0.001 * _mean_of(lambda load: _tail((2.5 - load) / 0.34**0.5), _GUMBEL),
    ),
    "rare impact": _problem(
        _x(_v("normal", 0, 1), _UNIT),
        "4.8 - x1 - where(x2 < 1e-5, 5, 0)",
        (1 - 1e-5) * _tail(4.8) + 1e-5 * _tail(-0.2),
    ),
    "two loads, seldom together": _problem(
        _x(_v("normal", 0, 1), _UNIT, _UNIT),
        "5.5 - x1 - where(x2 < 0.01, 2, 0) - where(x3 < 0.01, 2, 0)",
        sum(stats.binom.pmf(k, 2, 0.01) * _tail(5.5 - 2 * k) for k in range(3)),
    ),
    "part sometimes missing": _problem(
        _x(_v("normal", 5, 0.5), _v("normal", 5, 0.5), _v("normal", 4, 0.8), _UNIT),
        "x1 + where(x4 < 1e-4, 0, x2) - x3",
        (1 - 1e-4) * _tail(6 / 1.14**0.5) + 1e-4 * _tail(1 / 0.89**0.5),
    ),
    "concave at β 7": _problem(
        _normals(10),
        f"7.8 - x1 - 0.055*{_sum('x{}**2', 2, 10)}",
        _mean_of(lambda q: _tail(7.8 - 0.055 * q), stats.chi2(9)),
    ),
    "two lobes at β 7": _problem(_normals(2), "9 - x1 - 0.15*x2**2", _mean_of(lambda x: _tail(9 - 0.15 * x * x))),
    "sphere at β 7": _problem(_normals(4), f"62 - {_sum('x{}**2', 1, 4)}", stats.chi2.sf(62, 4)),
    "corner at β 7": _problem(_normals(4), f"max({_each('3.1 - x{}', 1, 4)})", _tail(3.1) ** 4),
}
