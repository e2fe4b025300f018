"""The tasks of one stock's advice, its reference points and its ensemble."""

from clupea.advice.settings import ENSEMBLE, ControlRuleSettings
from clupea.config.resolve import advice_model, chosen_model_is_not_run, usable_weights
from clupea.config.rule_keys import option_rule
from clupea.planning.earlier import earlier_bands
from clupea.planning.explaining import add_refits_without
from clupea.planning.fits import StockPlan
from clupea.recipes.advising import (
    FindReferencePoints,
    GiveAdvice,
    PolicySettings,
    PoolEnsemble,
    ProjectCatches,
    TabulateEstimates,
    Weighted,
)
from clupea.recipes.sampling import Estimate


def policy_settings(stock: StockPlan, rule: ControlRuleSettings | None = None) -> PolicySettings:
    forecasts, last_year = stock.listing.recruitment_forecast, stock.listing.last_year
    return PolicySettings(
        control_rule=rule or stock.settings.control_rule,
        recruitment=stock.settings.recruitment,
        recruitment_forecast={year: v for year, v in forecasts.items() if year > last_year},
        recent_years=stock.settings.projection.recent_years,
    )


def weighed(stock: StockPlan, model: str, weight: float = 1) -> Weighted:
    """A model's posterior with its reference points."""
    settings, estimate = stock.settings.reference_points, stock.sampled(model)
    if model in stock.settings.ensemble.members and (b0 := stock.settings.ensemble.b0):
        settings = settings.model_copy(update={"b0": b0})
    simulated = settings.b0 == "simulated"  # or else neither the gears nor the seed matter
    points = FindReferencePoints(
        estimate=estimate,
        reference_points=settings,
        production=stock.settings.production,
        gear_shares=stock.settings.projection.gear_shares if simulated else None,
        seed=stock.seed(model, "reference_points") if simulated else 0,
    )
    return Weighted(weight=weight, estimate=estimate, points=stock.add(points, model))


def members_of(stock: StockPlan) -> dict[str, Weighted]:
    members = stock.settings.ensemble.members
    return {name: weighed(stock, name, member.weight) for name, member in members.items()}


def add_advice(stock: StockPlan, estimates: dict[str, Estimate]) -> None:
    settings = stock.settings
    limit_b0_share = settings.reference_points.limit_b0_share
    seeds = {model: stock.seed(model, "projection") for model in estimates}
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
            stock.with_rows += [stock.add(projection, model), weighed(stock, model).points]
    advice = GiveAdvice(
        estimates=estimates,
        without_surprises=add_refits_without(stock, only_surprising=True),
        policy=policy_settings(stock),
        limit_b0_share=limit_b0_share,
        advice_model=advice_model(settings),
        chosen_model_not_run=chosen_model_is_not_run(settings),
        weights=usable_weights(settings),
        options={name: option_rule(settings, name) for name in settings.options},
        note=settings.advice_note,
        earlier_projections=earlier_bands(stock.config, stock.stock, stock.folders),
        projection_seeds=seeds,
    )
    stock.with_rows.append(stock.add(advice))
    if members := members_of(stock):
        for name, member in members.items():
            assert member.estimate.draws
            tabulated = stock.add(TabulateEstimates(estimate=member.estimate), name)
            stock.with_rows += [tabulated, member.estimate.draws, member.points]
        stock.with_rows.append(stock.add(PoolEnsemble(members=members), ENSEMBLE))
