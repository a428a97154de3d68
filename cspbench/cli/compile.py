"""`cspbench compile`."""

import click

from cspbench.cli.messages import say


@click.command("compile")
def compile_all() -> None:
    """Compile all of the solvers' code now, and keep it.

    Otherwise each kind of instance compiles what it needs on its first use. Run this when you
    build a container, or once on each kind of CPU in a cluster. It prints the folder that keeps
    the code, which NUMBA_CACHE_DIR chooses.

    \b
    Examples:
      cspbench compile
    """
    from cspbench.methods.compiling import compile_methods

    click.echo(compile_methods(say))
