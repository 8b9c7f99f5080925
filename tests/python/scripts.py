import json
import textwrap

from desk import Desk


class Scripts(Desk):
    def diagram(self, script, components, *wires):
        """Each of `components` is a type, or what stands between the braces after `type:`."""
        self.write("mine.py", "import numpy as np\nimport tactus\n" + textwrap.dedent(script))
        self.write("d.yaml", "tactus: 1\npackages: [mine.py]\ncomponents:\n"
                   + "".join(f"  {name}: {{type: {it}}}\n" for name, it in components.items())
                   + "wires:\n" + "".join(f"  - {wire}\n" for wire in wires))

    def run_it(self, *options, code=0):
        """The lines that it has printed. `err` and `report` are kept."""
        done = self.tactus("run", "d.yaml", "--report", "r.json", *options, code=code)
        self.err = done.stderr
        self.report = json.loads(self.read("r.json")) if code != 2 else None
        return done.stdout.splitlines()


def counter(count, rate=100):
    return f"core.signal, properties: {{shape: counter, count: {count}, rate: {rate}}}"
