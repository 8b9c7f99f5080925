import unittest

from desk import BUILD, SOURCE, Desk

KEPT = SOURCE / "tests/compatibility/v1"
RUN = ("run", KEPT / "diagram.yaml", "--offline", "--record", "again.mcap")


class Test(Desk):
    def test_the_recording_of_version_1_opens_whole(self):
        info = self.json("info", KEPT / "recording.mcap")
        self.assertTrue(info["complete"])
        self.assertEqual({stream["name"]: stream["count"] for stream in info["streams"]},
                         {"/tyre/out": 10, "/tyre/picture": 5, "/leak/out": 10, "/label/out": 10})
        table = self.tactus("export", KEPT / "recording.mcap", "--stream", "/leak/out").stdout
        self.assertEqual([float(row.split(",")[1]) for row in table.splitlines()[1:]],
                         [200 * i - (200_000 if i >= 5 else 0) for i in range(10)])

    @unittest.skipUnless((BUILD / "lib/tactus/python.so").exists(), "built without Python")
    def test_the_diagram_and_packages_of_version_1_give_what_they_gave(self):
        self.environment["TACTUS_PATH"] = str(BUILD / "tests/compatibility/v1")
        for how in (("--duration", "1s", "--at", "0.45s: do tyre.pump"),
                    ("--replay", KEPT / "recording.mcap", "--overwrite")):
            self.tactus(*RUN, *how)
            self.tactus("diff", KEPT / "recording.mcap", "again.mcap")


if __name__ == "__main__":
    unittest.main()
