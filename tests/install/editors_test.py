"""What helps at the keyboard: the schema of diagrams, and the shell's completion."""

import json
import re
import unittest

import jsonschema
import yaml

from desk import SOURCE, Desk


class Test(Desk):
    def validator(self):
        self.schema = json.loads(self.tactus("schema").stdout)
        jsonschema.Draft7Validator.check_schema(self.schema)
        return jsonschema.Draft7Validator(self.schema)

    def test_the_schema_takes_every_example(self):
        validator = self.validator()
        files = list((SOURCE / "diagrams").rglob("*.yaml"))
        self.assertGreater(len(files), 20)
        for file in files:
            faults = validator.iter_errors(yaml.safe_load(file.read_text()))
            self.assertEqual([fault.message for fault in faults], [], file)

    def test_the_schema_knows_each_components_properties(self):
        validator = self.validator()
        for text, valid in (("properties: {shape: sine, rate: 5 Hz}", True),
                            ("properties: {shape: '${shape}'}", True),
                            ("properties: {shape: sin}", False), ("properties: {gain: 2}", False),
                            ("on_error: ignore", False), ("prio: 3", False)):
            diagram = f"{{tactus: 1, components: {{a: {{type: core.signal, {text}}}}}}}"
            self.assertEqual(validator.is_valid(yaml.safe_load(diagram)), valid, text)

    def test_the_schema_has_the_keys_that_the_reader_has(self):
        self.validator()
        syntax = (SOURCE / "engine/diagram/syntax.cpp").read_text()
        lists = re.findall(r"(\w+)_keys\(\) \{\s+static const Words keys\{(.*?)\}", syntax, re.S)
        self.assertEqual(len(lists), 4)
        for name, keys in lists:
            part = self.schema["definitions"].get(name, self.schema)
            self.assertCountEqual(part["properties"], re.findall(r'"(\w+)"', keys))

    def test_the_shell_completes_commands_options_and_components(self):
        def offers(*words):
            script = ('source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _tactus; '
                      'echo "${COMPREPLY[@]}"')
            return self.call("bash", "-c", script, SOURCE / "packaging/completion.bash",
                             self.program, *words).stdout.split()

        self.assertEqual(offers("r"), ["run", "recover"])
        self.assertEqual(offers("--v"), ["--version"])
        self.assertEqual(offers("run", "a.yaml", "--o"), ["--offline", "--overwrite"])
        self.assertEqual(offers("describe", "core.ga"), ["core.gain"])
        self.assertEqual(offers("ctl", "sto"), ["stop"])
        self.assertEqual(offers("run", "dia"), [])

    def test_the_version_is_told(self):
        self.assertRegex(self.tactus("--version").stdout, r"^tactus \d+\.\d+\.\d+\n$")


if __name__ == "__main__":
    unittest.main()
