"""The `data` section of the config."""

import codecs
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from clupea.settings import Settings
from clupea.stock.names import stock_code

Year = Annotated[int, Field(ge=1900, le=2100)]
Section = Annotated[int, Field(ge=0, le=999)]
FIRST_YEAR = 1951
MINOR_STOCK_FIRST_YEARS = {"A27": 1978, "A2W": 1978}
FIRST_DIVE_YEAR = 1988
SURFACE_ONLY_STOCKS = ("A2W",)


class DataSettings(Settings):
    """How the raw data are read and reduced to the summary tables."""

    decimal_mark: Literal["auto", "point", "comma"] = Field(
        "auto", description="Decimal mark. With auto, each file must show which it uses."
    )
    date_order: Literal["auto", "day_first", "month_first"] = Field(
        "auto", description="How to read 03/04/2009. With auto, each file must show which it uses."
    )
    encoding: str = Field(
        "auto",
        description="Encoding of text files without a byte-order mark. "
        "With auto: UTF-8, UTF-16 or Windows-1252.",
    )
    source_ranking: tuple[str, ...] = Field(
        (),
        description="Files, patterns of files or tables, best first, for where two sources give "
        "the same stock and year. Those not listed come last.",
    )
    coefficients: Literal["current", "1988"] = Field(
        "current",
        description="Egg-density equations: DFO's current set, or that of Haist et al. 1988.",
    )
    first_dive_year: dict[str, Year | None] = Field(
        {},
        description="By stock, the year from which the index is the dive series, where it is made "
        "from spawns or its methods interleave; null for never. Otherwise 1988, and never for A2W.",
    )
    add_spawn_on_kelp: bool = Field(
        False, description="Add the spawners behind spawn-on-kelp product to the index."
    )
    section_areas: dict[str, dict[str, tuple[Section, ...]]] = Field(
        {"HG": {"Cumshewa/Selwyn": (23, 24), "Juan Perez/Skincuttle": (21, 25), "Louscoone": (6,)}},
        description="By stock, the herring sections that make up each sub-stock.",
    )
    iscam_stocks: dict[str, str] = Field(
        {}, description="By file name, the stock of an iSCAM data file that does not state it."
    )
    index_units: dict[str, Annotated[str, Field(min_length=1, max_length=60)]] = Field(
        {},
        description="By stock, the unit of a spawn index that is not in tonnes, such as mile-days "
        "of milt. Only a model that estimates the index's scale can be fitted to it.",
    )
    ages_as_proportions: bool = Field(
        False,
        description="The age samples are proportions, with no numbers of fish. sca_am1 and sca_am2 "
        "need no more; other models take each sample's sum as its size.",
    )
    youngest_age: int = Field(2, ge=1, le=5, description="Younger fish are left out.")
    oldest_age: int = Field(10, ge=3, le=30, description="The plus group; older fish join it.")
    min_fish_aged: int = Field(
        0,
        ge=0,
        description="The least size of an age sample: the fish of one stock, year and gear. "
        "Smaller samples are set aside, and named in a warning.",
    )

    def dive_start(self, stock: str) -> int | None:
        usual = None if stock in SURFACE_ONLY_STOCKS else FIRST_DIVE_YEAR
        return self.first_dive_year.get(stock, usual)

    @field_validator("coefficients", mode="before")
    @classmethod
    def _year_as_name(cls, name: Any) -> Any:
        return str(name) if isinstance(name, int) else name

    @field_validator("first_dive_year", "section_areas", "index_units")
    @classmethod
    def _keyed_by_code(cls, by_stock: dict[str, Any]) -> dict[str, Any]:
        by_code = {stock_code(stock): value for stock, value in by_stock.items()}
        if len(by_code) < len(by_stock):
            raise ValueError("one stock is listed under two names")
        return by_code

    @field_validator("iscam_stocks")
    @classmethod
    def _as_codes(cls, by_file: dict[str, str]) -> dict[str, str]:
        return {file: stock_code(stock) for file, stock in by_file.items()}

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str) -> str:
        try:
            if name != "auto":
                "a".encode(name)
                return codecs.lookup(name).name
        except LookupError:
            raise ValueError("not a known text encoding, such as cp850 or mac_roman") from None
        return name

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.youngest_age >= self.oldest_age:
            raise ValueError("data.youngest_age must be below data.oldest_age")
        for stock, areas in self.section_areas.items():
            sections = [section for listed in areas.values() for section in listed]
            if len(set(sections)) < len(sections):
                raise ValueError(f"data.section_areas lists a section of {stock} twice")
        return self
