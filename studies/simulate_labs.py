"""How often a new ratio from a new laboratory falls below the model factor's fractiles, by simulation.

python studies/simulate_labs.py [--tables N]
"""

import argparse

import numpy as np
from scipy import special as sp

from ferromodel.probability import model_factor

# The deviations of ln(ratio) between and within the laboratories of the public FRP beams.
BETWEEN, WITHIN = 0.35, 0.19


def shares_below(sizes: list[int], between: float, tables: int, prior_count: float = 0) -> tuple[float, float]:
    """The mean, over simulated tables, of the exact chance to fall below `characteristic` and `design_value`."""
    rng = np.random.default_rng(0)
    labs = np.repeat(np.arange(len(sizes)), sizes)
    spread = np.hypot(between, WITHIN)
    prior = (np.sqrt(np.expm1(spread**2)), prior_count)
    fractiles = []
    for _ in range(tables):
        ratios = np.exp(between * rng.standard_normal(len(sizes))[labs] + WITHIN * rng.standard_normal(len(labs)))
        factor = model_factor.predictive(ratios, labs, *prior)
        assert factor is not None
        fractiles.append(model_factor.annex_d_values(factor))
    characteristic, design = sp.ndtr(np.log(fractiles) / spread).mean(axis=0)
    return characteristic, design


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tables", type=int, default=4000)
    tables = parser.parse_args().tables
    print("| Specimens in each laboratory | Between | Prior | Below `characteristic` | Below `design_value` |")
    print("|---" * 5 + "|")
    for sizes, between, prior in [
        ([10, 10], BETWEEN, 0),
        ([10, 10], 0.0, 0),
        ([10, 10], BETWEEN, 100),
        ([10, 10, 10], BETWEEN, 0),
        ([2, 5, 30], BETWEEN, 0),
        ([6] * 5, BETWEEN, 0),
        ([5] * 20, BETWEEN, 0),
        ([5] * 20, 0.0, 0),
    ]:
        characteristic, design = shares_below(sizes, between, tables, prior)
        labs = f"{len(sizes)} × {sizes[0]}" if len(set(sizes)) == 1 else ", ".join(map(str, sizes))
        shares = f"{100 * characteristic:.1f} % | {100 * design:.2f} %"
        print(f"| {labs} | {between:g} | {prior or ''} | {shares} |", flush=True)


if __name__ == "__main__":
    main()
