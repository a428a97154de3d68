"""The one place where whatever goes wrong becomes a line and an exit code."""

import contextlib
import errno
import os
import sys
import warnings
from collections.abc import Iterator
from typing import Any, NoReturn

import click

from cspbench.cli.messages import say
from cspbench.errors import CheckError, InputError

FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130
_BROKEN_PIPE = 141  # what a shell shows for a program that SIGPIPE ended

# These are the machine's faults. Any other `OSError` comes from a path that the user gave.
_MACHINE_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.ENOMEM, errno.EMFILE)


class OneLineGroup(click.Group):
    """A group whose commands end without a traceback or a page of usage."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _one_line_endings():
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        with _one_line_endings(), _one_line_warnings():
            outcome = super().invoke(ctx)
            sys.stdout.flush()
            return outcome


@contextlib.contextmanager
def _one_line_endings() -> Iterator[None]:
    try:
        yield
    except click.exceptions.NoArgsIsHelpError:
        raise
    except click.UsageError as error:
        hint = f" See '{error.ctx.command_path} --help'." if error.ctx else ""
        _end(f"error: {' '.join(error.format_message().split())}{hint}", BAD_INPUT)
    except InputError as error:
        _end(f"error: {error}", BAD_INPUT)
    except CheckError as error:
        _end(f"error: {error}", FAILED)
    except MemoryError:
        _end("error: out of memory", FAILED)
    except KeyboardInterrupt:
        _end("interrupted", INTERRUPTED)
    except BrokenPipeError:
        _drop_unwritten_output()
        raise click.exceptions.Exit(_BROKEN_PIPE) from None
    except OSError as error:
        _drop_unwritten_output()
        place = "" if error.filename is None else f"{error.filename}: "
        code = FAILED if error.errno in _MACHINE_FAULTS else BAD_INPUT
        _end(f"error: {place}{error.strerror or error}", code)


@contextlib.contextmanager
def _one_line_warnings() -> Iterator[None]:
    said: set[str] = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in said:
            said.add(str(message))
            say(f"warning: {message}")

    with warnings.catch_warnings():
        warnings.showwarning = show
        yield


def _drop_unwritten_output() -> None:
    """Keep Python from trying again at exit, and printing an error of its own."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _end(message: str, code: int) -> NoReturn:
    say(message)
    raise click.exceptions.Exit(code)
