"""The public names: one list for the reference page, the signature record and their tests."""

import dataclasses
import importlib
import inspect
from collections.abc import Iterator
from functools import cached_property
from typing import Any, get_args

MODULES = ("ecsim", "ecsim.plot", "ecsim.generate", "ecsim.studies")


@dataclasses.dataclass(frozen=True)
class Public:
    """A public function, class or value, or a method or property of the class `owner`."""

    home: str  # the public module that offers it
    name: str
    value: Any
    owner: type | None = None

    @property
    def module(self) -> str:
        """The module that defines it."""
        return str(getattr(self.owner or self.value, "__module__", self.home))

    @property
    def doc(self) -> str:
        """Its own docstring; not one that it inherits, or that a dataclass makes up."""
        text = self.value.__doc__ or ""
        made_up = inspect.isclass(self.value) and text.startswith(f"{self.value.__name__}(")
        return "" if made_up else inspect.cleandoc(text)

    @property
    def fields(self) -> list[str]:
        """The public fields of a dataclass or a named tuple."""
        known = getattr(self.value, "_fields", getattr(self.value, "__dataclass_fields__", ()))
        return [name for name in known if not name.startswith("_")]

    @property
    def results(self) -> list[type]:
        """The classes of ours that it returns, alone or in a collection."""
        getter = getattr(self.value, "fget", getattr(self.value, "func", self.value))
        result = getattr(getter, "__annotations__", {}).get("return")
        candidates: list[Any] = [result, *get_args(result)]
        return list(filter(_is_ours, candidates))

    @property
    def parameters(self) -> list[str] | None:
        """A function's parameters as they are written, less their annotations."""
        if inspect.isclass(self.value) or not callable(self.value):
            return None
        given = list(inspect.signature(self.value).parameters.values())
        written: list[str] = []
        for each in given[1:] if self.owner and inspect.isfunction(self.value) else given:
            if each.kind == each.KEYWORD_ONLY and not any(w.startswith("*") for w in written):
                written.append("*")
            if callable(each.default) and each.default is not each.empty:
                written.append(f"{each.name}={each.default.__name__}")
            else:
                written.append(str(each.replace(annotation=each.empty)))
        return written


def _is_ours(value: Any) -> bool:
    return inspect.isclass(value) and value.__module__.startswith("ecsim.")


def _with_members(home: str, name: str, value: Any) -> Iterator[Public]:
    yield Public(home, name, value)
    kinds = (property, cached_property, classmethod, staticmethod)
    members = {
        attribute: None
        for base in filter(_is_ours, getattr(value, "__mro__", ()))
        for attribute, member in vars(base).items()
        if attribute[0] != "_" and (inspect.isfunction(member) or isinstance(member, kinds))
    }
    for member in members:
        yield Public(home, f"{name}.{member}", getattr(value, member), value)


def _offered(module: Any) -> Iterator[tuple[str, Any]]:
    """What is in a module's `__all__`, and in that of each module there."""
    for name in getattr(module, "__all__", ()):
        if inspect.ismodule(value := getattr(module, name)):
            yield from _offered(value)
        else:
            yield f"{module.__name__}.{name}", value


def public_names() -> list[Public]:
    """Every public name, each class followed by its members.

    A class that a public function returns counts too, under its bare name if no `__all__`
    lists it: users rely on its fields and methods.
    """
    offered = dict(each for name in MODULES for each in _offered(importlib.import_module(name)))
    classes = set(filter(_is_ours, offered.values()))
    found: list[Public] = []

    def add(home: str, name: str, value: Any) -> None:
        found.extend(entries := list(_with_members(home, name, value)))
        for result in (result for each in entries for result in each.results):
            if result not in classes:
                classes.add(result)
                add(home, result.__name__, result)

    for name, value in offered.items():
        add(name.rpartition(".")[0], name, value)
    return found
