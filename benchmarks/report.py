"""Turns the rounds of a comparison into a row of a Markdown table."""

import statistics
from typing import Any

from .comparisons import Comparison

HEADER = "| Workload | Kinema, ms | Peer, ms | Ratio | Quality (the peer's in brackets) |\n|---|---|---|---|---|"

Rounds = list[dict[str, Any]]


def median(rounds: Rounds, key: str = "median_ms") -> float:
    return float(statistics.median(result[key] for result in rounds))


def row(comparison: Comparison, ours: Rounds, variants: dict[str, Rounds]) -> str:
    """The ratio and the peer's quality are those of its fastest variant. The others' times follow."""
    peer, ratio, theirs = "not installed" if comparison.peer else "", "", [{}]
    if variants:
        ranked = sorted(variants, key=lambda variant: median(variants[variant]))
        times = [f"{median(variants[variant]):.3g}" + (f" with {variant}" if variant else "") for variant in ranked]
        theirs = variants[ranked[0]]
        peer, ratio = f"{comparison.peer.name} {', '.join(times)}", f"{median(ours) / median(theirs):.3f}"
    quality = ", ".join(
        f"{key} {median(ours, key):.4g}" + (f" ({median(theirs, key):.4g})" if key in theirs[0] else "")
        for key in comparison.quality
    )
    return f"| `{comparison.workload}` | {median(ours):.4g} | {peer} | {ratio} | {quality} |"
