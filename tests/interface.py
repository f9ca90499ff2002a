"""The public interface as data. Run it at a release to write that release's file in ``tests/releases``."""

import inspect
import json
from dataclasses import fields, is_dataclass

import graphlode as gl
from graphlode._cli_flags import COMMANDS


def arguments(function):
    """Per argument, its position or `None`, and its default."""
    found = inspect.signature(function).parameters.values()
    return {
        argument.name: [
            position if argument.kind == argument.POSITIONAL_OR_KEYWORD else None,
            "required" if argument.default is argument.empty else repr(argument.default),
        ]
        for position, argument in enumerate(found)
        if argument.kind not in (argument.VAR_KEYWORD, argument.VAR_POSITIONAL) and argument.name[0] != "_"
    }


def names():
    found = {name: getattr(gl, name) for name in gl.__all__}
    for module in (gl.datasets, gl.sklearn):
        own = {
            name: thing for name, thing in vars(module).items() if getattr(thing, "__module__", "") == module.__name__
        }
        found |= {f"{module.__name__.partition('.')[2]}.{name}": thing for name, thing in own.items() if name[0] != "_"}
    for name, thing in list(found.items()):
        if isinstance(thing, type):
            found |= {f"{name}.{member}": getattr(thing, member) for member in vars(thing) if member[0] != "_"}
            found |= {f"{name}.{field.name}": None for field in (fields(thing) if is_dataclass(thing) else [])}
    is_made_by_users = lambda name, thing: is_dataclass(thing) or name.startswith("sklearn")  # noqa: E731
    return {
        name: arguments(thing)
        if inspect.isroutine(thing) or (isinstance(thing, type) and is_made_by_users(name, thing))
        else {}
        for name, thing in found.items()
    }


def flags():
    return {name: sorted(" ".join(command.groups.values()).split()) for name, command in COMMANDS.items()}


if __name__ == "__main__":
    lines = [f"{json.dumps(name)}: {json.dumps(value)}" for name, value in sorted(names().items())]
    print('{"flags": ' + json.dumps(flags()) + ',\n"names": {\n' + ",\n".join(lines) + "\n}}")
