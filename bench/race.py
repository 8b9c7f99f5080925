"""Runs contenders in turns, and sets the medians of their figures against each other."""

import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

Figures = dict[str, float]
Contender = Callable[[], Figures]
Results = dict[str, list[Figures]]

PATIENCE_S = 300


def run(command: Sequence[str | Path], folder: Path, reports: int = 1,
        environment: dict[str, str] | None = None) -> Figures:
    """Runs a program that prints `reports` lines of JSON, and returns the worst of each figure.

    It adds the process's `seconds`, and when it was `launched`.
    """
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        launched = time.monotonic()
        process = subprocess.Popen(command, cwd=folder, stdout=out, stderr=err,
                                   env=os.environ | (environment or {}))
        timeout = threading.Timer(PATIENCE_S, process.kill)
        timeout.start()
        process.wait()
        seconds = time.monotonic() - launched
        timeout.cancel()
        out.seek(0)
        lines = [json.loads(line) for line in out if line.startswith("{")]
        if process.returncode != 0 or len(lines) != reports:
            err.seek(0)
            raise SystemExit(f"{' '.join(map(str, command))} failed or lost samples:\n{err.read()}")
    worst = {name: (min if name == "rate" else max)(it[name] for it in lines if name in it)
             for line in lines for name in line}
    return worst | {"seconds": seconds, "launched": launched}


def in_turns(contenders: dict[str, Contender], turns: int) -> Results:
    """In a new order each turn, so that the machine's moods are shared out."""
    results: Results = {name: [] for name in contenders}
    chance = random.Random(1)
    for _ in range(turns):
        for name in chance.sample(list(contenders), len(contenders)):
            results[name].append(contenders[name]())
    return results


@contextmanager
def on_cores(count: int) -> Iterator[None]:
    """For the programs that are started meanwhile."""
    before = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(before)[-count:])
    try:
        yield
    finally:
        os.sched_setaffinity(0, before)


@contextmanager
def beside_busy_loops(count: int) -> Iterator[None]:
    spin = "import time\nend = time.monotonic() + 600\nwhile time.monotonic() < end: pass"
    loops = [subprocess.Popen([sys.executable, "-c", spin]) for _ in range(count)]
    try:
        yield
    finally:
        for loop in loops:
            loop.kill()
            loop.wait()


def rounded(value: float) -> str:
    return f"{float(f'{value:.3g}'):g}"


@dataclass
class Row:
    """One figure of one race. The ratio is that of the first contender to the best of the rest."""

    work: str
    unit: str
    values: dict[str, list[float]]
    more_is_better: bool = False
    bar: float | None = None

    def ratio(self) -> float | None:
        first, *rest = (statistics.median(values) for values in self.values.values())
        return first / (max if self.more_is_better else min)(rest) if rest else None

    def met(self) -> bool | None:
        """With no other contender, the bar is for the worst figure itself."""
        if self.bar is None:
            return None
        figure = self.ratio() or max(it for values in self.values.values() for it in values)
        return figure >= self.bar if self.more_is_better else figure <= self.bar

    def as_json(self) -> dict[str, object]:
        contenders = {name: {"median": statistics.median(values), "min": min(values),
                             "max": max(values)} for name, values in self.values.items()}
        return {"work": self.work, "unit": self.unit, "contenders": contenders,
                "ratio": self.ratio(), "more_is_better": self.more_is_better, "bar": self.bar,
                "met": self.met()}

    def as_markdown(self) -> str:
        first, *rest = (f"{name} {rounded(statistics.median(values))} "
                        f"({rounded(min(values))}–{rounded(max(values))})".strip()
                        for name, values in self.values.items())
        ratio = self.ratio()
        bar = "" if self.bar is None else f"{'≥' if self.more_is_better else '≤'} {self.bar:g}"
        cells = (f"{self.work}, {self.unit}", first.removeprefix("Tactus "), ", ".join(rest),
                 "" if ratio is None else rounded(ratio),
                 bar + (", **missed**" if self.met() is False else ""))
        return f"| {' | '.join(cells)} |"


HEADING = "| Work | Tactus | Against | Ratio | Bar |\n|---|---|---|---|---|"


def figure(results: Results, pick: str | Callable[[Figures], float]) -> dict[str, list[float]]:
    return {name: [turn[pick] if isinstance(pick, str) else pick(turn) for turn in turns]
            for name, turns in results.items()}
