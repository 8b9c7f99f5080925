"""Measures how the time and the memory of drive.yaml grow with the length of a drive.

The drive is repeated end to end on one clock, so the smoother has to hold all of it. Each repeat
begins with a leap back to the start, which the filter takes as a jump of the fixes.
"""

import argparse
import os
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FILES = ("gnss.csv", "imu.csv", "can_speed.csv")


@dataclass
class Cost:
    rows: int
    cpu_seconds: float
    peak_mb: float


def timed_rows(file: Path) -> list[tuple[float, str]]:
    """Each row's time, which is its first cell, and the rest of it."""
    cells = (line.split(",", 1) for line in file.read_text().splitlines()[1:])
    return [(float(time), rest) for time, rest in cells]


def repeat(drive: Path, times: int, folder: Path) -> None:
    tables = {name: timed_rows(drive / name) for name in FILES if (drive / name).exists()}
    start = min(rows[0][0] for rows in tables.values())
    length = max(rows[-1][0] for rows in tables.values()) - start + 1
    for name, rows in tables.items():
        with open(drive / name) as original, open(folder / name, "w") as copy:
            copy.write(original.readline())
            for lap in range(times):
                copy.writelines(f"{time + lap * length:.6f},{rest}\n" for time, rest in rows)


def fuse(program: Path, folder: Path, axes: str, lag: str) -> Cost:
    command = [str(program), "run", str(ROOT / "diagrams/drive.yaml"), "--offline"]
    for setting in ("drive=.", "out=fused", f"imu_axes={axes}", f"ekf.smoothing_lag={lag}"):
        command += ["--set", setting]
    with open(folder / "err", "wb") as err:
        process = subprocess.Popen(command, cwd=folder, stderr=err)
    _, process.returncode, usage = os.wait4(process.pid, 0)
    if process.returncode != 0:
        raise SystemExit((folder / "err").read_text())
    with open(folder / "fused/smoothed.csv") as track:
        rows = sum(1 for _ in track) - 1
    return Cost(rows, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("drive", type=Path, help="a folder as drive.yaml takes it")
    parser.add_argument("--imu-axes", default="FLU")
    parser.add_argument("--lag", default="0s", help="the smoother's; 0s for the whole run")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    options = parser.parse_args()

    costs = []
    for times in (1, 10):
        with tempfile.TemporaryDirectory() as name:
            repeat(options.drive, times, Path(name))
            program = options.build.resolve() / "bin/tactus"
            cost = fuse(program, Path(name), options.imu_axes, options.lag)
        print(f"x{times}: {cost.rows} rows, {cost.cpu_seconds:.2f} s of CPU, {cost.peak_mb:.0f} MB")
        costs.append(cost)
    once, tenfold = costs
    print(f"time x{tenfold.cpu_seconds / once.cpu_seconds:.1f}, "
          f"memory x{tenfold.peak_mb / once.peak_mb:.1f}")


if __name__ == "__main__":
    main()
