"""From the merged config files and flags to checked settings for the run and for each stock."""

from collections.abc import Iterable, Mapping
from typing import Any

from clupea.advice.settings import ENSEMBLE, WEIGHTED
from clupea.config.ensembles import member_settings
from clupea.config.keys import Config, StockConfig, keys_with
from clupea.config.parsing import parse_over, suggestion
from clupea.config.rule_keys import check_rule_keys
from clupea.errors import ClupeaError
from clupea.models.registry import MODELS, Registration
from clupea.settings import Settings
from clupea.stock.names import stock_code

DEFAULT_ADVICE_MODEL = "hcam"


def parse_config(
    values: Mapping[str, Any], own: Mapping[str, Registration] | None = None
) -> Config:
    """Raises ClupeaError for any fault that can be seen without the data.

    It loads no code: the user's models are those in `own`, whatever `values` name."""
    keys = keys_with(own or {})
    config = parse_over(keys, keys(), values)
    known = models_of(config)
    per_stock = {stock_code(name): changes for name, changes in config.per_stock.items()}
    if len(per_stock) < len(config.per_stock):
        raise ClupeaError("Config: `per_stock` lists one stock under two names.")
    config = config.model_copy(update={"per_stock": per_stock})
    if not config.models:
        raise ClupeaError("Config: `models` needs at least one model.")
    _require_models("bootstrap.models", config.bootstrap.models, known)
    _check_model_names(config, "", known)
    check_rule_keys(values, config, "")
    for stock, written in per_stock.items():
        parsed = stock_config(config, stock)
        check_rule_keys(written, parsed, stock)
        _check_model_names(parsed, f"per_stock.{stock}.", known)
    for case, by_model in config.diagnostics.sensitivity.items():
        _require_models(f"diagnostics.sensitivity.{case}", by_model, known)
        for model in by_model:
            sensitivity_settings(config, config, case, model)
    return config


def portable_config(config: Config) -> dict[str, Any]:
    """Without the paths, which no result depends on."""
    paths = {"raw_data", "results", "store", "bridge_from", "model_files", "document_template"}
    return config.model_dump(mode="json", exclude=paths)


def models_of(config: Config) -> Mapping[str, Registration]:
    """Every model that the config may name."""
    return {**MODELS, **config.own_models}


def stock_config(config: Config, stock: str) -> StockConfig:
    return parse_over(config.stock_keys, config, config.per_stock.get(stock), ("per_stock", stock))


def sensitivity_settings(config: Config, stock: StockConfig, case: str, model: str) -> Settings:
    changes = config.diagnostics.sensitivity[case][model]
    where = ("diagnostics", "sensitivity", case, model)
    return parse_over(models_of(config)[model].settings, getattr(stock, model), changes, where)


def usable_weights(stock: StockConfig) -> dict[str, float] | None:
    """The weights, if every model that they name is being run."""
    return stock.weights if stock.weights and set(stock.weights) <= set(stock.models) else None


def advice_model(stock: StockConfig) -> str:
    """Empty for a stock that has no models."""
    wanted = stock.advice_model or (WEIGHTED if stock.weights else DEFAULT_ADVICE_MODEL)
    available = [*stock.models, WEIGHTED] if usable_weights(stock) else stock.models
    return wanted if wanted in available else next(iter(available), "")


def chosen_model_is_not_run(stock: StockConfig) -> bool:
    chosen = stock.advice_model or (WEIGHTED if stock.weights else None)
    return chosen not in (None, advice_model(stock))


def advising_models(stock: StockConfig) -> list[str]:
    """The models that the advice rests on, the heaviest first."""
    model, weights = advice_model(stock), stock.weights or {}
    return sorted(weights, key=weights.__getitem__, reverse=True) if model == WEIGHTED else [model]


def _check_model_names(stock: StockConfig, prefix: str, known: Mapping[str, Registration]) -> None:
    _require_models(f"{prefix}models", stock.models, known)
    _require_models(f"{prefix}weights", stock.weights or (), known)
    if stock.advice_model == WEIGHTED and not stock.weights:
        raise ClupeaError(f"Config: `{prefix}advice_model: weighted` needs `weights` beside it.")
    if stock.advice_model not in (None, WEIGHTED):
        _require_models(f"{prefix}advice_model", [stock.advice_model], known)
    loop = stock.closed_loop
    estimates = [procedure.refitted_model for procedure in loop.procedures.values()]
    _require_models(f"{prefix}closed_loop.procedures", filter(None, estimates), known)
    with_posterior = [name for name, entry in known.items() if entry.uncertainty == "posterior"]
    if stock.ensemble.members:
        _require_models(f"{prefix}ensemble.model", [stock.ensemble.model], with_posterior)
        member_settings(stock, known, prefix)
    if loop.operating_model and not (loop.operating_model == ENSEMBLE and stock.ensemble.members):
        key = f"{prefix}closed_loop.operating_model"
        _require_models(key, [loop.operating_model], with_posterior)
    for model in known:
        for setting, source in borrowed_catchability(getattr(stock, model)).items():
            _require_models(f"{prefix}{model}.{setting}", [source], with_posterior)


def borrowed_catchability(settings: Settings) -> dict[str, str]:
    """A model's `surface_q` may name the fitted model that is to supply it."""
    source = getattr(settings, "surface_q", None)
    return {"surface_q": source} if isinstance(source, str) else {}


def _require_models(key: str, names: Iterable[Any], known: Iterable[str]) -> None:
    for name in names:
        if name not in known:
            raise ClupeaError(
                f"Config: `{key}` cannot be model `{name}`. {suggestion(name, known)}"
            )
