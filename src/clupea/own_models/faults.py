"""Saying where a user's source went wrong."""

import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from clupea.errors import CannotFitError, ClupeaError


@contextmanager
def blaming(*sources: str, otherwise: str = "") -> Iterator[None]:
    """Turns any error into a message with the last line that ran of these files or packages.

    If none did, the message starts with `otherwise`; without that, the error is left alone.
    """
    try:
        yield
    except CannotFitError:
        raise
    except (Exception, SystemExit) as error:
        frames = [(f.filename, f.lineno) for f in traceback.extract_tb(error.__traceback__)]
        said = str(error) if isinstance(error, ClupeaError) else f"{type(error).__name__}: {error}"
        if isinstance(error, SyntaxError):
            frames, said = [(error.filename or "", error.lineno)], error.msg
        ran = [f"{file}, line {line}" for file, line in frames for s in sources if _holds(s, file)]
        if not ran and not otherwise:
            raise
        place = ran[-1] if ran else otherwise
        raise ClupeaError(said if said.startswith(place) else f"{place}: {said}") from None


def _holds(source: str, file: str) -> bool:
    package = sys.modules.get(source.split(".")[0])
    if source.endswith(".py") or package is None:
        return file == source
    places = getattr(package, "__path__", [package.__file__])
    return any(Path(file).is_relative_to(place) for place in places)
