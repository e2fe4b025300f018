"""One stock's forecast and harvest without each recent observation, at the mode."""

from clupea.explain.influence import load_influence
from clupea.explain.refits import FIGURES
from clupea.recipes.explaining import SummariseInfluence
from clupea.results.rows import Rows, selected_advice
from clupea.stored.context import Context
from clupea.stored.policy import policy_of


def run(recipe: SummariseInfluence, context: Context) -> None:
    advice = selected_advice(context.folder(recipe.advice))
    if advice is None:
        return
    base, left_out = load_influence(context.folder(recipe.refits))
    policy, data = policy_of(context.stock, recipe.policy), context.data
    places = {(place.input_table, place.year, place.gear): place for place in recipe.places}
    given = policy, data, advice["unfished_biomass_t"]
    base_t, base_level = base.figures(*given), base.level(*given)
    rows = Rows(context.stock, advice["model"])
    for one in left_out:
        table, year, gear = one.observation.table, one.observation.year, one.observation.gear
        place = places.get((table, year, gear)) or places.get((table, year, ""))
        row = dict(place or {}) | {"input_table": table, "year": year, "gear": gear}
        if not one.assessed.failure:
            without_t, level = one.assessed.figures(*given), one.assessed.level(*given)
            row |= {"recruitment": level, "changes_recruitment": level != base_level}
            row |= {"forecast_t": without_t[0], "harvest_t": without_t[1]}
            changes_t = zip(FIGURES, without_t - base_t, strict=True)
            row |= {f"{name}_change_t": change_t for name, change_t in changes_t}
        converged, note = base.converged and one.assessed.converged, one.assessed.failure
        rows.add("influence", **row, surprise_sd=one.surprise_sd, converged=converged, note=note)
    rows.save(context.output)
