"""Accuracy of `auto` on problems with known answers, beside OpenTURNS, and how often its intervals hold.

python studies/benchmark_reliability.py [--seeds N] [--hidden]
"""

import argparse
import warnings
from typing import Any

import numpy as np
import peers
from problems import FURTHER, HIDDEN, PUBLIC

import ferromodel as fm


def _peer(study: dict[str, Any], truth: float, subset: bool) -> str:
    function = peers.symbolic(list(study["random"]), study["limit_states"]["g"])
    distribution = peers.openturns_distribution(study)
    if subset and study is FURTHER["no gradient"][0]:
        return "does not end | "
    try:
        if subset:
            pf = peers.openturns_sampling(function, distribution, 10_000, subset=True)
        else:
            pf = peers.openturns_form(function, distribution).getEventProbability()
    except (RuntimeError, TypeError):
        return "failed | "
    return f"{100 * (pf / truth - 1):+.0f} % | {function.getEvaluationCallsNumber():,}"


def _runs(study: dict[str, Any], seeds: int) -> list[Any]:
    """pf, its error, the evaluations, the method and the status of the last limit state, for each seed."""
    runs = [fm.run(study | {"seed": seed}, workers=1)["reliability"] for seed in range(seeds)]
    keys = ("pf", "pf_error", "evaluations", "method", "status")
    return [np.array([run[key].values[-1] for run in runs]) for key in keys]


def hidden(seeds: int) -> None:
    print("| Problem | pf | Worst error when `ok` | Evaluations | Held | `imprecise` |")
    print("|---" * 6 + "|")
    held, precise = [], []
    for name, (study, truth) in HIDDEN.items():
        pf, error, calls, _, status = _runs(study, seeds)
        inside = np.abs(pf - truth) <= 1.96 * error
        miss = np.abs(pf / truth - 1)[status == 0].max(initial=0)
        held.extend(inside)
        precise.extend(status == 0)
        figures = f"{100 * miss:.1f} % | {np.median(calls):,.0f} | {100 * inside.mean():.0f} %"
        print(f"| {name} | {truth:.3g} | {figures} | {np.count_nonzero(status)} |", flush=True)
    rough = np.array(held)[~np.array(precise)]
    print(f"\nThe interval held in {100 * np.mean(held):.1f} % of {len(held)} runs,")
    print(f"and in {rough.sum()} of the {len(rough)} that were imprecise.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=50)
    parser.add_argument("--hidden", action="store_true", help="run the problems with hidden regions")
    arguments = parser.parse_args()
    seeds = arguments.seeds
    warnings.simplefilter("ignore")
    if arguments.hidden:
        hidden(seeds)
        return
    print("| Problem | pf | Worst error | Evaluations | Held | OpenTURNS FORM | calls | OpenTURNS subset | calls |")
    print("|---" * 9 + "|")
    held, sampled, worst = [], [], 0.0
    for name, (study, truth) in (PUBLIC | FURTHER).items():
        pf, error, calls, method, _ = _runs(study, seeds)
        inside, miss = np.abs(pf - truth) <= 1.96 * error, np.abs(pf / truth - 1).max()
        held, sampled, worst = [*held, *inside], [*sampled, *inside[method != 0]], max(worst, miss)
        ours = f"{100 * miss:.1f} % | {np.median(calls):,.0f} | {100 * inside.mean():.0f} %"
        print(
            f"| {name} | {truth:.3g} | {ours} | {_peer(study, truth, False)} | {_peer(study, truth, True)} |",
            flush=True,
        )
    print(f"\nWorst error over {seeds} seeds: {100 * worst:.1f} %.")
    print(f"The 95 % interval held the true pf in {100 * np.mean(held):.1f} % of {len(held)} runs,")
    print(f"and in {100 * np.mean(sampled):.1f} % of the {len(sampled)} in which sampling changed FORM's answer.")


if __name__ == "__main__":
    main()
