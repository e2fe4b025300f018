"""Dataclasses of arrays as .npz files, and as digests of their values."""

import base64
import hashlib
import io
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

import numpy as np

Record = TypeVar("Record")


def save_record(record: Any, path: Path) -> None:
    """Equal values give equal bytes: numpy dates every member of the archive 1980."""
    with path.open("wb") as file:
        np.savez(file, allow_pickle=False, **_flatten(record))


def load_record(kind: type[Record], path: Path | io.BytesIO) -> Record:
    with np.load(path, allow_pickle=False) as archive:
        record: Record = _build(kind, dict(archive), "")
    return record


def packed_record(record: Any) -> str:
    """A small record as text, for a recipe."""
    file = io.BytesIO()
    np.savez_compressed(file, allow_pickle=False, **_flatten(record))
    return base64.b64encode(file.getvalue()).decode()


def unpacked_record(kind: type[Record], text: str) -> Record:
    return load_record(kind, io.BytesIO(base64.b64decode(text)))


def digest_record(record: Any) -> str:
    """SHA-256 of the values alone, whatever their layout in memory."""
    digest = hashlib.sha256()
    for name, array in sorted(_flatten(record).items()):
        if array.dtype.kind == "f":
            # NaN has many bit patterns, and zero has two.
            array = np.where(np.isnan(array), np.nan, array + 0.0)
        digest.update(f"{name}{array.dtype.str}{array.shape}".encode())
        digest.update(array.tobytes())
    return digest.hexdigest()


def _flatten(record: Any, prefix: str = "") -> dict[str, Any]:
    arrays = {}
    for field in fields(record):
        value = getattr(record, field.name)
        if is_dataclass(value):
            arrays.update(_flatten(value, f"{prefix}{field.name}."))
        elif value is not None:
            arrays[prefix + field.name] = np.asarray(value)
    return arrays


def _build(kind: Any, arrays: Mapping[str, Any], prefix: str) -> Any:
    values: dict[str, Any] = {}
    for name, hint in get_type_hints(kind).items():
        key = prefix + name
        part = next((option for option in (hint, *get_args(hint)) if is_dataclass(option)), None)
        if part is not None and any(other.startswith(f"{key}.") for other in arrays):
            values[name] = _build(part, arrays, f"{key}.")
        elif key not in arrays:
            values[name] = None
        elif get_origin(hint) is tuple:
            values[name] = tuple(arrays[key].tolist())
        else:
            values[name] = arrays[key].item() if arrays[key].ndim == 0 else arrays[key]
    return kind(**values)
