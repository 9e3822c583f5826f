"""Our `models` and `pricing`, whose names a module beside a user's notebook may have taken."""

import builtins
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any

from dagster_project.errors import TsydbError

# Our packages lie side by side, in a checkout and in a wheel.
PACKAGES_FOLDER = Path(__file__).parents[2]


def _is_ours(package: str, file: str | None) -> bool:
    return file is not None and Path(file).resolve() == (PACKAGES_FOLDER / package / "__init__.py").resolve()


def refuse_if_hidden(package: str) -> None:
    """Fails if importing the name would give another module than ours. That module is not run."""
    if package in sys.modules:
        file = getattr(sys.modules[package], "__file__", None)
    else:
        file = getattr(find_spec(package), "origin", None)
    if not _is_ours(package, file):
        raise TsydbError(
            f"{file or 'a module without a file'} hides tsydb's package {package}, which this call needs. "
            f"Rename your {package}, and restart Python or the notebook's kernel"
        )


def own_models() -> ModuleType:
    """Our `models`, or else a copy that stays out of sys.modules, so that the name is left to the user."""
    if _is_ours("models", getattr(sys.modules.get("models"), "__file__", None)):
        return sys.modules["models"]
    copies: dict[str, ModuleType] = {}

    def load(name: str) -> ModuleType:
        if name not in copies:
            submodule = name.partition(".")[2]
            file = PACKAGES_FOLDER / "models" / f"{submodule or '__init__'}.py"
            module = copies[name] = ModuleType(name)
            vars(module)["__builtins__"] = vars(builtins) | {"__import__": import_copy}
            exec(compile(file.read_bytes(), file, "exec"), vars(module))
            if submodule:
                setattr(copies["models"], submodule, module)
        return copies[name]

    def import_copy(
        name: str, globals: Any = None, locals: Any = None, fromlist: Sequence[str] = (), level: int = 0
    ) -> ModuleType:
        if name.partition(".")[0] != "models":
            return __import__(name, globals, locals, fromlist, level)
        module = load(name)
        for wanted in fromlist or ():
            if not hasattr(module, wanted):
                load(f"{name}.{wanted}")
        return module if fromlist else copies["models"]

    return load("models")
