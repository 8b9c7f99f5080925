"""Between an image's fields and the shape of its array."""

from typing import Any

import numpy as np

from .records import Array

# In the order of PixelFormat: the type of a channel, and how many there are. 0 for a file's bytes.
FORMATS = {"mono8": ("u1", 1), "mono16": ("u2", 1), "rgb8": ("u1", 3), "bgr8": ("u1", 3),
           "rgba8": ("u1", 4), "bgra8": ("u1", 4), "yuyv": ("u1", 2), "uyvy": ("u1", 2),
           "float32": ("f4", 1), "jpeg": ("u1", 0), "png": ("u1", 0), "bayer_rggb8": ("u1", 1),
           "bayer_bggr8": ("u1", 1), "bayer_gbrg8": ("u1", 1), "bayer_grbg8": ("u1", 1)}
FORMAT_NAMES = list(FORMATS)


def pixels(image: Any, data: Array) -> Array:
    """Rows, columns and, if there are several, channels."""
    code, channels = FORMATS[FORMAT_NAMES[image.format]]
    if channels == 0:
        return data
    size = np.dtype(code).itemsize
    shape = (int(image.height), int(image.width), channels)
    array: Array = np.ndarray(shape, code, data.data, 0, (int(image.stride), channels * size, size))
    return array[:, :, 0] if channels == 1 else array


def describe(shape: tuple[int, ...], dtype: np.dtype[Any],
             given: str | int | None) -> tuple[dict[str, int], int]:
    """The fields of an image of that shape, and the number of its bytes."""
    channels = {1: 0, 2: 1, 3: shape[-1]}.get(len(shape))
    fitting = [name for name, (code, count) in FORMATS.items() if count == channels
               and (given is not None or channels != 0 and np.dtype(code) == dtype)]
    name = given if given is None or isinstance(given, str) else FORMAT_NAMES[given]
    if not fitting or name not in (None, *fitting):
        raise ValueError(f"an array of {dtype} and shape {shape} is no {name or 'known kind of'} "
                         f"image; the formats are {', '.join(FORMATS)}")
    name = name or fitting[0]
    fields = {"format": FORMAT_NAMES.index(name)}
    if channels == 0:
        return fields, shape[0]
    stride = shape[1] * FORMATS[name][1] * np.dtype(FORMATS[name][0]).itemsize
    return fields | {"height": shape[0], "width": shape[1], "stride": stride}, shape[0] * stride
