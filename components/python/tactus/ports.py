"""Inputs and outputs.

A port's type is `float`, `int`, `bool`, `str`, `bytes`, a name from `tactus list` such as "imu", a
`Type`, or None for any. The options are those of the C++ SDK, and may change until `configure`
returns.
"""

from collections.abc import Sequence
from typing import Any

import _tactus
import numpy as np

from . import images
from .members import Member
from .records import Array, assign, converted, fill
from .samples import Draft, Sample
from .times import FOREVER, NO_TIME, duration, nanoseconds
from .types import TypeLike, View, find_layout

_READERS = [None, "fifo", "last_or_next", "wait_for_next", "sampling", "never_skipping"]


def deadline(node: _tactus.Node, timeout: float) -> int:
    return FOREVER if timeout >= FOREVER else nanoseconds(node.now() + duration(timeout))


class Input(Member):
    """Shows its latest sample. It is false while it has none."""

    handle: _tactus.In
    _node: _tactus.Node
    _view: View

    def __init__(self, type: TypeLike = None, help: str = "", *, optional: bool = False,
                 reader: str | None = None, accepts: Sequence[str] = (),
                 like: "Input | None" = None, name: str = "") -> None:
        super().__init__(help, name)
        self.type = type
        self.optional = optional
        self.reader = reader
        self.accepts = accepts
        self.like = like

    def __bool__(self) -> bool:
        return self.handle.sample() is not None

    @property
    def arrived(self) -> bool:
        """Whether the sample is new in this call."""
        return self.handle.arrived()

    @property
    def wired(self) -> bool:
        return self.handle.wired()

    @property
    def sample(self) -> Sample:
        slot = self.handle.sample()
        if slot is None:
            raise RuntimeError(f"input '{self.name}' has no sample: test it with `if` first")
        return Sample(slot, self._view)

    @property
    def value(self) -> Any:
        return self.sample.value

    @property
    def fields(self) -> Any:
        return self.sample.fields

    @property
    def timestamp(self) -> int:
        return self.sample.timestamp

    def try_read(self) -> bool:
        """Moves on to the next sample, if one is waiting."""
        return self.handle.read(NO_TIME)

    def read(self, timeout: float = FOREVER) -> bool:
        """For an own loop: waits for the next sample. False on a time-out, and at the end."""
        return self.handle.read(deadline(self._node, timeout))

    def read_all(self) -> list[Sample]:
        """The sample that has just arrived, and all that wait behind it."""
        return [Sample(slot, self._view) for slot in self.handle.read_all()]

    def ended(self) -> bool:
        return self.handle.ended()

    def declare(self, node: _tactus.Node, like: _tactus.In | None) -> None:
        if self.reader not in _READERS:
            raise ValueError(f"input '{self.name}': the readers are {_READERS[1:]}")
        self._node = node
        self.handle = node.add_input(self.name, self.help, self.optional,
                                     find_layout(self.type, node), list(self.accepts), like,
                                     _READERS.index(self.reader))

    def resolve(self) -> None:
        if layout := self.handle.layout():
            self.type = layout.name
            self._view = View(layout)


class Output(Member):
    """Every write takes a `timestamp`, and otherwise inherits that of the call."""

    handle: _tactus.Out
    _view: View | None = None

    def __init__(self, type: TypeLike = None, help: str = "", *, like: Input | None = None,
                 rate: float = 0, max_elements: int = 0, freshness: float = 0, cached: bool = False,
                 buffer: int = 0, name: str = "") -> None:
        super().__init__(help, name)
        self.type = type
        self.like = like
        self.rate = rate
        self.max_elements = max_elements
        self.freshness = freshness
        self.cached = cached
        self.buffer = buffer

    @property
    def wired(self) -> bool:
        return self.handle.wired()

    def _refuse(self, _: object = None) -> None:
        raise AttributeError(f"an output has no value; use self.{self.name}.write(...)")

    value = property(_refuse, _refuse)

    def write(self, value: Any = None, /, timestamp: float | None = None, **fields: Any) -> None:
        """Copies what `Input.value` would give, and sets the `fields` that are named.

        A struct may also be a dict. Records may be a list of those, or a table of numbers. An image
        is mono, rgb8 or rgba8 by its shape, unless `format` says otherwise.
        """
        view = self._known_view()
        if timestamp is not None and value is None and "timestamp" in (view.record.names or ()):
            raise ValueError("'timestamp' is also a field here; give the fields as a dict")
        if view.element is None:
            if view.scalar and "value" not in fields:
                value, fields = None, fields | {"value": value}
            if view.name == "can_frame" and "data" in fields:
                fields = {"length": len(fields["data"])} | fields
            draft = self.borrow()
            assign(draft.fields, {} if value is None else value)
            assign(draft.fields, fields)
        elif view.element.names:
            rows = () if value is None else value
            draft = self.borrow(len(rows), **fields)
            draft.elements[:] = view.blank_element
            fill(draft.elements, rows)
        else:
            array = self._as_array(value, view)
            draft = self.borrow(array.shape, array.dtype, **fields)
            place = draft.elements if view.name == "text" else draft.value
            place[...] = converted(array, place.dtype, self.name).reshape(place.shape)
        draft.publish(timestamp)

    def borrow(self, shape: int | Sequence[int] = 0, dtype: Any = np.uint8, /,
               **fields: Any) -> Draft:
        """A sample with so many elements, or an image or matrix of that shape, to fill in place."""
        view = self._known_view()
        sizes = tuple(int(size) for size in np.atleast_1d(shape))
        count = int(np.prod(sizes))
        if view.name == "image":
            described, count = images.describe(sizes, np.dtype(dtype), fields.get("format"))
            fields |= described
        elif view.name == "matrix":
            if len(sizes) != 2:
                raise ValueError(f"a matrix has rows and columns, not the shape {sizes}")
            fields |= {"rows": sizes[0], "columns": sizes[1]}
        draft = Draft(self.handle, view, count)
        if fields:
            assign(draft.fields, fields)
        return draft

    def forward(self, sample: Sample | Input, timestamp: float | None = None) -> None:
        """Passes a sample on, by default with its own timestamp. A large one is not copied."""
        held = sample.sample if isinstance(sample, Input) else sample
        self.handle.forward(held._slot, nanoseconds(timestamp))

    @staticmethod
    def _as_array(value: Any, view: View) -> Array:
        if isinstance(value, (str, bytes, bytearray)):
            return np.frombuffer(value.encode() if isinstance(value, str) else value, view.element)
        if view.name == "text":
            raise TypeError(f"{value!r} is not text")
        return np.asarray(() if value is None else value)

    def _known_view(self) -> View:
        if self._view is None:
            layout = self.handle.layout()
            if layout is None:
                raise RuntimeError(f"output '{self.name}' has no type, or has not started")
            self._view = View(layout)
        return self._view

    def declare(self, node: _tactus.Node, like: _tactus.In | None) -> None:
        self.handle = node.add_output(self.name, self.help, self.cached,
                                      find_layout(self.type, node), like, self.rate,
                                      self.max_elements, duration(self.freshness), self.buffer)
