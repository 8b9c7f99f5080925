import unittest

from scripts import Scripts, counter

SHOW = """
    class Show(tactus.Component):
        in_ = tactus.Input()

        def process(self):
            print(self.in_.timestamp // tactus.MS, self.in_.value)
"""


class Test(Scripts):
    def test_a_new_package_runs_at_once(self):
        self.tactus("new", "--python", "with space/signal")
        lines = self.tactus("run", "with space/signal/example.yaml", "--offline").stdout.split("\n")
        self.assertTrue(lines[6].endswith("-0.5"), lines)

    def test_all_members_are_described(self):
        self.diagram('''
            class _Base(tactus.Component):
                in_ = tactus.Input("imu", "Raw", optional=True)

            class IMULowPass(_Base):
                """Takes the
                edge off.

                More."""
                out = tactus.Output(like=_Base.in_)
                cutoff = tactus.Property(2.0, "Corner", unit="Hz", min=0)
                delay = tactus.Duration(20 * tactus.MS, max=tactus.S)
                mode = tactus.Choice(["soft", "hard"], fixed=True)
                lost = tactus.Counter("Thrown away", loss=True)

                @tactus.action
                def start_(self):
                    """Begins again"""
            ''', {})
        self.write("setup.py", "raise SystemExit('this is no package, and must not be run')")
        self.environment["TACTUS_PATH"] = str(self.folder)
        listed = self.json("list")
        self.assertEqual([it["type"] for it in listed["components"] if it["package"] == "mine"],
                         ["mine.imu_low_pass"])
        self.assertEqual(listed["problems"], [])
        it = self.json("describe", "mine.imu_low_pass")
        self.assertEqual(it["help"], "Takes the edge off.")
        self.assertEqual(it["inputs"], [dict(name="in", type="imu", help="Raw", optional=True)])
        self.assertEqual(it["outputs"][0]["type"], "like in")
        cutoff, delay, mode = it["properties"]
        self.assertEqual((cutoff["default"], cutoff["unit"], cutoff["min"]), (2, "Hz", 0))
        self.assertEqual((delay["default"], delay["max"]), (0.02, 1))
        self.assertEqual((mode["choices"], mode["fixed"]), (["soft", "hard"], True))
        self.assertEqual(it["actions"], [dict(name="start", help="Begins again")])
        self.assertEqual(it["counters"], [dict(name="lost", help="Thrown away")])

    def test_properties_and_actions_work_while_running(self):
        self.diagram("""
            class Knobs(tactus.Component):
                in_ = tactus.Input(float)
                speed = tactus.Property(1.0, unit="m/s")
                on = tactus.Property(False)
                sizes = tactus.Property([])
                words = tactus.Property([], of=str)
                pairs = tactus.Property({})
                pokes = tactus.Counter()

                def start(self):
                    print(self.on, self.sizes, self.words, self.pairs)

                def changed(self, name):
                    if self.speed > 50:
                        raise tactus.PropertyError(name, "is too fast")

                @tactus.action
                def poke(self):
                    self.pokes += 2

                def process(self):
                    print(self.speed, int(self.pokes))
            """, {"a": counter(3, 1), "b": "mine.knobs, properties: {on: yes, sizes: [1, 2], "
                                           "words: [é], pairs: {k: v}}"}, "a.out -> b.in")
        lines = self.run_it("--offline", "--at", "0.5: set b.speed=36 km/h",
                            "--at", "1.5: set b.speed=99", "--at", "1.5: do b.poke")
        self.assertEqual(lines, ["True [1.0, 2.0] ['é'] {'k': 'v'}", "1.0 0", "10.0 0", "10.0 2"])
        self.assertIn("speed keeps its value: is too fast", self.err)
        self.assertEqual(self.report["components"][1]["counters"], {"pokes": 2})

    def test_each_trigger_calls_when_it_should(self):
        for trigger, expected in {
                "any()": ["0 0.0 -", "0 0.0 0.0", "10 1.0 0.0", "20 2.0 0.0", "20 2.0 1.0"],
                "synchronized(tactus.MS)": ["0 0.0 0.0", "20 2.0 1.0"],
                "triggered_by(self.b)": ["0 0.0 0.0", "20 2.0 1.0"],
                "periodic(12 * tactus.MS, tactus.MS)": ["1 0.0 0.0", "13 1.0 0.0", "25 2.0 1.0"],
        }.items():
            self.diagram(f"""
                class Pair(tactus.Component):
                    a = tactus.Input(float)
                    b = tactus.Input(float)

                    def trigger(self):
                        return tactus.Trigger.{trigger}

                    def process(self):
                        b = self.b.value if self.b else "-"
                        print(self.now() // tactus.MS, self.a.value, b)
                """, {"x": counter(3), "y": counter(2, 50), "pair": "mine.pair"},
                "x.out -> pair.a", "y.out -> pair.b")
            self.assertEqual(self.run_it("--offline"), expected, trigger)

    def test_own_loops_and_file_sources_run_in_both_modes(self):
        self.diagram(SHOW + """
    class Tape(tactus.Component):
        out = tactus.Output(int)

        def trigger(self):
            return tactus.Trigger.file_source()

        def start(self):
            self.times = [5000, 5010, 5030]
            self.wake_at(self.times[0] * tactus.MS)

        def process(self):
            self.out.write(self.times.pop(0))
            self.wake_at(self.times[0] * tactus.MS) if self.times else self.finish()

    class Loop(tactus.Component):
        in_ = tactus.Input(int)
        out = tactus.Output(int)

        def trigger(self):
            return tactus.Trigger.own_loop()

        def process(self):
            while self.in_.read():
                for sample in self.in_.read_all():
                    self.out.write(-sample.value, sample.timestamp)
                self.sleep_for(0.001 * tactus.S)
            """, {"tape": "mine.tape", "loop": "mine.loop", "show": "mine.show"},
            "tape.out -> loop.in", "loop.out -> show.in")
        for mode in ["--offline"], []:
            self.assertEqual(self.run_it(*mode), ["5000 -5000", "5010 -5010", "5030 -5030"])

    def test_ports_may_follow_a_property(self):
        self.diagram(SHOW + """
    class Copies(tactus.Component):
        in_ = tactus.Input()
        count = tactus.Property(1, fixed=True)

        def configure(self):
            self.outs = [self.add(tactus.Output(name=f"out{i}")) for i in range(self.count)]

        def resolve(self):
            for out in self.outs:
                out.type = self.in_.type

        def process(self):
            for out in self.outs:
                out.forward(self.in_)
            """, {"a": counter(2), "b": "mine.copies, properties: {count: 3}", "c": "mine.show"},
            "a.out -> b.in", "b.out2 -> c.in")
        self.assertEqual(self.run_it("--offline"), ["0 0.0", "10 1.0"])

    def test_an_exception_shows_its_traceback_and_follows_on_error(self):
        for policy, code, lines in (("stop", 1, ["0 -1.0"]), ("disable", 0, ["0 -1.0"]),
                                    ("restart", 0, ["0 -1.0", "20 1.0"])):
            self.diagram(SHOW + """
    class Invert(tactus.Component):
        in_ = tactus.Input(float)
        out = tactus.Output(float)

        def process(self):
            self.out.write(1 / (self.in_.value - 1))
                """, {"a": counter(3), "b": f"mine.invert, on_error: {policy}", "c": "mine.show"},
                "a.out -> b.in", "b.out -> c.in")
            self.assertEqual(self.run_it("--offline", code=code), lines)
            self.assertRegex(self.err, r'Traceback .*\n  File ".*/mine.py", line 15, in process\n')
            self.assertIn("b: ZeroDivisionError: float division by zero (mine.py:15)", self.err)
            self.assertNotIn("_shell.py", self.err)

    def test_a_faulty_script_is_named_with_its_place(self):
        for script, said in (("def f(:", 'mine.py", line 3'), ("import nowhere", "'nowhere'"),
                             ("raise SystemExit(3)", "SystemExit: 3"),
                             ("class A(tactus.Component): x = tactus.Input('Imu')",
                              "did you mean 'imu'?"),
                             ("class A(tactus.Component): seed = tactus.Property(1)", "'seed_'")):
            self.diagram(script, {"a": "mine.a"})
            self.run_it(code=2)
            self.assertIn(said, self.err)
            self.assertRegex(self.err, r"^d.yaml:\d+:\d+: ")

    def test_offline_runs_repeat_and_follow_the_seed(self):
        self.diagram("""
            import random

            early = np.random.rand()

            class Noise(tactus.Component):
                in_ = tactus.Input(float)

                def configure(self):
                    self.bias = early + random.random()

                def process(self):
                    print(self.bias, end=" ")
                    print(random.random(), np.random.normal(), list({"a", "b", "c", "d", "e"}))
            """, {"a": counter(20), "b": "mine.noise", "c": "mine.noise"},
            "a.out -> b.in", "a.out -> c.in")
        first = self.run_it("--offline")
        self.assertEqual(len(set(first)), 40)
        self.assertEqual(self.run_it("--offline"), first)
        self.assertNotEqual(self.run_it("--offline", "--seed", "2"), first)

    def test_components_that_hold_each_other_up_do_not_deadlock(self):
        self.diagram(SHOW + """
    class Pass(tactus.Component):
        in_ = tactus.Input(float, reader="never_skipping")
        out = tactus.Output(float, buffer=1)

        def process(self):
            self.out.write(self.in_.value)
            """, {"a": counter(2000, 0), "b": "mine.pass", "c": "mine.pass", "d": "mine.show"},
            "a.out -> b.in", "b.out -> c.in", "{from: c.out, to: d.in, reader: never_skipping}")
        self.assertEqual([float(line.split()[1]) for line in self.run_it()], list(range(2000)))

    def test_another_thread_may_wake_but_not_write(self):
        self.diagram("""
            import threading

            class Driver(tactus.Component):
                out = tactus.Output(float)

                def trigger(self):
                    return tactus.Trigger.any().as_source()

                def start(self):
                    threading.Thread(target=self.listen).start()

                def listen(self):
                    try:
                        self.out.write(1)
                    except RuntimeError as error:
                        print(error)
                    self.wake()

                def process(self):
                    print("woken")
                    self.finish()
            """, {"a": "mine.driver"})
        self.assertEqual(self.run_it(), ["only the component's own calls may do this; another "
                                         "thread can use wake()", "woken"])

    def test_neighbours_are_shared_within_a_folder_only(self):
        for folder, script in ("x", "a"), ("y", "b"), ("x", "c"):
            self.write(f"{folder}/util.py", f"seen = ['{folder}']")
            self.write(f"{folder}/{script}.py", f"""
                import tactus, util
                util.seen.append("{script}")
                class It(tactus.Component):
                    def start(self):
                        print(*util.seen)
                """)
        self.write("d.yaml", "{tactus: 1, packages: [x/a.py, y, x/c.py], components: "
                             "{a: {type: a.it}, b: {type: b.it}, c: {type: c.it}}}")
        self.assertEqual(self.run_it("--offline"), ["x a c", "y b", "x a c"])

    def test_init_sees_the_properties_and_may_make_ports(self):
        self.diagram("""
            print("loading")

            class Twice(tactus.Component):
                gain = tactus.Property(1.0)

                def __init__(self):
                    self.in_ = tactus.Input(float)
                    self.factor = 2 * self.gain

                def process(self):
                    print(self.factor * self.in_.value)
            """, {"a": counter(2), "b": "mine.twice, properties: {gain: 5}"}, "a.out -> b.in")
        self.assertEqual(self.run_it("--offline"), ["0.0", "10.0"])
        self.assertIn("mine.twice", self.tactus("describe", "mine.py").stdout)

    def test_common_slips_are_told(self):
        for method, code, said in (
                ("proces(self): pass", 0, "no method called process"),
                ("process(self): return 1.0", 0, "goes nowhere"),
                ("process(self): self.out = 1.0", 1, "an output has write()"),
                ("process(self): self.out.value = 1.0", 1, "use self.out.write"),
                ("process(self): self.wake_after(1)", 1, "write 1 * tactus.S"),
                ("process(self): self.out.write(1, __import__('time').time())", 1, "* tactus.S"),
                ("trigger(self): return tactus.Trigger.triggered_by('in')", 2, "the input itself")):
            self.diagram(f"""
                class Slip(tactus.Component):
                    in_ = tactus.Input(float)
                    out = tactus.Output(float)

                    def {method}
                """, {"a": counter(1), "b": "mine.slip"}, "a.out -> b.in")
            self.run_it("--offline", code=code)
            self.assertIn(said, self.err)

    def test_files_as_editors_save_them_are_read(self):
        self.diagram("", {"a": "mine.a"})
        text = "import tactus\nclass A(tactus.Component):\n\tdef start(self): print('é')\n"
        for saved in (text.encode("utf-8-sig"), text.replace("\n", "\r\n").encode(),
                      text.rstrip().encode(), ("# coding: cp1252\n" + text).encode("cp1252"),
                      text.encode("cp1252"), text.encode("utf-16")):
            (self.folder / "mine.py").write_bytes(saved)
            self.assertEqual(self.run_it("--offline"), ["é"], saved)


if __name__ == "__main__":
    unittest.main()
