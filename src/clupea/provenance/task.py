"""The description of one stored result, from which its key is made."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from clupea.provenance.hashing import value_sha256

KEY_LENGTH = 32


@dataclass(frozen=True)
class StoredRecipe:
    """All that a result depends on, and nothing else."""

    step: str
    stock: str = ""
    model: str = ""
    settings: dict[str, Any] = field(default_factory=dict)
    seed: int | None = None
    data_sha256: str | None = None
    """Of the stock's values up to its last year."""
    raw_files: dict[str, str] = field(default_factory=dict)
    inputs: dict[str, str] = field(default_factory=dict)
    """Keys of other results, by the role that they play here."""
    modules: list[str] = field(default_factory=list)
    """The step's own, and those that it loads by name, such as its model."""
    code_sha256: str = ""
    libraries: dict[str, str] = field(default_factory=dict)

    @cached_property
    def key(self) -> str:
        return value_sha256(vars(self))[:KEY_LENGTH]


@dataclass(frozen=True)
class DataSource:
    """Where this run finds a stock's data. It is no part of a key: the values are."""

    prepared: str
    file: str
    last_year: int


@dataclass(frozen=True)
class Task:
    recipe: StoredRecipe
    label: str
    """The step as last_run.csv names it. A peel is a `fit`, labelled `retrospective`."""
    detail: str = ""
    source: DataSource | None = None

    @property
    def key(self) -> str:
        return self.recipe.key

    @property
    def listing(self) -> dict[str, str]:
        whose = {"stock": self.recipe.stock, "model": self.recipe.model}
        return {"step": self.label, **whose, "detail": self.detail, "key": self.key}

    @property
    def title(self) -> str:
        parts = (self.label, self.recipe.stock, self.recipe.model, self.detail)
        return " ".join(filter(None, parts))

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "Task":
        source = saved["source"] and DataSource(**saved["source"])
        return cls(StoredRecipe(**saved["recipe"]), saved["label"], saved["detail"], source)
