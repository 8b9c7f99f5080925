"""Holds the manual to the product.

A page with `sh` blocks is carried out from top to bottom: a block with a title is saved under that
name, and a `text` block is part of what the commands before it have printed.
"""

import json
import re
import unittest

import jsonschema
import yaml

from desk import BUILD, SOURCE, Desk

PAGES = [SOURCE / "README.md", *sorted((SOURCE / "docs").glob("*.md"))]
WHOLE_BUILD = all((BUILD / f"lib/tactus/{folder.name}.so").exists()
                  for folder in (SOURCE / "components").iterdir() if folder.is_dir())


def blocks(*pages):
    return [block for page in pages for block in
            re.findall(r"^```(\w+)(?: title=(\S+))?\n(.*?)^```", page.read_text(), re.M | re.S)]


def squeezed(code):
    return " ".join(code.split())


@unittest.skipUnless(WHOLE_BUILD, "some package was left out")
class Test(Desk):
    def carry_out(self, page):
        self.environment["PATH"] = f"{BUILD}/bin:{self.environment['PATH']}"
        printed = ""
        for language, title, text in blocks(SOURCE / "docs" / page):
            if title:
                self.write(title, text)
            elif language == "sh":
                done = self.call("sh", "-ec", text)
                printed = done.stdout + done.stderr
            else:
                self.assertEqual(language, "text")
                self.assertIn(text.strip(), printed)

    def test_the_tutorial_works(self):
        self.carry_out("tutorial.md")

    def test_the_page_on_python_works(self):
        self.carry_out("python.md")

    def test_all_other_code_is_tested(self):
        tested = squeezed((SOURCE / "tests/docs/sdk_test.cpp").read_text())
        others = [page for page in PAGES if page.name not in ("tutorial.md", "python.md")]
        for language, _, text in blocks(*others):
            self.assertIn(language, ("cpp", "yaml", "csv", "json"), text)
            for paragraph in text.split("\n\n") if language == "cpp" else ():
                self.assertTrue(squeezed(paragraph) in tested, paragraph)

    def test_each_diagram_runs_and_each_part_of_one_fits_the_schema(self):
        schema = json.loads(self.tactus("schema").stdout)
        for language, title, text in blocks(*PAGES):
            if language != "yaml" or title:
                continue
            part = yaml.safe_load(text)
            if "tactus" in part:
                self.tactus("run", self.write("d.yaml", text), "--offline")
            whole = part if part.keys() <= schema["properties"].keys() else {"components": part}
            jsonschema.validate({"tactus": 1} | whole, schema)

    def test_the_component_reference_is_current(self):
        self.assertEqual((SOURCE / "docs/components.md").read_text(),
                         self.tactus("list", "--markdown").stdout, "run ./dev reference")

    def test_each_link_and_component_that_is_named_is_there(self):
        listed = self.json("list")
        packages = "|".join(package["name"] for package in listed["packages"])
        known = {it["type"] for it in listed["components"]} | set(listed["sample_types"])
        for page in PAGES:
            text = re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)
            self.assertIn(page.name, PAGES[0].read_text() + "README.md")
            for name in re.findall(rf"`((?:{packages})\.\w+)`", text):
                self.assertTrue(name in known or re.search(r"\.(csv|out|so|yaml)$", name), name)
            for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
                target = page.parent / file if file else page
                self.assertTrue(target.exists(), f"{page.name}: {file}")
                titles = re.findall(r"^#+ (.*)", target.read_text(), re.M) if anchor else [""]
                self.assertIn(anchor, [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
                                       for title in titles], page.name)


if __name__ == "__main__":
    unittest.main()
