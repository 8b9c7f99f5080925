"""Runs a user's file, and lists what it defines."""

import codecs
import functools
import importlib.util
import linecache
import os
import re
import sys
from contextlib import redirect_stdout
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType

import _tactus

from ._shell import Shell, explain, seed_shared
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


class Folder:
    """The modules that scripts import from beside themselves. Those of one folder share them, until
    a file there changes; those of another may have their own of the same names."""

    known: dict[Path, "Folder"] = {}

    def __init__(self, path: Path) -> None:
        self._path = path
        self._stamp: object = None
        self._modules: dict[str, ModuleType] = {}

    def _leave(self) -> None:
        for name, module in list(sys.modules.items()):
            file = vars(module).get("__file__") if isinstance(module, ModuleType) else None
            if isinstance(file, str) and Path(file) == self._path / f"{name}.py":
                self._modules[name] = sys.modules.pop(name)

    def enter(self) -> None:
        for folder in self.known.values():
            folder._leave()
        stamp = {file: file.stat().st_mtime_ns for file in self._path.glob("*.py") if file.exists()}
        if stamp != self._stamp:
            self._stamp, self._modules = stamp, {}
        sys.modules.update(self._modules)
        # Behind Python's own, so that a script called signal.py hides nothing.
        ours = [str(self._path), *map(str, self.known.keys() - {self._path})]
        sys.path[:] = [entry for entry in sys.path if entry not in ours] + ours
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
    Folder.known.setdefault(file.parent, Folder(file.parent)).enter()
    seed_shared(0)
    module = ModuleType(f"tactus_script_{file.stem}")
    module.__file__ = str(file)
    sys.modules[module.__name__] = module
    with redirect_stdout(sys.stderr):  # Standard output may be JSON.
        exec(compile(_text_of(file), file, "exec"), vars(module))
    return module


def load(path: bytes) -> Script:
    """A class whose name starts with _ is only a base for others."""
    try:
        module = _run(Path(os.fsdecode(path)).absolute())
    except BaseException as error:
        summary, whole = explain(error)
        return Script(f"{summary}\n{whole}")
    things = vars(module).values()
    kinds = dict.fromkeys(it for it in things if isinstance(it, type) and issubclass(it, Component))
    return Script(None, [Entry(kind) for kind in kinds if kind.__module__ == module.__name__
                         and not kind.__name__.startswith("_")],
                  [it.layout for it in things if isinstance(it, Type)])
