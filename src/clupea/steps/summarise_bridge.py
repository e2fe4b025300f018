"""Share out the change in one stock's advice among its causes."""

import math

from clupea.explain.bridge import POSTERIOR, Bridge
from clupea.explain.mixtures import Mixtures
from clupea.explain.refits import FIGURES, load_assessed
from clupea.explain.shares import Cause, steps
from clupea.recipes.base import Ref
from clupea.recipes.explaining import End, Published, SummariseBridge
from clupea.results.rows import Rows, selected_advice
from clupea.stored.context import Context

MOST_NAMED = 2


def run(recipe: SummariseBridge, context: Context) -> None:
    sides, ends = (recipe.pair.first, recipe.pair.second), (recipe.first, recipe.second)
    old, new = (1, 0) if recipe.backwards else (0, 1)
    advice = _advice(ends[0], context), _advice(ends[1], context)
    if advice[new] is None:
        return
    bridge = Bridge(
        context.stock,
        Mixtures(recipe.pair, lambda year: context.data.until(year)),
        load_assessed(context.folder(recipe.refits)),
        (recipe.first.policy, recipe.second.policy),
        advice,
        recipe.code_changes,
    )
    failed, unconverged = bridge.faults()
    old_level = own.recruitment if (own := advice[old]) else bridge.first_level()
    rows = Rows(context.stock, sides[new].basis.name)
    for line in bridge.lines():
        changes_t = (new - old) * line.change_t + 0.0
        errors_t = (math.nan,) * 2 if line.error_t is None else line.error_t
        at_mode = line.cause != POSTERIOR
        rows.add(
            "bridge",
            cause=line.cause.name,
            part=line.cause.part,
            **{f"{name}_change_t": t for name, t in zip(FIGURES, changes_t, strict=True)},
            forecast_se_t=errors_t[0],
            harvest_se_t=errors_t[1],
            detail=line.detail,
            baseline="advice" if advice[old] else "less_last_year",
            old_forecast_year=sides[old].last_year + 1,
            old_forecast_t=bridge.ends_t[old, 0],
            old_harvest_t=bridge.ends_t[old, 1],
            old_recruitment=old_level,
            mixtures=len(bridge.assessed),
            unfitted_mixtures=len(failed),
            unconverged_mixtures=len(unconverged),
            converged=not (failed or unconverged)
            if at_mode
            else all(side.converged for side in advice if side),
            note=_note(failed, unconverged, sides[0].last_year) if at_mode else "",
        )
    _add_series(rows, bridge, recipe.backwards)
    rows.save(context.output)


def _advice(end: End, context: Context) -> Published | None:
    if not isinstance(end.advice, Ref):
        return end.advice
    row = selected_advice(context.folder(end.advice))
    if row is None:
        return None
    return Published(
        advised=[row[f"{name}_t"] for name in FIGURES],
        recruitment=row["recruitment"],
        converged=row["converged"],
    )


def _note(failed: dict[str, str], unconverged: list[str], first_year: int) -> str:
    """Each reason once, with the first of the mixtures that it holds for."""

    def named(mixtures: list[str]) -> str:
        shown = ", ".join(f"[{m or f'the data to {first_year}'}]" for m in mixtures[:MOST_NAMED])
        return shown + f" and {len(mixtures) - MOST_NAMED} more" * (len(mixtures) > MOST_NAMED)

    faults = [
        f"NOT FITTED {named([m for m in failed if failed[m] == why])}: {why}"
        for why in dict.fromkeys(failed.values())
    ]
    return "; ".join(faults + [f"NOT CONVERGED {named(unconverged)}"] * bool(unconverged))


def _add_series(rows: Rows, bridge: Bridge, backwards: bool) -> None:
    way, causes = -1 if backwards else 1, list(bridge.mixtures.causes)
    applied = zip([Cause("old"), *causes[::way]], steps(causes)[::way], strict=True)
    for number, (cause, taken) in enumerate(applied):
        if not (assessed := bridge.at(taken)).failure:
            rows.add(
                "bridge_biomass",
                step_number=number,
                cause=cause.name,
                part=cause.part,
                year=bridge.mixtures.data(taken).years,
                mode_t=assessed.biomass_t,
                converged=assessed.converged,
            )
