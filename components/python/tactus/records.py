"""Structs as NumPy records, and careful writing into them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

Array = np.ndarray[Any, np.dtype[Any]]

_ARRAYS_OWN = {"dtype", "shape", "size", "ndim", "flags"}


class Record(np.void):
    """Its fields are attributes, and come before NumPy's own, such as `data` and `mean`."""

    def __getattribute__(self, name: str) -> Any:
        if name != "dtype" and name in (super().__getattribute__("dtype").names or ()):
            return self[name]
        return super().__getattribute__(name)

    def __setattr__(self, name: str, value: Any) -> None:
        assign(self, {name: value})


class Records(np.ndarray[Any, np.dtype[Any]]):
    """Likewise for columns, but for the names that say what an array is."""

    def __getattribute__(self, name: str) -> Any:
        if name not in _ARRAYS_OWN and name in (super().__getattribute__("dtype").names or ()):
            column = self[name]
            return column if column.dtype.names else column.view(np.ndarray)
        return super().__getattribute__(name)

    def __setattr__(self, name: str, value: Any) -> None:
        if name not in _ARRAYS_OWN and name in (self.dtype.names or ()):
            self[name] = value
        else:
            super().__setattr__(name, value)


def converted(value: Any, dtype: np.dtype[Any], what: str) -> Array:
    """Refuses what NumPy would silently cut or wrap."""
    value = value.encode() if isinstance(value, str) and dtype.kind == "S" else value
    as_numbers = isinstance(value, (bytes, bytearray)) and dtype.kind != "S"
    given = np.frombuffer(value, np.uint8) if as_numbers else np.asarray(value)
    if given.dtype.kind not in ("S" if dtype.kind == "S" else "biuf"):
        raise TypeError(f"{what}: {value!r} cannot be written as {dtype}")
    with np.errstate(invalid="ignore"):
        result = given.astype(dtype, copy=False)
    if dtype.kind != "f" and given.dtype != dtype and not np.array_equal(result, given):
        raise ValueError(f"{what}: {value!r} does not fit {dtype}" if given.ndim == 0 else
                         f"{what}: these values of {given.dtype} do not all fit {dtype}")
    return result


def _by_name(names: tuple[str, ...], values: Any, path: str) -> Mapping[str, Any]:
    if isinstance(values, (np.void, np.ndarray)) and values.dtype.names:
        values = {name: values[name] for name in values.dtype.names}
    elif not isinstance(values, Mapping):
        items: Any = values
        if np.isscalar(values) or len(items) != len(names):
            raise ValueError(f"{path.rstrip('.') or 'the sample'} takes {', '.join(names)}, "
                             f"not {values!r}")
        values = dict(zip(names, items))
    for name in values.keys() - set(names):
        raise ValueError(f"there is no field '{path}{name}'; there are {', '.join(names)}")
    return dict(values)


def assign(target: Any, values: Any, path: str = "") -> None:
    """Sets the fields of a record, or the columns of many: by name, or from a tuple in order."""
    for name, value in _by_name(target.dtype.names, values, path).items():
        field = target.dtype[name]
        if field.base.names:
            (fill if field.shape and isinstance(target, np.void) else assign)(
                target[name], value, f"{path}{name}.")
            continue
        array = converted(value, field.base, path + name)
        shape = np.shape(target[name])
        if field.base == np.uint8 and array.ndim == 1 == len(shape) and array.size < shape[0]:
            array = np.pad(array, (0, shape[0] - array.size))  # As with a CAN frame's data.
        if array.ndim != 0 and array.size != np.prod(shape):
            raise ValueError(f"{path}{name} takes {int(np.prod(shape))} values, not {array.size}")
        target[name] = array.reshape(shape) if array.ndim != 0 else array[()]


def fill(records: Array, rows: Any, path: str = "") -> None:
    """From other records or mappings, or from a table whose columns are the first fields."""
    names = records.dtype.names or ()
    if len(rows) != len(records):
        raise ValueError(f"{path.rstrip('.')} takes {len(records)} items, not {len(rows)}")
    if isinstance(rows, np.ndarray) and rows.dtype.names:
        assign(records, rows, path)
    elif len(rows) and (isinstance(rows[0], (Mapping, np.void))
                        or records.dtype[0].names is not None):
        for record, row in zip(records, rows):
            assign(record, row, path)
    elif len(rows):
        table = np.asarray(rows)
        columns = table.reshape(len(rows), -1).T
        if table.ndim > 2 or len(columns) > len(names) or any(
                records.dtype[i].names or records.dtype[i].shape for i in range(len(columns))):
            raise ValueError(f"a table of shape {table.shape} has no rows of {', '.join(names)}; "
                             "give a dict for each")
        assign(records, dict(zip(names, columns)), path)
