"""The command line. Commands import the library themselves, so that help is instant."""

import atexit
import gc
import sys
import warnings
from typing import Any

import click

from windopt.cli.inspecting import check, evaluate, export, list_scenarios
from windopt.cli.searching import compare, optimize, resume
from windopt.errors import InputError
from windopt.version import __version__

OBJECTS_PER_COLLECTION = 50_000  # Python's 700 costs a first run most of a second


class _Commands(click.Group):
    """Reports bad input in one line with exit code 2, and warnings without their source code."""

    def main(self, *args: Any, **kwargs: Any) -> Any:
        for stream in sys.stdout, sys.stderr:  # a Windows code page lacks many signs
            if hasattr(stream, "reconfigure"):
                stream.reconfigure(errors="backslashreplace")
        # Imports and the compiler leave millions of objects, which each collection would visit.
        gc.set_threshold(OBJECTS_PER_COLLECTION)
        atexit.register(gc.freeze)
        return super().main(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: click.echo(
                f"Note: {message}", err=True
            )
            try:
                return super().invoke(ctx)
            except InputError as error:
                click.echo(f"Error: {error}", err=True)
                ctx.exit(2)
            except KeyboardInterrupt as stop:
                click.echo(" ".join(["Stopped.", *getattr(stop, "__notes__", ())]), err=True)
                ctx.exit(130)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__)
def main() -> None:
    """Wind-farm layout optimisation. Start with: windopt optimize mosetti-b"""


for _command in list_scenarios, check, evaluate, export, optimize, resume, compare:
    main.add_command(_command)
