"""Sample types, and their layouts as NumPy sees them."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

import _tactus
import numpy as np

from .records import Record
from .times import NO_TIME

# In the order of the ABI's kinds, which count from 1.
_KINDS = {"bool": "?", "int8": "i1", "uint8": "u1", "int16": "i2", "uint16": "u2", "int32": "i4",
          "uint32": "u4", "int64": "i8", "uint64": "u8", "float32": "f4", "float64": "f8",
          "char": "S1", "time": "i8", "struct": ""}
_KIND_NAMES = ["", *_KINDS]
_STANDARD = {layout.name: layout for layout in _tactus.standard_layouts()}
_BUILT_IN: dict[object, str] = {bool: "bool", int: "int64", float: "float64", str: "text",
                                bytes: "bytes"}


def _item_dtype(field: _tactus.Field) -> np.dtype[Any]:
    return record_dtype(field.layout) if field.layout else np.dtype(_KINDS[_KIND_NAMES[field.kind]])


def _field_dtype(field: _tactus.Field) -> np.dtype[Any]:
    if _KIND_NAMES[field.kind] == "char":
        return np.dtype(f"S{max(field.count, 1)}")
    return np.dtype((_item_dtype(field), (field.count,))) if field.count else _item_dtype(field)


def _alignment(field: _tactus.Field) -> int:
    if field.layout:
        return max(map(_alignment, field.layout.fields), default=1)
    return _item_dtype(field).itemsize


def record_dtype(layout: _tactus.Layout) -> np.dtype[Any]:
    fields: Any = {"names": [field.name for field in layout.fields],
                   "formats": [_field_dtype(field) for field in layout.fields],
                   "offsets": [field.offset for field in layout.fields], "itemsize": layout.size}
    return np.dtype((Record, np.dtype(fields)))


class View:
    """All that is needed to look at samples of one type."""

    def __init__(self, layout: _tactus.Layout) -> None:
        self.name = layout.name
        self.defaults = layout.defaults
        self.record = record_dtype(layout)
        self.element = _item_dtype(layout.elements) if layout.elements else None
        inner = layout.elements and layout.elements.layout
        self.blank_element = np.frombuffer(inner.defaults, self.element) if inner else None
        self.scalar = self.name in _KINDS


class Type:
    """A sample type of your own, laid out as the same struct in C++ would be:

        Tyre = tactus.Type("tyres.tyre", {"pressure": "float64 Pa", "wear": "float32[4] mm"})

    A field is a kind of number, `bool`, `time`, `char` or a flat standard type, then perhaps a
    length, then perhaps a unit; or another `Type`. So are the `elements`, if there are any.
    """

    def __init__(self, name: str, fields: Mapping[str, "str | Type"],
                 elements: "str | Type | None" = None) -> None:
        placed: list[_tactus.Field] = []
        defaults = b""
        for field_name, kind in fields.items():
            defaults += bytes(-len(defaults) % _alignment(self._field(field_name, kind)))
            placed.append(self._field(field_name, kind, len(defaults)))
            defaults += self._unknown(placed[-1]) * max(placed[-1].count, 1)
        defaults += bytes(-len(defaults) % max(map(_alignment, placed), default=1))
        run = None if elements is None else self._field("elements", elements)
        if run and run.count:
            raise ValueError("an element cannot be an array: wrap it in a Type")
        self.layout = _tactus.Layout(name, len(defaults), placed, run, defaults)

    @staticmethod
    def _field(name: str, kind: "str | Type", offset: int = 0) -> _tactus.Field:
        struct = _KIND_NAMES.index("struct")
        if isinstance(kind, Type):
            return _tactus.Field(name, struct, offset, "", 0, kind.layout)
        text = _BUILT_IN.get(kind, getattr(kind, "__name__", str(kind)))
        parts = re.fullmatch(r"(\w+)(?:\[(\d{1,7})\])?(?:\s+([^[]*))?", text.strip())
        if not parts or not (_KINDS.get(parts[1]) or parts[1] in _STANDARD):
            raise ValueError(f"field '{name}' cannot be '{kind}': write it as 'float64[3] m/s'")
        count, unit = int(parts[2] or 0), parts[3] or ""
        if parts[1] in _KINDS:
            return _tactus.Field(name, _KIND_NAMES.index(parts[1]), offset, unit, count, None)
        return _tactus.Field(name, struct, offset, unit, count, _STANDARD[parts[1]])

    @staticmethod
    def _unknown(field: _tactus.Field) -> bytes:
        if field.layout:
            return field.layout.defaults
        kind = _KIND_NAMES[field.kind]
        value = {"float32": np.nan, "float64": np.nan, "time": NO_TIME, "char": b""}.get(kind, 0)
        return np.array(value, _item_dtype(field)).tobytes()


TypeLike = type | str | Type | None


def find_layout(kind: TypeLike, node: _tactus.Node) -> _tactus.Layout | None:
    if kind is None or isinstance(kind, Type):
        return kind.layout if kind else None
    name = _BUILT_IN.get(kind, kind)
    layout = _STANDARD.get(name) or node.find_layout(name) if isinstance(name, str) else None
    if not layout:
        close = get_close_matches(str(name).lower(), _STANDARD, 1)
        raise ValueError(f"there is no sample type {name!r}; "
                         + (f"did you mean '{close[0]}'?" if close else "see 'tactus list'"))
    return layout
