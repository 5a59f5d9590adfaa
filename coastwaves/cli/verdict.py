"""Which theory of a comparison is good enough."""

from typing import Any

CLOSE = 0.01


def cheapest(result: Any, distances: Any) -> str:
    """The label of the cheapest model whose distance, one for each model, is within CLOSE."""
    from coastwaves.study.models import MODELS

    labels, theories = result["model"].values, result["theory"].values
    close = [i for i, distance in enumerate(distances) if distance <= CLOSE]
    return str(labels[min(close, key=lambda i: MODELS[theories[i]].cost)]) if close else "-"
