"""The calls that speed.py times. Each function serves an earlier commit's module too."""

from functools import partial
from typing import Any

import numpy as np
from in_c import InC
from measuring import Timer, per_point, timer
from rows import Codes, class_of, crossings

from gluonplet.runtime.shipped.pieces import LANES

_BATCH = {4: 8192, 5: 8192, 6: 2048, 7: 256, 8: 32}  # else 8
_MIXED_BATCH = 256  # at least, so that few vectors are left part empty
LARGEST_CHANNEL_BY_CHANNEL = 5
LARGEST_WITH_CORRELATIONS = 8


def points(source: Any, kind: str) -> Any:
    """A lepton pair costs less than one parton, so its batch is that of one leg fewer."""
    return source.random_points(_BATCH.get(source.n - (kind == "leptons"), 8), seed=source.n)


def fewer(p: Any) -> Any:
    """For the slower calls."""
    return p[: max(len(p) // 8, 8)]


def process_of(module: Any, process: str | Codes) -> Any:
    return module.process(process) if "process" in module.__all__ else module


def squares(module: Any, text: str, p: Any, in_c: InC) -> dict[str, Timer]:
    process = process_of(module, text)
    return {
        "sum": per_point(process.m2, p),
        "one in C": in_c.one_at_a_time(module, process, fewer(p)),
    }


def correlations(process: Any, text: str, p: Any) -> dict[str, Timer]:
    if process.n > LARGEST_WITH_CORRELATIONS:
        return {}
    p = fewer(p)
    timers = {"colour": per_point(process.colour_correlated, p)}
    if "g" in text.split():
        vectors = np.insert(np.cross(p[..., 1:], [1, 2, 3]), 0, 0, axis=-1)
        timers["spin"] = per_point(process.spin_correlated, p, vectors)
    return timers


def each_crossing(module: Any, text: str, p: Any) -> dict[str, Timer]:
    processes = map(module.process, crossings(text))
    return {f"crossing {i}": per_point(each.m2, p) for i, each in enumerate(processes)}


def mixed_batch(module: Any, texts: list[str], p: Any) -> Timer:
    """Each point has one of the crossings of these processes, at random."""
    codes = np.array([codes for text in texts for codes in crossings(text)], np.intc)
    many = module.random_points(max(len(p), _MIXED_BATCH), seed=1)
    return per_point(module.m2, many, pdg=np.random.default_rng(1).choice(codes, len(many)))


def each_channel(module: Any, p: Any) -> dict[str, Timer]:
    """Their times add up to that of `m2` for every channel."""
    channels = module.channels.tolist()
    if module.n <= LARGEST_CHANNEL_BY_CHANNEL:
        processes = list(map(module.process, channels))
        return {"each channel": per_point(lambda p: [each.m2(p) for each in processes], p)}
    classes: dict[str, list[list[int]]] = {}
    for codes in channels:
        classes.setdefault(class_of(codes), []).append(codes)
    return {
        f"each channel {name}": timer(partial(module.process(own[0]).m2, p), len(p) / len(own))
        for name, own in classes.items()
    }


def one_of_each_sector(gluons: Any) -> dict[int, list[int]]:
    crossing = [-1, -1] + [1] * (gluons.n - 2)
    return {(gluons.n - abs(int(h @ crossing))) // 2: h.tolist() for h in gluons.helicities[::-1]}


def soft_evolution(gluons: Any) -> tuple[Any, Any]:
    """Amplitudes, and each point's own soft anomalous dimension at the scale of the beams."""
    p = gluons.random_points(LANES, seed=1)
    s, incoming = 2 * (p * [1, -1, -1, -1]) @ p.transpose(0, 2, 1), np.arange(gluons.n) < 2
    logarithms = np.log(1e6 / (np.abs(s) + np.eye(gluons.n)))
    weights = -logarithms - 1j * np.pi * np.equal.outer(incoming, incoming)
    return gluons.amplitudes(p, gluons.helicities[0]), weights


def other_calls(gluons: Any, p: Any) -> dict[str, Timer]:
    timers = {
        "sample": per_point(gluons.sample, p, np.random.default_rng(1).random((len(p), 2))),
        "leading": per_point(gluons.m2_leading_colour, p),
    }
    if gluons.n <= LARGEST_WITH_CORRELATIONS:
        timers["evolve"] = per_point(gluons.evolve, *soft_evolution(gluons))
    if gluons.n == 4:
        point = p[0]
        timers["one in Python"] = timer(lambda: [gluons.m2(point) for _ in range(100)], 100)
    return timers
