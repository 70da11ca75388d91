"""The same problems in other programs, for the benchmarks and the tests. Nothing here calls ferromodel."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import openturns as ot
from scipy.optimize import brentq
from scipy.optimize.elementwise import find_root
from scipy.special import ndtr

ot.Log.Show(ot.Log.NONE)


def _concrete_law(fc: float, with_frp: bool, pieces: int) -> Any:
    from structuralcodes.materials.constitutive_laws import UserDefined

    if with_frp:
        peak, strains = max(1.7 * np.sqrt(fc) / 4700, 0.0015), np.linspace(0.003, 0, pieces + 1)
        stresses = fc * (2 * strains / peak - (strains / peak) ** 2)
    else:
        edge = 0.003 * (1 - np.clip(0.85 - 0.05 * (fc - 28) / 7, 0.65, 0.85))
        strains, stresses = np.array([0.003, edge + 1e-9, edge - 1e-9, 0]), np.array([0.85 * fc, 0.85 * fc, 0, 0])
    return UserDefined(np.append(-strains, 10.0), np.append(-stresses, 0.0), eps_u=(-0.003, 10.0))


def structuralcodes_capacity(
    s: Mapping[str, float], with_frp: bool, integrator: str = "marin", pieces: int = 60
) -> float:
    """Capacity of a section given by the member's input names: a parabola with FRP, the Whitney block without."""
    from structuralcodes.geometry import RectangularGeometry, add_reinforcement
    from structuralcodes.materials.basic import GenericMaterial
    from structuralcodes.materials.constitutive_laws import ElasticPlastic, UserDefined
    from structuralcodes.sections import BeamSection

    b, h, fc = s["width"], s["height"], s["fc"]
    law = _concrete_law(fc, with_frp, pieces)
    geometry = RectangularGeometry(b, h, GenericMaterial(2400, law), concrete=True)

    def add(area: float, depth: float, law: Any) -> Any:
        return add_reinforcement(geometry, (0, h / 2 - depth), np.sqrt(4 * area / np.pi), GenericMaterial(7850, law))

    for area, depth in ((s["steel_area"], s["depth"]), (s.get("top_steel_area", 0), h - s["depth"])):
        geometry = add(area, depth, ElasticPlastic(200000, s["fy"], eps_su=1.0)) if area else geometry
    for share in (np.arange(30) + 0.5) / 30 if s.get("v_f") else ():
        band = s["mesh_thickness"]
        geometry = add(0.5 * s["v_f"] * b * band / 30, h - share * band, ElasticPlastic(200000, 450, eps_su=1.0))
    if with_frp:
        stiffness = s["frp_layers"] * 1.3 * 26100
        limit = min(0.41 * np.sqrt(fc / stiffness), 575 / 26100)
        sheet = UserDefined([-1, 0, 2 * limit], [0, 0, 2 * limit * 26100], eps_u=(-1, limit))
        geometry = add(s["frp_layers"] * 1.3 * b, h, sheet)
    return abs(BeamSection(geometry, integrator=integrator).section_calculator.calculate_bending_strength().m_y)


def structuralcodes_built_up(s: Mapping[str, float], with_frp: bool, pieces: int = 60, fibres: int = 24) -> float:
    """The same for flanges, more layers, hogging, and a jacket of welded mesh or glass FRP up the sides.

    Added parts miss the strain `curvature` × (depth − `axis`). Bands are cut into `fibres` bars.
    """
    from shapely import box, union_all
    from structuralcodes.geometry import SurfaceGeometry, add_reinforcement
    from structuralcodes.materials.basic import GenericMaterial
    from structuralcodes.materials.constitutive_laws import UserDefined
    from structuralcodes.sections import BeamSection

    b, h = s["width"], s["height"]

    def down(depth: float) -> float:
        return h - depth if s.get("bending") == "hogging" else depth

    outline = [
        (b, 0, h),
        (s.get("flange_width", b), 0, s.get("flange_thickness", h)),
        (s.get("bottom_flange_width", b), h - s.get("bottom_flange_thickness", h), h),
    ]
    polygon = union_all([box(-width / 2, -down(top), width / 2, -down(bottom)) for width, top, bottom in outline])
    geometry = SurfaceGeometry(polygon, GenericMaterial(2400, _concrete_law(s["fc"], with_frp, pieces)), concrete=True)

    def missed(depth: float) -> float:
        return s.get("curvature", 0) * (depth - s.get("axis", 0))

    def steel(fy: float, shift: float = 0) -> Any:
        return UserDefined([-9, shift - fy / 2e5, shift + fy / 2e5, 9], [-fy, -fy, fy, fy], eps_u=(-9, 9))

    def cut(width: float, top: float, bottom: float) -> list[tuple[float, float]]:
        thickness = (bottom - top) / fibres
        return [(width * thickness, top + (i + 0.5) * thickness) for i in range(fibres)]

    layers = [("steel_area" + n, "depth" + n) for n in ("", "_2", "_3")] + [("top_steel_area", "top_depth")]
    bars = [(s[area], down(s[depth]), steel(s["fy"])) for area, depth in layers if area in s]
    if t := s.get("jacket_thickness"):
        mortar = cut(b + 2 * t, h, h + t) + cut(2 * t, h - s["jacket_height"], h)
        bars += [(0.5 * s["v_f"] * area, depth, steel(450, missed(depth))) for area, depth in mortar]
    if with_frp:
        t = s["frp_layers"] * 1.3
        limit = min(0.41 * np.sqrt(s["fc"] / (t * 26100)), 575 / 26100)
        for area, depth in [(t * b, h), *(cut(2 * t, h - s["frp_height"], h) if "frp_height" in s else [])]:
            shift = missed(depth)
            end = shift + limit if depth == h else 9
            bars.append((area, depth, UserDefined([-9, shift, shift + 9], [0, 0, 9 * 26100], eps_u=(-9, end))))
    for area, depth, law in bars:
        geometry = add_reinforcement(geometry, (0, -depth), np.sqrt(4 * area / np.pi), GenericMaterial(7850, law))
    return abs(BeamSection(geometry).section_calculator.calculate_bending_strength().m_y)


