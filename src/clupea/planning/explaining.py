"""The tasks that explain one stock's advice: its bridge, and the influence of its observations."""

from pathlib import Path

from clupea.config.resolve import advice_model, advising_models, borrowed_catchability
from clupea.planning.fits import StockPlan
from clupea.planning.published import Earlier
from clupea.planning.sides import Account, Paired, code_of, pair_up
from clupea.recipes.advising import GiveAdvice
from clupea.recipes.base import Ref
from clupea.recipes.explaining import End, Place, SummariseBridge, SummariseInfluence
from clupea.recipes.publishing import PrepareData
from clupea.recipes.refitting import INFLUENCE_YEARS, Basis, Pair, RefitMixtures, RefitWithout, Side
from clupea.results.lines import Source, place_of


def add_refits_without(stock: StockPlan, only_surprising: bool) -> Ref[RefitWithout]:
    recipe = RefitWithout(basis=_basis(stock), only_surprising=only_surprising)
    if only_surprising:
        return stock.add(recipe, rule="refit_without_surprises", detail="surprising")
    return stock.add(recipe)


def add_influence(stock: StockPlan, prepared: Path) -> None:
    if advice := _advice(stock):
        recipe = SummariseInfluence(
            refits=add_refits_without(stock, only_surprising=False),
            advice=advice[0],
            policy=advice[1].policy,
            places=_places(stock, prepared),
        )
        stock.with_rows.append(stock.add(recipe))


def add_bridge(stock: StockPlan, earlier: Earlier | None) -> None:
    """From the earlier advice; where there is none, from the same data less the last year."""
    advice, listing, tasks = _advice(stock), stock.listing, stock.plan.tasks
    if not advice:
        return
    basis, end = _basis(stock), End(policy=advice[1].policy, advice=advice[0])
    if earlier and (old := earlier.account(stock.stock)):
        files = PrepareData.model_validate(tasks[stock.prepared.key].recipe.settings)
        code = code_of([tasks[fit.key] for fit in basis.fits.values()])
        new = Account(Side(basis=basis, last_year=listing.last_year), end, files, code)
        summary = pair_up(stock.stock, old, new, earlier.reader)
    elif (year := listing.last_year - 1) >= listing.first_year:
        # The fits to the shorter data are the first peels, which the run mostly has anyway.
        levels = {y: level for y, level in listing.recruitment_forecast.items() if y == year + 1}
        policy = end.policy.model_copy(update={"recruitment_forecast": levels})
        pair = Pair(
            first=Side(basis=_basis(stock, year), last_year=year),
            second=Side(basis=basis, last_year=listing.last_year),
        )
        summary = Paired(pair, End(policy=policy, advice=None), end)
    else:
        return
    refits = stock.add(RefitMixtures(pair=summary.pair))
    stock.with_rows.append(stock.add(SummariseBridge(**vars(summary), refits=refits)))


def _advice(stock: StockPlan) -> tuple[Ref[GiveAdvice], GiveAdvice] | None:
    for made in stock.with_rows:
        if (recipe := stock.plan.tasks[made.key].recipe).step == GiveAdvice.step:
            return Ref(made.key), GiveAdvice.model_validate(recipe.settings)
    return None


def _basis(stock: StockPlan, year: int | None = None) -> Basis:
    settings, advising = stock.settings, advising_models(stock.settings)
    lenders = [
        m for own in advising for m in borrowed_catchability(getattr(settings, own)).values()
    ]
    sources = {model: stock.source(model) for model in [*advising, *lenders]}
    fitted = [m for m in sources if not year or stock.registered[m].uncertainty != "none"]
    name, fits = advice_model(settings), {m: stock.fit(m, year) for m in fitted}
    weights = Basis.weights_of(name, settings.weights)
    return Basis(name=name, weights=weights, models=sources, fits=fits)


def _places(stock: StockPlan, prepared: Path) -> list[Place]:
    import pyarrow.parquet as pq  # only `diagnostics` pays for the import

    since = stock.listing.last_year - INFLUENCE_YEARS
    behind: dict[tuple[str, int], list[Source]] = {}
    table = pq.ParquetFile(prepared / "sources.parquet").read()
    for row in table.to_pylist():
        if row["stock"] == stock.stock and row["year"] > since and row["table"] != "catch":
            behind.setdefault((row["table"], row["year"]), []).append(row)
    return [
        Place(input_table=table, year=year, gear=gear, **place_of(rows, gear))
        for (table, year), rows in sorted(behind.items())
        for gear in sorted({"", *(row["gear"] for row in rows)})
    ]
