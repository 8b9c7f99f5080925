"""Measures one diagram on several hosts, beside bare Cyclone DDS (its own ddsperf).

All of it runs on loopback, in a network namespace of its own. Contenders take turns, and each
figure is the median of its turns.
"""

import argparse
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

SECONDS = 3
PING = """tactus: 1
parameters: {encrypted: true}
components:
  ping: {type: bench.ping, outputs: {out: {encrypted: "${encrypted}"}}}
  pong: {type: core.gain, host: far, outputs: {out: {encrypted: "${encrypted}"}}}
wires: [ping.out -> pong.in, pong.out -> ping.in]
"""
FLOOD = """tactus: 1
parameters: {encrypted: true}
components:
  camera: {type: bench.frames, properties: {rate: 0}, outputs: {out: {encrypted: "${encrypted}"}}}
  end: {type: core.sink, host: far}
wires: [{from: camera.out, to: end.in, reader: never_skipping}]
"""
STAMPS = """tactus: 1
components:
  master: {type: bench.stamp}
  north: {type: bench.stamp, host: north}
  south: {type: bench.stamp, host: south}
"""
# With the same sizes and buffers as Tactus uses on loopback.
CYCLONE = """<CycloneDDS><Domain id="any"><General><Interfaces><NetworkInterface name="lo"/>
</Interfaces><AllowMulticast>false</AllowMulticast><MaxMessageSize>65000B</MaxMessageSize>
<FragmentSize>62000B</FragmentSize></General><Discovery><ParticipantIndex>auto</ParticipantIndex>
<Peers><Peer address="127.0.0.1"/></Peers></Discovery><Internal><SocketReceiveBufferSize max="8MB"/>
<Watermarks><WhcHigh>2MB</WhcHigh><WhcHighInit>2MB</WhcHighInit></Watermarks></Internal>
</Domain></CycloneDDS>"""


def bare(first: str, second: str) -> str:
    """What the second of two ddsperf processes prints."""
    def start(words: str) -> "subprocess.Popen[str]":
        return subprocess.Popen(["ddsperf", "-D", str(SECONDS + 1), *words.split()], text=True,
                                env={**os.environ, "CYCLONEDDS_URI": CYCLONE},
                                stdout=subprocess.PIPE)

    with start(first) as other, start(second) as measured:
        text = measured.communicate()[0]
        other.communicate()
    return text


def bare_round_trip(mode: str) -> float:
    halves = re.findall(r"50% ([\d.]+)us", bare(f"pong {mode}", f"ping {mode}"))
    return 2 * statistics.median(map(float, halves))


def bare_megabytes() -> float:
    counts = re.findall(r"delta (\d+)", bare("pub size 1000000", "sub"))
    return statistics.median(map(float, counts))


