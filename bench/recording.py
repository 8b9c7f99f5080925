"""Measures recording and replay through the real program.

Memory and bytes read for a recording of 5 GB, as ratios to one of a tenth of that; and how much a
kill takes from the end of a live recording.
"""

import argparse
import json
import os
import random
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

RECORD = """tactus: 1
components:
  camera: {type: bench.frames}
  end: {type: core.sink}
wires: [camera.out -> end.in]
"""
PLAY = """tactus: 1
components:
  tape: {type: record.player, properties: {file: a.mcap, streams: {out: /camera/out}}}
  end: {type: core.sink}
wires: [tape.out -> end.in]
"""


@dataclass
class Cost:
    seconds: float
    peak_mb: float
    read_mb: float


def bytes_read() -> int:
    """By this process, and by the children that it has waited for."""
    return int(Path("/proc/self/io").read_text().split()[1])


class Desk:
    def __init__(self, build: Path, folder: Path) -> None:
        self.program = build / "bin/tactus"
        self.folder = folder
        self.recording = folder / "a.mcap"
        os.environ["TACTUS_PATH"] = str(build / "bench/packages")
        (folder / "record.yaml").write_text(RECORD)
        (folder / "play.yaml").write_text(PLAY)

    def start(self, *words: str) -> "subprocess.Popen[bytes]":
        with open(self.folder / "out", "wb") as out, open(self.folder / "err", "wb") as err:
            return subprocess.Popen([self.program, *words], cwd=self.folder, stdout=out, stderr=err)

    def cost(self, *words: str) -> Cost:
        before, begin = bytes_read(), time.monotonic()
        process = self.start(*words)
        _, process.returncode, usage = os.wait4(process.pid, 0)
        if process.returncode != 0:
            raise SystemExit((self.folder / "err").read_text())
        return Cost(time.monotonic() - begin, usage.ru_maxrss / 1e3, (bytes_read() - before) / 1e6)

    def costs_at(self, megabytes: int) -> dict[str, Cost]:
        play = ("run", "play.yaml", "--offline")
        seek = (*play, "--at", f"0s: seek {megabytes / 200} s", "--duration", "10ms")
        costs = {
            "record": self.cost("run", "record.yaml", "--offline", "--record", "a.mcap",
                                "--set", f"camera.count={megabytes}",
                                "--set", "record.compression=none"),
            "play": self.cost(*play),
            "open": self.cost("info", "a.mcap"),
            "seek": self.cost(*seek),
        }
        os.truncate(self.recording, self.recording.stat().st_size - 2_500_000)
        costs["seek, cut"] = self.cost(*seek)
        self.recording.unlink()
        return costs

    def missing_after_kill(self, wait: float) -> float:
        process = self.start("run", "record.yaml", "--record", "a.mcap", "--set", "camera.size=64")
        time.sleep(wait)
        killed = time.time()
        process.kill()
        process.wait()
        self.cost("info", "a.mcap", "--json")
        self.recording.unlink()
        return killed - int(json.loads((self.folder / "out").read_text())["end_time_ns"]) / 1e9


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=Path("build"))
    parser.add_argument("--megabytes", type=int, default=5000)
    arguments = parser.parse_args()
    build = arguments.build.resolve()

    # Not in /tmp, which may be memory.
    with tempfile.TemporaryDirectory(dir=build) as folder:
        desk = Desk(build, Path(folder))
        small = desk.costs_at(arguments.megabytes // 10)
        large = desk.costs_at(arguments.megabytes)
        chance = random.Random(1)
        missing = [desk.missing_after_kill(1 + chance.random()) for _ in range(12)]

    print(f"{arguments.megabytes} samples of 1 MB, uncompressed")
    print(f"{'':10} {'seconds':>8} {'peak MB':>8} {'to a tenth':>11} {'read MB':>8}")
    for name, cost in large.items():
        ratio = cost.peak_mb / small[name].peak_mb
        print(f"{name:10} {cost.seconds:8.2f} {cost.peak_mb:8.0f} {ratio:11.2f}",
              f"{cost.read_mb:8.1f}")
    print(f"missing after SIGKILL, the worst of {len(missing)}: {max(missing):.3f} s")


if __name__ == "__main__":
    main()
