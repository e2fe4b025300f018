"""What each stage asks of one stock."""

from itertools import product

from clupea.closed_loop.settings import NOT_IN_A_BATCH
from clupea.config.resolve import advising_models, sensitivity_settings, usable_weights
from clupea.models.registry import MODELS
from clupea.provenance.task import Task
from clupea.workflow.plan import batches
from clupea.workflow.stock_tasks import StockTasks

BASELINE_MODEL = "escapement"
SELF_TEST_BATCH = 25


def add_stages(tasks: StockTasks, stages: set[str]) -> None:
    models = tasks.config.models
    fits = {model: tasks.fit(model) for model in models}
    draws = {model: tasks.draws(model) if "advice" in stages else None for model in models}
    for model in models:
        tasks.add_rows("estimates", model, inputs={"fit": fits[model], "draws": draws[model]})
    if "advice" in stages:
        _add_advice(tasks, fits, draws)
    for model in (model for model in models if MODELS[model].uncertainty != "none"):
        if "retrospective" in stages:
            _add_retrospective(tasks, model)
        if "diagnostics" in stages:
            _add_diagnostics(tasks, model)
    if "simulate" in stages:
        _add_closed_loop(tasks)


def _add_advice(tasks: StockTasks, fits: dict[str, Task], draws: dict[str, Task | None]) -> None:
    limit = {"limit_b0_share": tasks.settings.reference_points.limit_b0_share}
    for model, drawn in draws.items():
        uncertainty = MODELS[model].uncertainty
        if drawn is not None:
            tasks.with_rows.append(drawn)
        if model in tasks.config.bootstrap.models and uncertainty != "bootstrap":
            tasks.with_rows.append(tasks.bootstrap(model))
        if uncertainty != "posterior":
            continue
        inputs = {"fit": fits[model], "draws": drawn}
        settings = {name: tasks.section(name) for name in ("projection", "control_rule")} | limit
        seed = tasks.seed(model, "projection")
        tasks.add_rows("projection", model, settings=settings, seed=seed, inputs=inputs)
        settings = {name: tasks.section(name) for name in ("reference_points", "production")}
        tasks.add_rows("reference_points", model, settings=settings, inputs=inputs)
    tasks.add_rows(
        "advice",
        settings={
            **tasks.harvest_policy(),
            **limit,
            "advice_model": tasks.advice_model,
            "weights": usable_weights(tasks.settings, tasks.config.models),
            "input_caveats": tasks.input_caveats,
            "baseline": BASELINE_MODEL,
        },
        inputs={f"fit/{model}": fit for model, fit in fits.items()}
        | {f"draws/{model}": drawn for model, drawn in draws.items()},
    )


def _add_retrospective(tasks: StockTasks, model: str) -> None:
    settings = tasks.config.retrospective
    sampled = settings.posterior and MODELS[model].uncertainty == "posterior"
    inputs = {"fit": tasks.fit(model), "draws": tasks.posterior(model) if sampled else None}
    earliest = max(tasks.first_year, tasks.last_year - settings.peels)
    for year in range(tasks.last_year - 1, earliest - 1, -1):
        inputs[f"fit/{year}"] = tasks.fit(model, year)
        inputs[f"draws/{year}"] = tasks.posterior(model, year) if sampled else None
    if settings.peels:
        tasks.add_rows("retrospective_summary", model, inputs=inputs)


def _add_diagnostics(tasks: StockTasks, model: str) -> None:
    settings, fit = tasks.config.diagnostics, {"fit": tasks.fit(model)}

    def on_fit(step: str, *words: str, **more: object) -> Task:
        job = ("run_diagnostic", model, step, *words)
        seed = tasks.seed(model, step)
        return tasks.add_on_model(step, job, model, seed=seed, inputs=fit, settings=more)

    if settings.jitter_starts:
        tasks.with_rows.append(
            on_fit("jitter", starts=settings.jitter_starts, sd=settings.jitter_sd)
        )
    if settings.profile_points:
        tasks.with_rows.append(on_fit("profile", points=settings.profile_points))
    inputs = {
        f"self_test/{first}": on_fit("self_test", str(first), replicates=[first, end])
        for first, end in batches(settings.self_test_replicates, SELF_TEST_BATCH)
    }
    for case in (case for case, by_model in settings.sensitivity.items() if model in by_model):
        inputs[f"case/{case}"] = tasks.add_on_model(
            "fit",
            ("run_diagnostic", model, "sensitivity"),
            model,
            model_settings=sensitivity_settings(tasks.config, tasks.settings, case, model),
            label="sensitivity",
            detail=case,
        )
    summary = tasks.harvest_policy() | {"self_test_replicates": settings.self_test_replicates}
    tasks.add_rows("diagnostics_summary", model, settings=summary, inputs=fit | inputs)


def _add_closed_loop(tasks: StockTasks) -> None:
    settings, loop = tasks.settings.closed_loop, tasks.section("closed_loop")
    model = settings.operating_model or advising_models(tasks.settings, tasks.config.models)[0]
    conditioning = {"fit": tasks.fit(model), "draws": tasks.posterior(model)}
    inputs = dict(conditioning)
    ranges = batches(settings.replicates, settings.batch_size)
    for scenario, name, (first, end) in product(settings.scenarios, settings.procedures, ranges):
        refitted = settings.procedures[name].refitted_model
        inputs[f"batch/{scenario}/{name}/{first}"] = tasks.add(
            "closed_loop",
            ("simulate_batch", scenario, name, str(first)),
            model,
            settings={
                "scenario": scenario,
                "procedure": loop["procedures"][name],
                "replicates": [first, end],
                "closed_loop": {key: v for key, v in loop.items() if key not in NOT_IN_A_BATCH},
                "assessment": tasks.section(refitted) if refitted else None,
            },
            # One seed for all procedures and scenarios, so that they meet the same futures.
            seed=tasks.seed("closed_loop"),
            inputs=conditioning,
            modules=[MODELS[refitted].module] if refitted else [],
            detail=f"{scenario} {name} {first + 1}-{end}",
        )
    limit_share = tasks.settings.reference_points.limit_b0_share
    summary = {"closed_loop": loop, "limit_b0_share": limit_share}
    tasks.add_rows("closed_loop_summary", model, settings=summary, inputs=inputs)
