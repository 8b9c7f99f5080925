"""A package as written against version 1 of the Python SDK."""

import tactus


class Label(tactus.Component):
    """Puts a number and a picture into words"""

    in_ = tactus.Input(float)
    picture = tactus.Input("image", optional=True)
    out = tactus.Output(str)
    unit = tactus.Choice(["Pa/s", "bar/s"])

    def trigger(self):
        return tactus.Trigger.triggered_by(self.in_)

    def process(self):
        light = self.picture.value.sum() if self.picture else None
        self.out.write(f"{self.in_.value} {self.unit}, {light}", timestamp=self.in_.timestamp)
