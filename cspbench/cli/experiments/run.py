"""`cspbench run`."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from cspbench.cli.options import (
    memory_limit_option,
    solver_option,
    threads_option,
    time_limit_option,
)

_FILE = click.Path(exists=True, dir_okay=False)


@click.command()
@click.argument("config")
@click.option(
    "--out",
    metavar="DIR",
    type=click.Path(file_okay=False, path_type=Path),
    default="results",
    show_default=True,
    help="The experiment goes to DIR/<name>.",
)
@time_limit_option
@memory_limit_option
@threads_option
@click.option(
    "-j",
    "--jobs",
    metavar="N",
    type=click.IntRange(min=1),
    help="How many runs to make side by side.",
)
@solver_option
@click.option("--instance", metavar="NAME", multiple=True, help="In place of the config's list.")
@click.option("-k", "--k", metavar="K", type=click.IntRange(min=0), multiple=True, help="Likewise.")
@click.option("--method", metavar="NAME", multiple=True, help="Likewise.")
@click.option("--certify", is_flag=True, help="Store the certificates of CSP-Priced and CSP-Fleet.")
@click.option("--force", is_flag=True, help="Make the runs that are already stored again.")
@click.option("--dry-run", is_flag=True, help="List the runs to do, and change nothing.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option("--tls-ca-file", type=_FILE, help="For a tls:// scheduler: the authority.")
@click.option("--tls-cert", type=_FILE, help="Our certificate.")
@click.option("--tls-key", type=_FILE, help="Our certificate's key.")
def run(config: str, out: Path, **options: Any) -> None:
    """Run an experiment, or what is missing of it.

    CONFIG is a YAML file, or a bundled config: quick, small, medium, large, baseline, tree or
    uniform. Options override it. --instance, --k and --method can be repeated.

    \b
    Examples:
      cspbench run quick
      cspbench run small --time-limit 60 --jobs 2 --method fh-x --method priced
    """
    from cspbench.cli.experiments.executors import choose_executor
    from cspbench.cli.experiments.work import list_work, run_plan
    from cspbench.execution.cluster.batch.key_file import clear_stale_keys
    from cspbench.experiment.config_file import (
        chosen_in,
        config_of,
        find_config,
        narrowed,
        read_document,
    )
    from cspbench.experiment.kept.config import keep_config
    from cspbench.experiment.plan import make_plan
    from cspbench.methods.solve import check_threads
    from cspbench.mip.choice import check_solver

    document = read_document(find_config(config))
    whole = config_of(document)
    lists = {"instances": options["instance"], "ks": options["k"], "methods": options["method"]}
    chosen = replace(
        whole.with_lists(**lists)
        if any(lists.values())
        else narrowed(whole, document, chosen_in(document)),
        time_limit=options["time_limit"] or whole.time_limit,
        memory_limit_mb=options["memory_limit"] or whole.memory_limit_mb,
        threads=whole.threads if options["threads"] is None else check_threads(options["threads"]),
        solver=check_solver(options["solver"] or whole.solver),
        certify=options["certify"] or whole.certify,
    )
    plan = make_plan(chosen, out, whole=whole, force=options["force"])
    tls_files = options["tls_ca_file"], options["tls_cert"], options["tls_key"]
    executor = choose_executor(
        chosen, len(plan.to_do), options["jobs"], options["scheduler"], tls_files
    )
    if options["dry_run"]:
        list_work(chosen, plan, executor)
    else:
        clear_stale_keys()
        run_plan(chosen, plan, executor, lambda: keep_config(plan, document, whole, chosen, lists))
