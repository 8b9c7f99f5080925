"""Samples as NumPy views of the engine's memory."""

from collections.abc import Mapping
from typing import Any

import _tactus
import numpy as np

from . import images
from .times import nanoseconds
from .types import Array, View


class Payload:
    """No view copies, and each keeps its sample's memory for as long as it lives."""

    def __init__(self, slot: _tactus.Slot, view: View) -> None:
        self._slot = slot
        self._view = view

    def _memory(self, memory: Any, dtype: np.dtype[Any]) -> Array:
        return np.frombuffer(memory, dtype) if dtype.itemsize else np.zeros(1, dtype)

    @property
    def fields(self) -> Any:
        """The struct, as a record: `fields.accel.x`, or `fields["size"]` for a name of NumPy's."""
        return self._memory(self._slot.head, self._view.record)[0]

    @property
    def elements(self) -> Array:
        """The run that follows the struct, flat."""
        if self._view.element is None:
            raise TypeError(f"{self._view.name} has no elements")
        array = self._memory(self._slot.elements, self._view.element)
        return array.view(np.recarray) if array.dtype.names else array

    @property
    def value(self) -> Any:
        """A number or text; an image or a matrix in its shape; else the elements, or the fields."""
        name = self._view.name
        if self._view.element is None:
            return self.fields.value.item() if self._view.scalar else self.fields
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
        return super()._memory(memory, dtype)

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


def assign(record: Any, values: Any) -> None:
    """Sets fields by their names, from a mapping or another record; or in order, from a tuple."""
    names = record.dtype.names
    if isinstance(values, np.void):
        values = {name: values[name] for name in values.dtype.names or ()}
    elif not isinstance(values, Mapping):
        values = dict(zip(names, values, strict=True))
    for name, value in values.items():
        if name not in names:
            raise ValueError(f"there is no field '{name}'; there are {', '.join(names) or 'none'}")
        if record.dtype[name].names:
            assign(record[name], value)
        else:
            put(record, name, value.encode() if isinstance(value, str) else value)


def put(target: Any, place: Any, value: Any) -> None:
    """Refuses what NumPy would silently cut or wrap."""
    dtype = target.dtype[place].base if isinstance(place, str) else target.dtype
    given = np.asarray(value)
    if given.dtype == object:
        raise TypeError(f"{value!r} cannot be written as {dtype}")
    with np.errstate(invalid="ignore"):
        converted = given.astype(dtype, copy=False)
    if dtype.kind != "f" and given.dtype != dtype and not np.array_equal(converted, given):
        raise ValueError(f"{value!r} does not fit {dtype}" if given.ndim == 0 else
                         f"these values of {given.dtype} do not all fit {dtype}")
    target[place] = converted


def fill_records(elements: Array, rows: Any) -> None:
    """From records, from a table of numbers with a column for each field, or from mappings."""
    names = elements.dtype.names or ()
    if not isinstance(rows, np.ndarray):
        for element, row in zip(elements, rows):
            assign(element, row)
    elif rows.dtype.names:
        for name in rows.dtype.names:
            elements[name] = rows[name]
    elif rows.ndim == 2 and rows.shape[1] <= len(names):
        for name, column in zip(names, rows.T):
            put(elements, name, column)
    elif rows.size:
        raise ValueError(f"an array of shape {rows.shape} has no rows of {', '.join(names)}")
