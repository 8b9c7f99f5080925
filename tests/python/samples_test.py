import textwrap
import unittest

from scripts import Scripts, counter


class Test(Scripts):
    def through(self, kind, write, read, *options, code=0, count=1, prelude=""):
        """One component runs `write` for each of `count` calls, and the next `read`."""
        self.diagram(prelude + textwrap.dedent(f"""
            class Write(tactus.Component):
                in_ = tactus.Input(float)
                out = tactus.Output({kind})

                def process(self):
                    out = self.out
                    {write}

            class Read(tactus.Component):
                in_ = tactus.Input({kind}, reader="never_skipping")

                def process(self):
                    it = self.in_.value
                    {read}
            """), {"a": counter(count, 0), "b": "mine.write", "c": "mine.read"},
            "{from: a.out, to: b.in, reader: never_skipping}", "b.out -> c.in")
        return self.run_it(*options, code=code)

    def test_each_kind_of_value_arrives_as_it_was_written(self):
        for kind, written, shown, expected in (
                ("bool", "True", "it", "True"),
                ("int", "2**62 + 1", "it", str(2**62 + 1)),
                ("str", "'größe'", "it", "größe"),
                ("str", "''", "repr(it)", "''"),
                ("bytes", "b'ab'", "bytes(it)", "b'ab'"),
                ("'vector'", "[1, 2.5]", "it.tolist()", "[1.0, 2.5]"),
                ("'matrix'", "np.arange(6).reshape(3, 2).T", "it.tolist()",
                 "[[0.0, 2.0, 4.0], [1.0, 3.0, 5.0]]"),
                ("'imu'", "accel=(1, 2, 3), gyro={'z': 4}", "it.accel.y, it.gyro.z, it.gyro.x",
                 "2.0 4.0 nan"),
                ("'image'", "np.full((2, 3, 3), 7, np.uint8), format='bgr8'",
                 "it.shape, it.sum(), self.in_.sample.format", "(2, 3, 3) 126 bgr8"),
                ("'image'", "np.full((2, 3), 300, np.uint16)", "it.dtype, it[1, 2]", "uint16 300"),
                ("'image'", "b'abc', format='jpeg', width=4", "it.shape", "(3,)"),
                ("'point_cloud'", "np.array([[1, 2, 3], [4, 5, 6]])", "it.z, it.intensity",
                 "[3. 6.] [nan nan]"),
                ("'point_cloud'", "[[1, 2, 3]]", "it.view((np.float32, 4), np.ndarray)",
                 "[[ 1.  2.  3. nan]]"),
                ("'laser_scan'", "[4, 5], angle_min=1", "it.range, self.in_.fields.angle_min",
                 "[4. 5.] 1.0"),
                ("'can_frame'", "id=0x123, data=b'ab'", "bytes(it.data[:it.length])", "b'ab'"),
                ("'pose'", "covariance=np.eye(6)", "it.covariance[7]", "1.0"),
                ("'objects'", "np.array([((5, 6),)], [('size', [('y', 'f8'), ('x', 'f8')])])",
                 "it[0].size.x, it['size'].y", "6.0 [5.]"),
                ("'point_cloud'", "[]", "len(it)", "0"),
                ("'objects'", "[{'id': 3, 'position': (1, 2, 0)}]", "it[0].id, it[0].position.y",
                 "3 2.0")):
            self.assertEqual(self.through(kind, f"out.write({written})", f"print({shown})"),
                             [expected], written)

    def test_what_does_not_fit_is_refused(self):
        for kind, written, said in (
                ("'uint8'", "300", "300 does not fit uint8"), ("int", "1.5", "does not fit int64"),
                ("float", "None", "None cannot be written"), ("str", "3", "3 is not text"),
                ("'imu'", "accel=(1, 2)", "accel takes x, y, z"),
                ("'pose'", "covariance=[1]", "covariance takes 36 values, not 1"),
                ("'objects'", "np.array([(300,)], [('category', 'i4')])", "do not all fit uint8"),
                ("'imu'", "acel=(1, 2, 3)", "no field 'acel'"),
                ("'image'", "np.zeros((2, 2))", "float64 and shape (2, 2) is no known kind"),
                ("float", "1, 0.5", "write 0.5 * tactus.S")):
            self.assertEqual(self.through(kind, f"out.write({written})", "print(it)", code=1), [])
            self.assertIn(said, self.err)

    def test_images_and_clouds_are_not_copied_and_stay_intact_when_kept(self):
        for kind, shape, part in ("'image'", (48, 64), "it"), ("'point_cloud'", 500, "it.x"):
            lines = self.through(
                kind,
                f"d = out.borrow({shape}); it = d.value; {part}[:] = len(made) % 251; "
                "made.append(it.ctypes.data); d.publish()",
                f"kept.append({part}); assert it.ctypes.data == made[len(kept) - 1]; "
                "len(kept) == 300 and print(all((k == i % 251).all() and not k.flags.writeable "
                "for i, k in enumerate(kept)))",
                count=300, prelude="made, kept = [], []\n")
            self.assertEqual(lines, ["True"])

    def test_memory_is_used_again_when_nothing_is_kept(self):
        lines = self.through("'image'", "out.borrow((9, 9)); out.write(np.zeros((48, 64), 'u1'))",
                             "seen.add(it.ctypes.data); print(len(seen))", count=1000,
                             prelude="seen = set()\n")
        self.assertLess(int(lines[-1]), 80)

    def test_a_published_draft_can_no_longer_be_written(self):
        for late in "it[0] = 1", "run[0] = 1", "d.value", "d.publish()":
            early = "d = out.borrow(2); it = d.value; run = d.elements"
            self.through("'vector'", f"{early}; d.publish(); {late}", "pass", code=1)
            self.assertRegex(self.err, "read-only|already published")

    def test_a_type_of_ones_own_is_recorded_and_exported(self):
        tyre = ("Tyre = tactus.Type('mine.tyre', {'wheel': 'uint8', 'pressure': 'float64 Pa', "
                "'wear': 'float32[2]', 'make': 'char[4]', 'at': 'vector3'})\n")
        lines = self.through("Tyre", "out.write(wheel=2, wear=[1, 2], make='ab', at={'x': 5})",
                             "print(it.dtype.itemsize, it.pressure)", "--offline", "--record",
                             "a.mcap", prelude=tyre)
        self.assertEqual(lines, ["56 nan"])
        table = self.tactus("export", "a.mcap", "--stream", "/b/out").stdout.splitlines()
        row = dict(zip(*(line.split(",") for line in table)))
        self.assertEqual((row["wheel"], row["make"], row["at.x"]), ("2", "ab", "5"))


if __name__ == "__main__":
    unittest.main()