def scipy_capacity(s: Mapping[str, Any]) -> Any:
    """Steps 4 to 8 of ACI 440.2R for arrays of singly reinforced sections, by SciPy's elementwise root search."""

    def forces(c: Any, b: Any, h: Any, d: Any, area: Any, fy: Any, fc: Any, plies: Any, limit: Any, peak: Any) -> Any:
        curvature = np.minimum(0.003 / c, limit / (h - c))
        face = curvature * c
        beta = (4 * peak - face) / (6 * peak - 2 * face)
        concrete = (3 * peak * face - face**2) / (3 * peak**2) * fc * b * c
        bars, sheet = (
            area * np.clip(200000 * curvature * (d - c), -fy, fy),
            plies * 1.3 * b * 26100 * curvature * (h - c),
        )
        return concrete - bars - sheet, bars * (d - beta * c / 2) + sheet * (h - beta * c / 2)

    limit = np.minimum(0.41 * np.sqrt(s["fc"] / (s["frp_layers"] * 1.3 * 26100)), 575 / 26100)
    names = ("width", "height", "depth", "steel_area", "fy", "fc", "frp_layers")
    args = (*(s[name] for name in names), limit, 1.7 * np.sqrt(s["fc"]) / 4700)
    return forces(find_root(lambda c, *a: forces(c, *a)[0], (1e-6, s["depth"]), args=args).x, *args)[1]


def openturns_distribution(study: Mapping[str, Any]) -> Any:
    def marginal(v: Mapping[str, Any]) -> Any:
        if v["dist"] == "uniform":
            return ot.Uniform(v["lower"], v["upper"])
        if v["dist"] in ("normal", "exponential"):
            return (
                ot.Normal(v["mean"], v["std"])
                if v["dist"] == "normal"
                else ot.Exponential(1 / v["std"], v["mean"] - v["std"])
            )
        family = {"lognormal": ot.LogNormalMuSigma, "gumbel": ot.GumbelMuSigma, "weibull": ot.WeibullMinMuSigma}
        return family[v["dist"]](v["mean"], v["std"]).getDistribution()

    names = list(study["random"])
    marginals, matrix = [marginal(v) for v in study["random"].values()], ot.CorrelationMatrix(len(names))
    for entry in study.get("correlation", ()):
        i, j = map(names.index, entry["between"])
        matrix[i, j] = _gaussian_correlation(marginals[i], marginals[j], entry["rho"])
    return (
        ot.JointDistribution(marginals, ot.NormalCopula(matrix))
        if study.get("correlation")
        else ot.JointDistribution(marginals)
    )


def _gaussian_correlation(a: Any, b: Any, rho: float) -> float:
    nodes, weights = np.polynomial.hermite_e.hermegauss(16)
    u, v = np.meshgrid(nodes, nodes)

    def standardised(marginal: Any, z: Any) -> Any:
        x = np.reshape(marginal.computeQuantile(ndtr(z.ravel().clip(-7, 7)).tolist()), z.shape)
        return (x - marginal.getMean()[0]) / marginal.getStandardDeviation()[0]

    def pearson(r: float) -> float:
        product = standardised(a, u) * standardised(b, r * u + np.sqrt(1 - r * r) * v)
        return weights @ product @ weights / weights.sum() ** 2

    return brentq(lambda r: pearson(r) - rho, rho - 0.1, rho + 0.1, xtol=1e-5)


def symbolic(names: list[str], g: str) -> Any:
    return ot.SymbolicFunction(names, [g.replace("**", "^").replace("where", "if").replace("pi", "pi_")])


def _event(function: Any, distribution: Any) -> Any:
    return ot.ThresholdEvent(ot.CompositeRandomVector(function, ot.RandomVector(distribution)), ot.LessOrEqual(), 0.0)


def openturns_form(function: Any, distribution: Any, second_order: bool = False, kinked: bool = False) -> Any:
    """The result of FORM or SORM from the mean. On a kink only the solver without gradients converges."""
    solver = ot.Cobyla() if kinked else ot.AbdoRackwitz()
    solver.setMaximumConstraintError(1e-4 if kinked else 1e-5)
    solver.setStartingPoint(distribution.getMean())
    algorithm = (ot.SORM if second_order else ot.FORM)(solver, _event(function, distribution))
    algorithm.run()
    return algorithm.getResult()


def openturns_sampling(function: Any, distribution: Any, samples: int, subset: bool = False) -> float:
    """pf by Monte Carlo in large blocks, or by subset simulation with `samples` per level."""
    ot.RandomGenerator.SetSeed(1)
    event, block = _event(function, distribution), min(samples, 100_000)
    algorithm = (
        ot.SubsetSampling(event) if subset else ot.ProbabilitySimulationAlgorithm(event, ot.MonteCarloExperiment())
    )
    algorithm.setBlockSize(block)
    algorithm.setMaximumOuterSampling(samples // block)
    if not subset:
        algorithm.setMaximumCoefficientOfVariation(-1.0)
    algorithm.run()
    return algorithm.getResult().getProbabilityEstimate()
