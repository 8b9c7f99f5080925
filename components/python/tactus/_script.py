"""Runs a user's file, and lists what it defines."""

import codecs
import functools
import importlib.util
import linecache
import os
import re
import sys
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType

import _tactus

from ._shell import Shell, explain
from .component import Component
from .members import help_of
from .types import Type


class Entry:
    def __init__(self, kind: type[Component]) -> None:
        self.name = re.sub(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", "_",
                           kind.__name__).lower()
        self.help = help_of(kind)
        self.interruptible = kind.interrupt is not Component.interrupt
        self.make_shell = functools.partial(Shell, kind)


@dataclass
class Script:
    error: str | None = None
    components: list[Entry] = field(default_factory=list)
    layouts: list[_tactus.Layout] = field(default_factory=list)


def _forget_neighbours(folder: Path) -> None:
    """So that the modules which a script imports from beside it are read again too."""
    for name, module in list(sys.modules.items()):
        file = vars(module).get("__file__") if isinstance(module, ModuleType) else None
        if isinstance(file, str) and Path(file) == folder / f"{name}.py":
            del sys.modules[name]
    importlib.invalidate_caches()
    linecache.clearcache()


def _text_of(file: Path) -> str:
    """As Python reads it, or else as Windows may have saved it."""
    saved = file.read_bytes()
    if saved.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return saved.decode("utf-16")
    try:
        return importlib.util.decode_source(saved)
    except (SyntaxError, UnicodeDecodeError):
        return saved.decode("cp1252", errors="replace")


def _run(file: Path) -> ModuleType:
    # Last, and under a name of its own, so that a script called signal.py hides nothing.
    if str(file.parent) not in sys.path:
        sys.path.append(str(file.parent))
    _forget_neighbours(file.parent)
    module = ModuleType(f"tactus_script_{file.stem}")
    module.__file__ = str(file)
    sys.modules[module.__name__] = module
    exec(compile(_text_of(file), file, "exec"), vars(module))
    return module


def load(path: bytes) -> Script:
    """A class whose name starts with _ is only a base for others."""
    try:
        module = _run(Path(os.fsdecode(path)).absolute())
    except BaseException as error:
        return Script(explain(error))
    things = vars(module).values()
    kinds = dict.fromkeys(it for it in things if isinstance(it, type) and issubclass(it, Component))
    return Script(None, [Entry(kind) for kind in kinds if kind.__module__ == module.__name__
                         and not kind.__name__.startswith("_")],
                  [it.layout for it in things if isinstance(it, Type)])
