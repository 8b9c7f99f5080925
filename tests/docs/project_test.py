"""What the page on the architecture, and the examples, promise."""

import re
import unittest

from desk import SOURCE, Desk

# What each part must not include.
FORBIDDEN = {
    "sdk": r'"(engine|studio|cli)/|<Q|<tactus/(text|mcap|ros|dds|device)/|<(fmt|boost|pybind11)/',
    "libs": r'"(engine|studio|cli)/|<Q|<pybind11/',
    "components": r'"(engine|studio|cli)/|<Q',
    "engine": r'"(studio|cli|components)/|<Q|<(pybind11|Eigen|opencv2)/',
    "engine/buffer": r'"engine/(?!buffer/)',
    "engine/diagram": r'"engine/(?!diagram/)',
    "cli": r'"(studio|components)/|<Q',
    "studio": r'"(cli|components)/',
}

# The examples that cannot run as they are, and what they must ask for.
NEEDS = {
    "camera": "/dev/video0 is not there", "vehicle_logger": "/dev/ttyUSB0 is not there",
    "can_drive": "--set drive=", "drive": "--set drive=", "can_to_csv": "--set file=",
    "j1939_to_csv": "--set file=", "nmea_to_csv": "--set file=", "lanes": "--set file=",
    "roadside_replay": "--set files=", "ros_bag": "--set file=",
}


class Test(Desk):
    def test_includes_follow_the_arrows(self):
        for part, forbidden in FORBIDDEN.items():
            files = list((SOURCE / part).rglob("*.[ch]pp"))
            self.assertTrue(files, part)
            for file in files:
                self.assertIsNone(re.search(f"#include ({forbidden})", file.read_text()), file)

    def test_each_example_runs_or_says_what_it_needs(self):
        # With a network of its own, and no device of this machine.
        apart = ["unshare", "--map-root-user", "--net", "--mount", "sh", "-ec",
                 "PATH=$PATH:/usr/sbin; ip link set lo up; mkdir -p dev; "
                 "for it in null urandom; do touch dev/$it; mount --bind /dev/$it dev/$it; done; "
                 'mount --rbind dev /dev; exec "$@"', "sh"]
        if self.call(*apart, "true", code=None).returncode != 0:
            self.skipTest("this machine does not allow network namespaces")
        for file in sorted((SOURCE / "diagrams").glob("*.yaml")):
            with self.subTest(file.name):
                done = self.call(*apart, self.program, "run", file, "--duration", "300ms",
                                 "--spawn-hosts", code=None if file.stem in NEEDS else 0)
                self.assertIn(NEEDS.get(file.stem, "none lost"), done.stderr)


if __name__ == "__main__":
    unittest.main()
