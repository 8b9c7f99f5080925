import tactus


class Smooth(tactus.Component):
    """Exponential moving average"""

    in_ = tactus.Input(float)
    out = tactus.Output(float)
    weight = tactus.Property(0.5, "Share of the newest sample", min=0, max=1)
    mean: float | None = None

    def process(self) -> None:
        value = self.in_.value
        self.mean = value if self.mean is None else self.mean + self.weight * (value - self.mean)
        self.out.write(self.mean)

    def reset(self) -> None:
        self.mean = None
