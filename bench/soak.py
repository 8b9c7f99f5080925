"""Watches memory, threads and open files over a long run of the demo, and over many short ones."""

import argparse
import os
import re
import subprocess
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

DEMO = Path(__file__).resolve().parent.parent / "diagrams/demo.yaml"
MEMORY_SLACK = 1.05


class Use(NamedTuple):
    memory_kb: int
    threads: int
    files: int


def use_of(process: int) -> Use:
    status = dict(re.findall(r"(\w+):\s+(\d+)", Path(f"/proc/{process}/status").read_text()))
    return Use(int(status["RssAnon"]), int(status["Threads"]),
               len(os.listdir(f"/proc/{process}/fd")))


def long_run(build: Path, folder: Path, seconds: int) -> list[Use]:
    command = [str(build / "bin/tactus"), "run", str(DEMO), "--record", "long.mcap",
               "--set", f"car.duration={seconds + 2} s"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL) as process:
        uses = []
        for _ in range(100):
            time.sleep(seconds / 100)
            uses.append(use_of(process.pid))
    if process.returncode != 0:
        raise SystemExit("the long run has failed")
    return uses


def short_runs(build: Path, folder: Path, count: int) -> list[Use]:
    with subprocess.Popen([build / "bin/bench_restarts", DEMO, folder / "short.mcap"], text=True,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=1) as process:
        assert process.stdin and process.stdout
        uses = []
        for _ in range(count):
            process.stdin.write("\n")
            if "stopped\n" not in iter(process.stdout.readline, ""):
                raise SystemExit("a short run has failed")
            uses.append(use_of(process.pid))
    return uses


def grew(work: str, uses: list[Use]) -> bool:
    """From the second fifth, when all has warmed up, to the last; by their medians."""
    fifth = len(uses) // 5
    early, late = (Use(*(sorted(figures)[fifth // 2] for figures in zip(*part)))
                   for part in (uses[fifth:2 * fifth], uses[-fifth:]))
    print(f"| {work} | {early.memory_kb / 1e3:.1f}, {late.memory_kb / 1e3:.1f} MB "
          f"| {early.threads}, {late.threads} | {early.files}, {late.files} |", flush=True)
    return (late.memory_kb > MEMORY_SLACK * early.memory_kb or late.threads > early.threads
            or late.files > early.files)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=Path("build"))
    parser.add_argument("--seconds", type=int, default=600)
    parser.add_argument("--runs", type=int, default=1000)
    arguments = parser.parse_args()
    build = arguments.build.resolve()
    print("| Early, late | Memory | Threads | Open files |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory(dir=build) as folder:
        growth = [grew(f"{arguments.runs} starts and stops",
                       short_runs(build, Path(folder), arguments.runs)),
                  grew(f"{arguments.seconds} s", long_run(build, Path(folder), arguments.seconds))]
    if any(growth):
        raise SystemExit("something has grown")


if __name__ == "__main__":
    main()
