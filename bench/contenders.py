"""How each contender is started: Tactus with a diagram, the peers as programs of their own."""

import itertools
import json
from pathlib import Path

from race import Contender, Figures, run

Component = dict[str, object]
Diagram = dict[str, object]

STAGES = 3
READERS = 8


def component(kind: str, **properties: object) -> Component:
    return {"type": kind, "properties": properties}


def diagram(components: dict[str, Component], wires: list[tuple[str, str]],
            thread: str = "") -> Diagram:
    return {"tactus": 1,
            "components": {name: part | {"thread": thread} for name, part in components.items()},
            "wires": [{"from": f"{source}.out", "to": target if "." in target else f"{target}.in",
                       "reader": "never_skipping"} for source, target in wires]}


def chain(source: Component, stages: int = STAGES, buffer: int = 64, prefix: str = "",
          paced: bool = False, thread: str = "") -> Diagram:
    parts = {"source": dict(source)}
    parts |= {f"stage{i}": component(f"chain.{prefix}stage") for i in range(stages)}
    for part in parts.values():
        part["outputs"] = {"out": {"buffer": buffer}}
    parts["sink"] = component(f"chain.{prefix}sink", paced=paced)
    return diagram(parts, list(itertools.pairwise(parts)), thread)


def fan(source: Component, reader: str, count: int, thread: str = "") -> Diagram:
    readers = {f"reader{i}": component(reader) for i in range(count)}
    return diagram({"source": source} | readers, [("source", name) for name in readers], thread)


class Field:
    """Makes contenders that work in one folder."""

    def __init__(self, build: Path, folder: Path, seconds: float) -> None:
        self.build = build
        self.folder = folder
        self.seconds = seconds
        self.numbers = itertools.count()

    def tactus(self, what: Diagram | Path, *options: str, reports: int = 1,
               preload: str = "", weigh: bool = False) -> Contender:
        """To `weigh` adds `peak_kb`. A child of ours would start with our own peak."""
        scales = ["time", "-ao", "/dev/stdout", "-f", '{"peak_kb": %M}'] if weigh else []
        file = what if isinstance(what, Path) else self.folder / f"{next(self.numbers)}.yaml"
        if not isinstance(what, Path):
            file.write_text(json.dumps(what))
        environment = {"TACTUS_PATH": str(self.build / "bench/packages")}
        if preload:
            environment["LD_PRELOAD"] = str(self.build / "bench" / preload)

        def contender() -> Figures:
            figures = run([*scales, self.build / "bin/tactus", "run", file, *options], self.folder,
                          reports + weigh, environment)
            if figures.get("misplaced"):
                raise SystemExit(f"{file.read_text()}\ngave samples out of order")
            return figures
        return contender

    def program(self, name: str, *words: object, reports: int = 1) -> Contender:
        command = [str(word) for word in (self.build / "bench/peers" / name, *words)]
        return lambda: run(command, self.folder, reports)

    def peer(self, name: str, shape: str, buffer: int = 64, hertz: int = 0,
             seconds: float = 0) -> Contender:
        return self.program(name, shape, buffer, hertz, seconds or self.seconds,
                            reports=READERS if shape == "fan" else 1)

    def source(self, kind: str = "source", **properties: object) -> Component:
        return component(f"chain.{kind}", **({"seconds": self.seconds} | properties))
