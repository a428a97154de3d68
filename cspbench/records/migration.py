"""What a record of an earlier format means in today's fields. Its file is never rewritten."""

from dataclasses import replace

from cspbench.records.record import Record

# Any other `solver` of formats 1 and 2 is a plugin's package.
_OUR_SOLVERS = ("cspbench", "scip", "gurobi")


def migrated(record: Record, version: int) -> Record:
    """Formats 1 and 2 differ only in what may stand in them, so one step takes both to 3."""
    if version >= 3:
        return record
    result, parameters = record.result, dict(record.parameters)
    if (result.served, result.served_bound) != (None, None):
        result = replace(result, objective="unserved")
    if result.threads > 1:
        parameters.pop("threads", None)
    is_ours = result.solver in _OUR_SOLVERS
    return replace(
        record,
        result=result,
        parameters=parameters,
        method_version="" if is_ours else record.provenance.solver_version,
    )
