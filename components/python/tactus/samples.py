"""Samples as NumPy views of the engine's memory."""

from typing import Any

import _tactus
import numpy as np

from . import images
from .records import Array, Records
from .times import nanoseconds
from .types import View


class Payload:
    """No view copies, and each keeps its sample's memory for as long as it lives."""

    def __init__(self, slot: _tactus.Slot, view: View) -> None:
        self._slot = slot
        self._view = view

    def _memory(self, memory: Any, dtype: np.dtype[Any]) -> Array:
        array = np.frombuffer(memory, dtype) if dtype.itemsize else np.zeros(1, dtype)
        return array.view(Records) if dtype.names else array

    @property
    def fields(self) -> Any:
        """The struct, as a record: `fields.accel.x`."""
        return self._memory(self._slot.head, self._view.record)[0]

    @property
    def elements(self) -> Array:
        """The run that follows the struct, flat."""
        if self._view.element is None:
            raise TypeError(f"{self._view.name} has no elements")
        return self._memory(self._slot.elements, self._view.element)

    @property
    def format(self) -> str:
        """An image's, by name. In its `fields` it is a number."""
        return images.FORMAT_NAMES[int(self.fields.format)]

    @property
    def value(self) -> Any:
        """A number or text; an image or a matrix in its shape; else the elements, or the fields."""
        name = self._view.name
        if self._view.element is None:
            return self.fields["value"].item() if self._view.scalar else self.fields
        if name == "text":
            return self.elements.tobytes().decode(errors="replace")
        if name == "image":
            return images.pixels(self.fields, self.elements)
        if name == "matrix":
            return self.elements.reshape(self.fields.rows, self.fields.columns)
        return self.elements


class Sample(Payload):
    """One that was read. It cannot be changed, and may be kept for any time."""

    @property
    def timestamp(self) -> int:
        return self._slot.timestamp

    @property
    def issued(self) -> int:
        return self._slot.issued

    @property
    def sequence(self) -> int:
        return self._slot.sequence


class Draft(Payload):
    """One to fill in place. Unless it is published within the call, it is discarded.

    Its struct starts with the type's defaults, and its elements with anything.
    """

    def __init__(self, output: _tactus.Out, view: View, element_count: int) -> None:
        super().__init__(output.borrow(element_count), view)
        self._output = output
        self._published = False
        self._lent: list[Array] = []
        memoryview(self._slot.head)[:] = view.defaults

    def _memory(self, memory: Any, dtype: np.dtype[Any]) -> Array:
        if self._published:
            raise RuntimeError("this sample is already published")
        self._lent.append(super()._memory(memory, dtype))
        return self._lent[-1]

    @property
    def value(self) -> Any:
        value = super().value
        if isinstance(value, np.ndarray):
            self._lent.append(value)
        return value

    def publish(self, timestamp: float | None = None) -> None:
        """It is then the readers', so write to none of its views again."""
        self._published = True
        for array in self._lent:
            array.flags.writeable = False
        self._output.publish(self._slot, nanoseconds(timestamp))