class Desk:
    def __init__(self, build: Path, folder: Path) -> None:
        self.program = build / "bin/tactus"
        self.folder = folder
        os.environ["TACTUS_PATH"] = str(build / "bench/packages")
        os.environ["XDG_CONFIG_HOME"] = str(folder)
        self.start("keys").communicate()

    def start(self, *words: str) -> "subprocess.Popen[str]":
        return subprocess.Popen([self.program, *words], cwd=self.folder, text=True,
                                stdout=subprocess.PIPE, stderr=subprocess.PIPE)

    def launch(self, diagram: str, seconds: int, *words: str) -> "subprocess.Popen[str]":
        (self.folder / "d.yaml").write_text(diagram)
        return self.start("run", "d.yaml", "--duration", str(seconds), "--report", "r.json", *words)

    def run(self, diagram: str, seconds: int, *words: str) -> str:
        process = self.launch(diagram, seconds, *words)
        out, err = process.communicate()
        if process.returncode != 0:
            raise SystemExit(err)
        return out

    def round_trip(self, encrypted: str) -> float:
        return float(self.run(PING, SECONDS, "--spawn-hosts", "--set", f"encrypted={encrypted}"))

    def megabytes(self, encrypted: str) -> float:
        self.run(FLOOD, SECONDS, "--spawn-hosts", "--set", f"encrypted={encrypted}")
        report = json.loads((self.folder / "r.json").read_text())
        return float(report["wires"][0]["delivered"] / (report["duration_ns"] / 1e9))

    def clocks(self) -> tuple[float, float]:
        """In µs: the most that two clocks differ, and how far apart the first calls are."""
        agents = [self.start("agent", "--name", name, f"--skew={skew}")
                  for name, skew in (("north", "3s,100"), ("south", "-7s,-100"))]
        try:
            text = self.run(STAMPS, 20)
        finally:
            for agent in agents:
                agent.terminate()
        text += "".join(agent.communicate()[0] for agent in agents)
        firsts: dict[str, int] = {}
        offsets = []
        for name, machine, diagram in map(str.split, text.splitlines()):
            firsts.setdefault(name, int(machine))
            offsets.append(int(diagram) - int(machine))
        starts = firsts.values()
        return (max(offsets) - min(offsets)) / 1e3, (max(starts) - min(starts)) / 1e3

    def master_cost(self, hosts: int) -> tuple[float, float]:
        """Percent of a core and MB, while each host sends it 100 samples a second."""
        numbers = range(1, hosts)
        diagram = "tactus: 1\ncomponents:\n" + "".join(
            f"  a{i}: {{type: core.signal, host: h{i}, properties: {{rate: 100}}}}\n"
            f"  b{i}: {{type: core.sink}}\n" for i in numbers)
        diagram += "wires:\n" + "".join(f"  - a{i}.out -> b{i}.in\n" for i in numbers)
        process = self.launch(diagram, 120, "--spawn-hosts")
        for _ in range(300):
            time.sleep(0.2)
            if ": running" in self.start("ctl", "--run", str(process.pid)).communicate()[0]:
                break
        own = Path(f"/proc/{process.pid}")

        def busy_ns() -> int:
            return sum(int(file.read_text().split()[0]) for file in own.glob("task/*/schedstat"))

        time.sleep(1)
        before = busy_ns()
        time.sleep(SECONDS)
        load = (busy_ns() - before) / 1e7 / SECONDS
        memory = int((own / "statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6
        process.terminate()
        err = process.communicate()[1]
        if process.returncode != 0:
            raise SystemExit(err)
        return load, memory


def compare(title: str, contenders: dict[str, Callable[[], float]], turns: int) -> None:
    results: dict[str, list[float]] = {name: [] for name in contenders}
    for _ in range(turns):
        for name, measure in contenders.items():
            results[name].append(measure())
    base = statistics.median(next(iter(results.values())))
    print(title)
    for name, values in results.items():
        middle = statistics.median(values)
        print(f"  {name:24} {middle:7.1f}  ({min(values):.1f} to {max(values):.1f})"
              f"  x {middle / base:.2f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=Path(__file__).resolve().parents[1] / "build")
    parser.add_argument("--turns", type=int, default=5)
    parser.add_argument("--only", choices=["latency", "throughput", "clocks", "growth"])
    parser.add_argument("--isolated", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if not options.isolated:
        os.execvp("unshare", ["unshare", "--map-root-user", "--net", sys.executable, *sys.argv,
                              "--isolated"])
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)

    with tempfile.TemporaryDirectory() as folder:
        desk = Desk(options.build.resolve(), Path(folder))
        if options.only in (None, "latency"):
            compare("Round trip, median in µs",
                    {"Cyclone, waitset": lambda: bare_round_trip("waitset"),
                     "Cyclone, listener": lambda: bare_round_trip("listener"),
                     "Tactus": lambda: desk.round_trip("false"),
                     "Tactus, encrypted": lambda: desk.round_trip("true")}, options.turns)
        if options.only in (None, "throughput"):
            compare("Samples of 1 MB, lossless, in MB/s",
                    {"Cyclone": bare_megabytes,
                     "Tactus": lambda: desk.megabytes("false"),
                     "Tactus, encrypted": lambda: desk.megabytes("true")}, options.turns)
        if options.only in (None, "clocks"):
            apart, starts = zip(*(desk.clocks() for _ in range(options.turns)))
            print("Three hosts, 10 s and 200 ppm apart, for 20 s; the worst of all turns\n"
                  f"  clocks within {max(apart):.0f} µs, starts within {max(starts):.0f} µs")
        if options.only in (None, "growth"):
            print("The master, with 100 samples a second from each other host")
            for hosts in (2, 4, 8, 16):
                load, memory = desk.master_cost(hosts)
                print(f"  {hosts:2} hosts: {load:.1f} % of a core, {memory:.0f} MB", flush=True)


if __name__ == "__main__":
    main()
