"""The lineage of a run, built from its entries' manifests."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

Manifest = dict[str, Any]
Row = dict[str, Any]


def edges(manifests: Sequence[Manifest]) -> Iterator[tuple[str, str, str]]:
    """Each entry's key, with the role and key of each entry that it read.

    An entry names its data by their values, so that edge goes to this run's `prepare` entry,
    whichever run first computed it.
    """
    prepared = next(m["key"] for m in manifests if m["recipe"]["step"] == "prepare")
    for manifest in manifests:
        for role, key in manifest["recipe"]["inputs"].items():
            yield manifest["key"], role, key
        if manifest["recipe"]["data_sha256"]:
            yield manifest["key"], "data", prepared


def lineage_tables(manifests: Sequence[Manifest]) -> dict[str, list[Row]]:
    def listing(name: str, value: str, pick: Any) -> list[Row]:
        return [
            {"key": manifest["key"], name: item, value: detail}
            for manifest in manifests
            for item, detail in pick(manifest).items()
        ]

    return {
        "lineage_entries": [_entry_row(manifest) for manifest in manifests],
        "lineage_edges": [
            {"key": key, "role": role, "input_key": used} for key, role, used in edges(manifests)
        ],
        "lineage_raw_files": listing("file", "sha256", lambda m: m["recipe"]["raw_files"]),
        "lineage_outputs": listing("file", "sha256", lambda m: m["outputs"]),
        "lineage_libraries": listing("library", "version", lambda m: m["recipe"]["libraries"]),
    }


def _entry_row(manifest: Manifest) -> Row:
    recipe = manifest["recipe"]
    named = ("step", "stock", "model", "seed", "data_sha256", "code_sha256")
    return {
        "key": manifest["key"],
        **{name: recipe[name] for name in named},
        "last_year": manifest["last_year"],
        "settings": json.dumps(recipe["settings"]),
        "failure": manifest["failure"]["message"] if manifest["failure"] else "",
        "created": manifest["created"],
        "cpu_seconds": manifest["cpu_seconds"],
    }
