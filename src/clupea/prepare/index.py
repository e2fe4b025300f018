"""The index of the prepared data, from which a run is planned."""

from pathlib import Path

from pydantic import BaseModel, JsonValue


class StatedSettings(BaseModel):
    """Part of a config, as a file among the raw data gives it."""

    file: str
    values: dict[str, JsonValue]


class StockListing(BaseModel):
    file: str
    first_year: int
    last_year: int
    digests: dict[int, str]
    """Of the stock's values up to each year."""
    recruitment_forecast: dict[int, str]
    stated_settings: list[StatedSettings]


class Index(BaseModel):
    errors: int
    blocks_fit: int
    warnings: int
    stocks_in_files: list[str]
    stocks: dict[str, StockListing]

    @classmethod
    def of(cls, prepared: Path) -> "Index":
        return cls.model_validate_json((prepared / "index.json").read_bytes())


def page_name(language: str) -> str:
    """The page is written in each language, so that a change of language reads no file again."""
    return "validation.html" if language == "en" else f"validation-{language}.html"
