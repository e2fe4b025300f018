"""Two assessments of a stock as the two sides of a bridge, read by today's code."""

import tempfile
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

from clupea.archive import load_record, packed_record
from clupea.errors import ClupeaError
from clupea.planning.plan import Job, Plan
from clupea.prepare.index import Index
from clupea.provenance.hashing import value_sha256
from clupea.provenance.store import Store
from clupea.provenance.task import Task
from clupea.recipes.explaining import End
from clupea.recipes.publishing import PrepareData
from clupea.recipes.refitting import Pair, Side
from clupea.settings import changed_keys
from clupea.stock.data import StockData

# These say how a particular set of files was saved, so they mean nothing for another set.
OF_THE_FILES = ("decimal_mark", "date_order", "encoding", "source_ranking", "iscam_stocks")


@dataclass(frozen=True)
class Account:
    """One assessment of one stock."""

    side: Side
    end: End
    files: PrepareData
    code: dict[str, str]


@dataclass(frozen=True)
class Paired:
    pair: Pair
    first: End
    second: End
    backwards: bool = False
    code_changes: list[str] = field(default_factory=list)


@dataclass
class Reader:
    """Finds prepared data in `stores`, or else computes it into `into` or a passing store."""

    stores: list[Store]
    into: Store | None
    compute: Callable[[Sequence[Task], Store], None]
    held: ExitStack

    def writable(self) -> Store:
        if self.into is None:
            self.into = Store(Path(self.held.enter_context(tempfile.TemporaryDirectory())))
            self.into.create()
            self.stores.append(self.into)
        return self.into

    def find(self, task: Task) -> Path | None:
        return next((s.path(task.key) for s in self.stores if not s.faults(task.key)), None)

    def stock_data(self, files: PrepareData, stock: str) -> StockData | None:
        """None if those files and settings give no usable data for it."""
        plan = Plan()
        task = plan.tasks[plan.add(files, Job(files.rule)).key]
        if (folder := self.find(task)) is None:
            store = self.writable()
            for name, sha256 in files.files.items():
                if not (holder := next((s for s in self.stores if s.has_raw(sha256)), None)):
                    raise ClupeaError(f"A store has lost its copy of {name}, which a bridge needs.")
                store.keep_raw(holder.raw / sha256, sha256)
            self.compute([task], store)
            folder = store.path(task.key)
        listing = Index.of(folder).stocks.get(stock)
        return load_record(StockData, folder / listing.file) if listing else None


def code_of(fits: Sequence[Task]) -> dict[str, str]:
    """The version of each library, and a hash for each model."""
    own = {t.recipe.model: value_sha256([t.recipe.code_sha256, t.recipe.raw_files]) for t in fits}
    return own | {name: v for task in fits for name, v in task.recipe.libraries.items()}


def pair_up(stock: str, old: Account, new: Account, reader: Reader) -> Paired:
    backwards = old.side.last_year > new.side.last_year
    first, second = (new, old) if backwards else (old, new)
    own_keys = () if first.files.files == second.files.files else OF_THE_FILES
    keys = changed_keys(*(one.files.data.model_dump(exclude=set(own_keys)) for one in (old, new)))
    starts = {one.files.first_years.get(stock, one.files.first_year) for one in (old, new)}
    keys += ["first_year"] * (len(starts) > 1)

    def side(own: Account, other: Account) -> Side:
        if not keys:
            return own.side
        kept = {key: getattr(own.files.data, key) for key in own_keys}
        settings = {name: getattr(other.files, name) for name in ("first_year", "first_years")}
        settings["data"] = other.files.data.model_copy(update=kept)
        crossed = reader.stock_data(own.files.model_copy(update=settings), stock)
        return own.side.model_copy(update={"crossed": crossed and packed_record(crossed)})

    pair = Pair(first=side(first, second), second=side(second, first), data_keys=keys)
    code = sorted(name for name in old.code.keys() & new.code if old.code[name] != new.code[name])
    return Paired(pair, first.end, second.end, backwards, code)
