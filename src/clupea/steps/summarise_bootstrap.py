"""Join the batches of a bootstrap."""

from clupea.archive import load_record, save_record
from clupea.errors import CannotFitError
from clupea.models.reconstruction import Reconstruction, concatenate
from clupea.recipes.sampling import SummariseBootstrap
from clupea.results.rows import Rows
from clupea.stored.context import Context
from clupea.stored.fit import STACK_FILE, DrawsSummary, StoredFit, write_summary

LEAST_CONVERGED_SHARE = 0.9


def run(recipe: SummariseBootstrap, context: Context) -> None:
    fit = StoredFit(context.folder(recipe.fit))
    paths = [context.folder(batch) / STACK_FILE for batch in recipe.batches]
    batches = [load_record(Reconstruction, path) for path in paths if path.exists()]
    count = sum(len(batch.spawning_biomass_t) for batch in batches)
    if count < 2:
        raise CannotFitError("numerical", "fewer than two bootstrap replicates converged")
    draws = concatenate(batches)
    enough = count >= LEAST_CONVERGED_SHARE * recipe.replicates
    save_record(draws, context.output / STACK_FILE)
    write_summary(context.output, DrawsSummary("bootstrap", enough))
    rows = Rows(context.stock, context.model, enough and fit.converged)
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
            replicates=recipe.replicates,
            converged_replicates=count,
        )
    rows.save(context.output)
