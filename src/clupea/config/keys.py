"""Every key of the config. The JSON schema and the reference page are made from these classes."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal

from pydantic import AfterValidator, BeforeValidator, Field, create_model

from clupea.advice.settings import (
    CircumstancesSettings,
    ControlRuleSettings,
    EnsembleSettings,
    Label,
    ProductionSettings,
    ProjectionSettings,
    RecruitmentLevel,
    ReferencePointSettings,
)
from clupea.closed_loop.settings import ClosedLoopSettings
from clupea.diagnostics.settings import DiagnosticSettings, RetrospectiveSettings
from clupea.inference.settings import BootstrapSettings, PosteriorSettings
from clupea.models.registry import MODELS, Registration
from clupea.prepare.settings import DataSettings, Year
from clupea.settings import Settings
from clupea.stock.names import stock_code


def _listed(value: Any) -> Any:
    """`HG,SOG` on a command line means the list."""
    if isinstance(value, str | int):
        return [item.strip() for item in str(value).split(",") if item.strip()]
    return value


def _distinct(names: list[str]) -> list[str]:
    return list(dict.fromkeys(names))


StockCode = Annotated[str, AfterValidator(stock_code)]
Folder = Annotated[str, Field(min_length=1)]
AS_LIST = (Field(min_length=1), BeforeValidator(_listed), AfterValidator(_distinct))


class _Assessment(Settings):
    models: Annotated[list[str], *AS_LIST[1:]] = Field(
        ["hcam", "sca_am2", "escapement"],
        description=f"Models to run, of {', '.join(MODELS)}. A stock with none gets no advice.",
    )
    first_year: Year | None = Field(
        None, description="Earliest year used. Default: 1951, or 1978 for A27 and A2W."
    )
    advice_model: str | None = Field(
        None,
        description="The model that gives the advice, or `weighted`. Default: `weighted` if there "
        "are weights, else hcam. If it is not among `models`, the first of those gives it.",
    )
    weights: dict[str, Annotated[float, Field(gt=0)]] | None = Field(
        None, min_length=1, description="Weights by model, for the rows of model `weighted`."
    )
    recruitment: RecruitmentLevel | None = Field(
        None, description="Force a level of recruitment, or the midpoint of two."
    )
    control_rule: ControlRuleSettings = ControlRuleSettings()
    options: dict[Label, ControlRuleSettings] = Field(
        {},
        max_length=50,
        description="Other rules to show beside the advice, by name. Each is laid over "
        "`control_rule`.",
    )
    advice_note: str | None = Field(
        None,
        min_length=1,
        max_length=500,
        description="A caveat of your own, for every advice row.",
    )
    ensemble: EnsembleSettings = EnsembleSettings()
    exceptional_circumstances: CircumstancesSettings = CircumstancesSettings()
    projection: ProjectionSettings = ProjectionSettings()
    reference_points: ReferencePointSettings = ReferencePointSettings()
    production: ProductionSettings = ProductionSettings()
    closed_loop: ClosedLoopSettings = ClosedLoopSettings()


def _sections(models: Mapping[str, Registration]) -> dict[str, Any]:
    return {name: (entry.settings, entry.settings()) for name, entry in models.items()}


if TYPE_CHECKING:
    StockConfig = _Assessment
else:
    StockConfig = create_model(
        "StockConfig",
        __base__=_Assessment,
        __doc__="The keys that may differ by stock: the assessment's, and a section per model.",
        **_sections(MODELS),
    )


class Config(StockConfig):
    """The config of a clupea run."""

    own_models: ClassVar[Mapping[str, Registration]] = {}
    stock_keys: ClassVar[type[StockConfig]] = StockConfig

    version: Literal[1] = Field(1, description="The version of this file's format.")
    raw_data: Folder = Field("raw_data/bc-2009", description="The folder of input files.")
    results: Folder = Field("results", description="The folder that results are written to.")
    store: Folder | None = Field(
        None, description="The result store, which runs may share. Default: `store` in `results`."
    )
    bridge_from: Folder | None = Field(
        None,
        description="An earlier results folder, against which the report explains the advice. "
        "Default: the same data less the last year.",
    )
    stocks: Annotated[list[StockCode], *AS_LIST] | None = Field(
        None, description="Stocks to assess. Default: all in the data."
    )
    model_files: dict[str, Folder] = Field(
        {}, description="By name, Python files with [models of your own](own-models.md) to run."
    )
    last_year: Year | None = Field(None, description="Leave out all data after this year.")
    seed: int = Field(2009, ge=0, description="Every random number is derived from this.")
    sampler: Literal["nuts", "emcee"] = Field("nuts", description="The posterior sampler.")
    language: Literal["en", "fr"] = Field("en", description="The language of the report.")
    document_template: Folder | None = Field(
        None, description="A Word file (.docx or .dotx) whose styles `advice.docx` takes."
    )
    data: DataSettings = DataSettings()
    posterior: PosteriorSettings = PosteriorSettings()
    bootstrap: BootstrapSettings = BootstrapSettings()
    retrospective: RetrospectiveSettings = RetrospectiveSettings()
    diagnostics: DiagnosticSettings = DiagnosticSettings()
    per_stock: dict[str, dict[str, Any]] = Field(
        {}, description="By stock, any of the keys that may differ by stock."
    )


def keys_with(own: Mapping[str, Registration]) -> type[Config]:
    """With a section for each of the user's models."""
    if not own:
        return Config
    keys = create_model("Config", __base__=Config, **_sections(own))
    keys.own_models = own
    keys.stock_keys = create_model("StockConfig", __base__=StockConfig, **_sections(own))
    return keys
