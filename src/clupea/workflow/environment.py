"""The process that a job runs in."""

import errno
import io
import os
import sys
import threading
from contextlib import suppress
from pathlib import Path

BASE_VARIABLE = "CLUPEA_BASE_DIR"
"""Set by `clupea run`, whose relative paths start from where it was called."""
MESSAGE_VARIABLE = "CLUPEA_MESSAGE_FILE"
"""Set by `clupea run`, to tell clupea's messages from Snakemake's log."""

_THREAD_VARIABLES = (
    *("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"),
    "NUMBA_NUM_THREADS",
)


def limit_threads() -> None:
    """Call before importing numpy. One thread a job keeps results free of the core count."""
    os.environ.update(dict.fromkeys(_THREAD_VARIABLES, "1"))
    os.environ["GX_ANALYTICS_ENABLED"] = "false"


def print_any_text() -> None:
    """A Windows pipe has a code page, which may lack a letter of a stock's name."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")


def cancel_timers_at_exit() -> None:
    """Python would wait for those of Snakemake's rate limit; see profiles/default."""

    def cancel() -> None:
        threading.main_thread().join()
        for thread in threading.enumerate():
            if isinstance(thread, threading.Timer):
                thread.cancel()

    threading.Thread(target=cancel, daemon=True).start()


def complain(message: object) -> None:
    print(message, file=sys.stderr, flush=True)
    if path := os.environ.get(MESSAGE_VARIABLE):
        with suppress(OSError), Path(path).open("a", encoding="utf-8") as file:
            print(message, file=file)


def disk_is_full(error: Exception) -> bool:
    """DuckDB and numpy report it in their own words, without the error's number."""
    signs = (*map(os.strerror, (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)), " requested and ")
    return any(sign in str(error) for sign in signs)


def explain_os_error(error: Exception) -> str:
    if disk_is_full(error):
        return (
            "The disk is full. Free some space (`clupea gc` may help) and run the same command "
            "again; nothing finished is lost."
        )
    if isinstance(error, OSError) and error.filename:
        return f"Cannot use {error.filename}: {error.strerror}."
    return str(error)
