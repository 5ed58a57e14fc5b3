"""Griffe extension: tidy the public classes and functions for the site's API reference."""

from itertools import groupby

import griffe


class Tidy(griffe.Extension):
    def on_package(self, *, pkg: griffe.Module, **_: object) -> None:
        public = [
            package[str(name)] for package in pkg.modules.values() for name in package.exports or ()
        ]
        for item in public:
            _join_shared_entries(item)
            if item.is_class:
                _show_fields_once(item.final_target)
                for member in item.all_members.values():
                    _join_shared_entries(member)


def _show_fields_once(kind: griffe.Class) -> None:
    """A dataclass's fields are in its signature, so they need no empty entries below it."""
    if "dataclass" not in kind.labels:
        return
    for parameter in kind.parameters:
        if isinstance(parameter.default, griffe.ExprCall):
            parameter.default = _declared_default(parameter.default)
        for owner in (kind, *kind.mro()):
            field = owner.members.get(parameter.name)
            if field is not None and not field.has_docstring:
                del owner.members[parameter.name]


def _declared_default(call: griffe.ExprCall) -> str | griffe.Expr | None:
    """Return the first argument of `declare`, and "..." for a default that a helper makes."""
    if str(call.function) != "declare":
        return "..."
    positional = (each for each in call.arguments if not isinstance(each, griffe.ExprKeyword))
    return next(positional, None)


def _join_shared_entries(item: griffe.Object | griffe.Alias) -> None:
    """Griffe repeats an entry "a, b" for each name, and gives b the type and the default of a."""
    for section in item.docstring.parsed if item.docstring else ():
        if isinstance(section, griffe.DocstringSectionParameters):
            entries = []
            for _, group in groupby(section.value, lambda each: each.description or each.name):
                first, *others = group
                if others:
                    first.name = ", ".join(each.name for each in (first, *others))
                    first.annotation = first.value = None
                entries.append(first)
            section.value = entries
