"""The public interface of the installed routelens, as plain data."""

import dataclasses
import inspect
from collections.abc import Mapping
from importlib import import_module

import typer

from routelens.scripts import cli

PACKAGES = ("data", "features", "solver", "learning")


def describe_interface():
    """Return a description of each public name, method and command, by its full name."""
    found = {}
    for package in PACKAGES:
        module = import_module(f"routelens.{package}")
        for name in module.__all__:
            found |= _describe(f"{package}.{name}", getattr(module, name))
    group = typer.main.get_command(cli._build_app(list(cli.COMMANDS)))
    found["routelens"] = _describe_command(group)
    for name, command in group.commands.items():
        found[f"routelens {name}"] = _describe_command(command)
    return found


def _describe(name, value):
    if inspect.isclass(value):
        return _describe_class(name, value)
    if callable(value):
        return {name: _describe_call(value)}
    entries = value.values() if isinstance(value, Mapping) else ()
    fields = {field for entry in entries for field in getattr(entry, "_fields", ())}
    return {name: {"members": [*value, *(f"each .{field}" for field in sorted(fields))]}}


def _describe_class(name, kind):
    built_in = [base for base in kind.__mro__ if base.__module__ == "builtins"]
    attributes = set(dir(kind)) - {each for base in built_in for each in dir(base)}
    if dataclasses.is_dataclass(kind):
        attributes |= {field.name for field in dataclasses.fields(kind)}
    public = sorted(each for each in attributes if not each.startswith("_"))
    bases = [f"is a {base.__name__}" for base in built_in if base is not object]
    bases += ["is a dataclass"] * dataclasses.is_dataclass(kind)

    found = {name: {"members": public + bases}}
    if inspect.isfunction(kind.__init__) or inspect.isfunction(kind.__new__):
        found[name] |= _describe_call(kind)
    for each in public:
        if inspect.isfunction(method := getattr(kind, each, None)) or inspect.ismethod(method):
            found[f"{name}.{each}"] = _describe_call(method)
    return found


def _describe_call(function):
    positional, defaults, required, keywords = [], {}, [], []
    for name, argument in inspect.signature(function).parameters.items():
        if argument.kind in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD):
            keywords.append("*" if argument.kind == argument.VAR_POSITIONAL else "**")
            continue
        if argument.kind != argument.KEYWORD_ONLY:
            positional.append(name)
        if argument.kind != argument.POSITIONAL_ONLY:
            keywords.append(name)
        if argument.default is argument.empty:
            required.append(name)
        elif not callable(argument.default):
            defaults[name] = repr(argument.default)
    return {"positional": positional, "named": keywords, "required": required, "defaults": defaults}


def _describe_command(command):
    positional, defaults, required, flags = [], {}, [], []
    for parameter in command.params:
        if parameter.param_type_name == "argument":
            names = [f"argument {len(positional) + 1}"]
            positional += names
        else:
            names = [*parameter.opts, *parameter.secondary_opts]
            flags += [name if parameter.is_flag else f"{name} VALUE" for name in names]
        if parameter.multiple or parameter.nargs == -1:
            flags.append(f"{names[0]} repeats")
        if parameter.required:
            required.append(names[0])
        elif parameter.default is not None:
            defaults[names[0]] = str(getattr(parameter.default, "value", parameter.default))
    return {"positional": positional, "named": flags, "required": required, "defaults": defaults}
