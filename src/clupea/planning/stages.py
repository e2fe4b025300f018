"""What each stage asks of one stock."""

from clupea.config.resolve import (
    sensitivity_settings,
)
from clupea.planning.advice import add_advice, policy_settings
from clupea.planning.closed_loop import add_closed_loop
from clupea.planning.fits import StockPlan
from clupea.planning.plan import batches
from clupea.recipes.advising import (
    TabulateEstimates,
)
from clupea.recipes.evaluating import (
    FindResiduals,
    JitterStarts,
    ProfileLikelihood,
    SelfTestBatch,
    SummariseDiagnostics,
    SummariseRetrospective,
)
from clupea.recipes.sampling import Estimate
from clupea.stock.names import file_stem

SELF_TEST_BATCH = 25


def add_stages(stock: StockPlan, stages: set[str]) -> None:
    models = stock.settings.models
    if not models:
        return
    estimates = {model: Estimate(fit=stock.fit(model)) for model in models}
    if "advice" in stages:
        estimates = {model: stock.estimate(model) for model in models}
    for model, estimate in estimates.items():
        stock.with_rows.append(stock.add(TabulateEstimates(estimate=estimate), model))
    if "advice" in stages:
        add_advice(stock, estimates)
    for model in (model for model in models if stock.registered[model].uncertainty != "none"):
        residuals = FindResiduals(**dict(stock.on_fit(model, "residuals")))
        stock.with_rows.append(stock.add(residuals, model))
        if "retrospective" in stages and stock.config.retrospective.peels:
            _add_retrospective(stock, model)
        if "diagnostics" in stages:
            _add_diagnostics(stock, model)
    if "simulate" in stages:
        add_closed_loop(stock)


def _add_retrospective(stock: StockPlan, model: str) -> None:
    settings, listing = stock.config.retrospective, stock.listing
    sampled = settings.posterior and stock.registered[model].uncertainty == "posterior"

    def until(year: int | None) -> Estimate:
        return stock.sampled(model, year) if sampled else Estimate(fit=stock.fit(model, year))

    earliest = max(listing.first_year, listing.last_year - settings.peels)
    years = range(listing.last_year - 1, earliest - 1, -1)
    summary = SummariseRetrospective(full=until(None), peels={year: until(year) for year in years})
    stock.with_rows.append(stock.add(summary, model))


def _add_diagnostics(stock: StockPlan, model: str) -> None:
    settings = stock.config.diagnostics
    if starts := settings.jitter_starts:
        on_fit = stock.on_fit(model, "jitter")
        jitter = JitterStarts(**dict(on_fit), starts=starts, sd=settings.jitter_sd)
        stock.with_rows.append(stock.add(jitter, model))
    if points := settings.profile_points:
        profile = ProfileLikelihood(**dict(stock.on_fit(model, "profile")), points=points)
        stock.with_rows.append(stock.add(profile, model))
    self_tests = [
        stock.add(
            SelfTestBatch(**dict(stock.on_fit(model, "self_test")), replicates=span),
            model,
            wildcards={"replicates": name},
        )
        for span, name in batches(settings.self_test_replicates, SELF_TEST_BATCH)
    ]
    cases = {
        case: stock.add(
            stock.fit_recipe(
                model, sensitivity_settings(stock.config, stock.settings, case, model)
            ),
            model,
            rule="fit_case",
            label="sensitivity",
            detail=case,
            wildcards={"case": file_stem(case)},
        )
        for case, by_model in settings.sensitivity.items()
        if model in by_model
    }
    summary = SummariseDiagnostics(
        fit=stock.fit(model),
        cases=cases,
        self_tests=self_tests,
        self_test_replicates=settings.self_test_replicates,
        policy=policy_settings(stock),
    )
    stock.with_rows.append(stock.add(summary, model))
