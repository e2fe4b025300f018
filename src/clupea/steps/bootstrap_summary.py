"""Join the batches of a bootstrap."""

from clupea.archive import load_record, save_record
from clupea.errors import CannotFitError
from clupea.models.reconstruction import Reconstruction, concatenate
from clupea.results.rows import Rows
from clupea.steps.job import Job
from clupea.steps.stored_fit import STACK_FILE, StoredFit, write_summary

LEAST_CONVERGED_SHARE = 0.9


def run(job: Job) -> None:
    fit = StoredFit.among(job)
    paths = [job.input(role) / STACK_FILE for role in job.roles("batch")]
    batches = [load_record(Reconstruction, path) for path in paths if path.exists()]
    count = sum(len(batch.spawning_biomass_t) for batch in batches)
    if count < 2:
        raise CannotFitError("numerical", "fewer than two bootstrap replicates converged")
    draws = concatenate(batches)
    enough = count >= LEAST_CONVERGED_SHARE * job.settings["replicates"]
    save_record(draws, job.output / STACK_FILE)
    write_summary(job.output, kind="bootstrap", converged=enough)
    rows = Rows(job.stock, job.model, enough and fit.converged)
    quantities = {
        "spawning_biomass_t": [stack.spawning_biomass_t[:, -1] for stack in (fit.at_mode, draws)],
        "age4plus_t": [stack.forecast.age4plus_t for stack in (fit.at_mode, draws)],
    }
    for quantity, (estimate, replicates) in quantities.items():
        rows.add(
            "bootstrap",
            quantity=quantity,
            estimate=estimate,
            mean=replicates.mean(),
            sd=replicates.std(ddof=1),
            minimum=replicates.min(),
            maximum=replicates.max(),
            replicates=job.settings["replicates"],
            converged_replicates=count,
        )
    rows.save(job.output)
