"""Finds the subcommand, runs it, and turns its outcome into an exit status."""

import time
from collections.abc import Sequence
from importlib import import_module, metadata
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from ..data import InputError
from ..data.tables.columns.questions import Unsettled
from .console import ExitStatus, complain, out
from .unsettled import report_unsettled

#: Each command, and the heading under which the help lists it.
COMMANDS = {
    "solve": "Solving",
    "check": "Solving",
    "features": "Solving",
    "compile": "Solving",
    "vroom": "In place of VROOM",
    "serve": "In place of VROOM",
    "fetch": "Instances",
    "generate": "Instances",
    "dataset": "Learning",
    "train": "Learning",
    "explain": "Learning",
    "bench": "Benchmarking",
    "compare": "Benchmarking",
    "reproduce": "Benchmarking",
}


def run(arguments: Sequence[str], started: float | None = None) -> int:
    """Run one command line and return its exit status.

    `started` is the `time.monotonic()` from which a time limit counts. Commands find it in
    `typer.Context.obj`.
    """
    started = time.monotonic() if started is None else started
    # Importing only the command that was asked for keeps start-up short.
    names = [arguments[0]] if arguments and arguments[0] in COMMANDS else list(COMMANDS)
    try:
        _build_app(names)(list(arguments), prog_name="routelens", obj=started)
    except SystemExit as stop:
        return int(stop.code or ExitStatus.DONE)
    except Unsettled as error:
        report_unsettled(error, arguments)
        return ExitStatus.BAD_INPUT
    except (InputError, OSError) as error:
        complain(str(error))
        return ExitStatus.BAD_INPUT
    except MemoryError as error:
        detail = f" ({error})" if str(error) else ""
        complain(
            f"out of memory{detail}; use a smaller input, fewer workers or jobs, "
            "or a machine with more memory"
        )
        return ExitStatus.BAD_INPUT
    return ExitStatus.DONE


class _Command(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _with_bare_flags(super().get_params(ctx))


class _Group(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _with_bare_flags(super().get_params(ctx))


def _with_bare_flags(parameters: list[Any]) -> list[Any]:
    """Keep typer's help from showing `--json <bool>`, as if a flag took a value."""
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    return parameters


def _build_app(names: list[str]) -> typer.Typer:
    app = typer.Typer(
        cls=_Group,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode="markdown",
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_routelens)
    for name in names:
        module = import_module(f".commands.{name}", __package__)
        app.command(name, cls=_Command, rich_help_panel=COMMANDS[name])(module.command)
    return app


def _show_version(wanted: bool) -> None:
    if wanted:
        out.print(f"routelens {metadata.version('routelens')}")
        raise typer.Exit


def _routelens(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Plan vehicle routes, learn what good ones look like, and explain it.

    Start with `routelens solve INSTANCE`. Each command has its own `--help`.
    """
