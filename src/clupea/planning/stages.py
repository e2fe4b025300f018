"""What each stage asks of one stock."""

from itertools import product

from clupea.advice.settings import ControlRuleSettings
from clupea.closed_loop.settings import NOT_IN_A_BATCH, ClosedLoopSettings
from clupea.config.resolve import (
    advice_model,
    advising_models,
    chosen_model_is_not_run,
    sensitivity_settings,
    usable_weights,
)
from clupea.config.rule_keys import procedure_rule
from clupea.planning.fits import StockPlan
from clupea.planning.plan import batches
from clupea.recipes.advising import (
    FindReferencePoints,
    GiveAdvice,
    PolicySettings,
    ProjectCatches,
    TabulateEstimates,
)
from clupea.recipes.base import Ref
from clupea.recipes.evaluating import (
    FindResiduals,
    JitterStarts,
    ProfileLikelihood,
    SelfTestBatch,
    SimulateBatch,
    SummariseClosedLoop,
    SummariseDiagnostics,
    SummariseRetrospective,
)
from clupea.recipes.sampling import Estimate
from clupea.stock.names import file_stem

SELF_TEST_BATCH = 25


def add_stages(stock: StockPlan, stages: set[str]) -> None:
    models = stock.config.models
    estimates = {model: Estimate(fit=stock.fit(model)) for model in models}
    if "advice" in stages:
        estimates = {model: stock.estimate(model) for model in models}
    for model, estimate in estimates.items():
        stock.with_rows.append(stock.add(TabulateEstimates(estimate=estimate), model))
    if "advice" in stages:
        _add_advice(stock, estimates)
    for model in (model for model in models if stock.registered[model].uncertainty != "none"):
        residuals = FindResiduals(**dict(stock.on_fit(model, "residuals")))
        stock.with_rows.append(stock.add(residuals, model))
        if "retrospective" in stages and stock.config.retrospective.peels:
            _add_retrospective(stock, model)
        if "diagnostics" in stages:
            _add_diagnostics(stock, model)
    if "simulate" in stages:
        _add_closed_loop(stock)


def _policy(stock: StockPlan, rule: ControlRuleSettings | None = None) -> PolicySettings:
    forecasts, last_year = stock.listing.recruitment_forecast, stock.listing.last_year
    return PolicySettings(
        control_rule=rule or stock.settings.control_rule,
        recruitment=stock.settings.recruitment,
        recruitment_forecast={year: v for year, v in forecasts.items() if year > last_year},
    )


def _add_advice(stock: StockPlan, estimates: dict[str, Estimate]) -> None:
    settings, models = stock.settings, stock.config.models
    limit_b0_share = settings.reference_points.limit_b0_share
    seeds = {model: stock.seed(model, "projection") for model in models}
    for model, estimate in estimates.items():
        uncertainty = stock.registered[model].uncertainty
        if estimate.draws:
            stock.with_rows.append(estimate.draws)
        if model in stock.config.bootstrap.models and uncertainty != "bootstrap":
            stock.with_rows.append(stock.bootstrap(model))
        if uncertainty == "posterior":
            projection = ProjectCatches(
                estimate=estimate,
                projection=settings.projection,
                control_rule=settings.control_rule,
                limit_b0_share=limit_b0_share,
                seed=seeds[model],
            )
            points = FindReferencePoints(
                estimate=estimate,
                reference_points=settings.reference_points,
                production=settings.production,
            )
            stock.with_rows += [stock.add(projection, model), stock.add(points, model)]
    advice = GiveAdvice(
        estimates=estimates,
        policy=_policy(stock),
        limit_b0_share=limit_b0_share,
        advice_model=advice_model(settings, models),
        chosen_model_not_run=chosen_model_is_not_run(settings, models),
        weights=usable_weights(settings, models),
        recent_years=settings.projection.recent_years,
        projection_seeds=seeds,
    )
    stock.with_rows.append(stock.add(advice))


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
        policy=_policy(stock),
    )
    stock.with_rows.append(stock.add(summary, model))


def _add_closed_loop(stock: StockPlan) -> None:
    loop = stock.settings.closed_loop
    model = loop.operating_model or advising_models(stock.settings, stock.config.models)[0]
    truth = stock.sampled(model)
    in_a_batch = ClosedLoopSettings(**loop.model_dump(exclude=set(NOT_IN_A_BATCH)))
    made: dict[str, dict[str, list[Ref[SimulateBatch]]]] = {}
    spans = batches(loop.replicates, loop.batch_size)
    for scenario, name, (span, replicates) in product(loop.scenarios, loop.procedures, spans):
        procedure = loop.procedures[name]
        refitted = procedure.refitted_model
        batch = SimulateBatch(
            truth=truth,
            scenario=scenario,
            estimate=stock.source(refitted) if refitted else procedure.estimate,
            policy=_policy(stock, procedure_rule(stock.settings, name)),
            replicates=span,
            closed_loop=in_a_batch,
            # One seed for all procedures and scenarios, so that they meet the same futures.
            seed=stock.seed("closed_loop"),
        )
        wildcards = {"scenario": scenario, "procedure": name, "replicates": replicates}
        added = stock.add(batch, model, detail=" ".join(wildcards.values()), wildcards=wildcards)
        made.setdefault(scenario, {}).setdefault(name, []).append(added)
    summary = SummariseClosedLoop(
        truth=truth,
        batches=made,
        closed_loop=loop,
        limit_b0_share=stock.settings.reference_points.limit_b0_share,
    )
    stock.with_rows.append(stock.add(summary, model))
