"""The `verify` command. Its modules import nothing heavy until a command runs."""

import gc
import os
import sys
import traceback
from typing import NoReturn

import click

from verify.cli.shadowing import shadowed_package

BAD_INPUT, INTERRUPTED, PIPE_CLOSED = 2, 130, 141


def main() -> NoReturn:
    # --jobs counts our own threads; a BLAS that adds its own only fights them for the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    # Imports make a million objects that stay. Searching them for garbage, as they come and again
    # on leaving, would take a fifth of a short command.
    gc.set_threshold(10_000)
    status = status_of(sys.argv[1:])
    gc.freeze()
    sys.exit(status)


def status_of(arguments: list[str]) -> int:
    """Run a command line, and return its exit status."""
    if complaint := shadowed_package():
        click.echo(f"verify: {complaint}", err=True)
        return BAD_INPUT
    # Only now is it certain that these imports reach our own packages.
    from numerics.errors import BrokenModel, InputError
    from verify.cli.group import verify

    try:
        with verify.make_context("verify", list(arguments)) as context:
            status = verify.invoke(context)
        sys.stdout.flush()
        return status or 0
    except click.exceptions.Exit as request:
        return request.exit_code
    except click.ClickException as error:
        error.show()
    except (InputError, BrokenModel) as error:
        click.echo(f"verify: {error}", err=True)
    except KeyboardInterrupt:
        click.echo("verify: interrupted", err=True)
        return INTERRUPTED
    except BrokenPipeError:
        # Python flushes once more on leaving, which must not fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    except (MemoryError, OSError) as error:
        click.echo(f"verify: {str(error) or 'out of memory'}", err=True)
    except Exception:
        # A fault of ours. Python's own status for it, 1, would read as a disagreement.
        traceback.print_exc()
    return BAD_INPUT
