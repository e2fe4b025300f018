"""What Snakemake was asked to do. The plan depends on it, and a Snakefile is not told."""

import io
import sys
from argparse import Namespace
from collections.abc import Mapping, Sequence
from contextlib import redirect_stderr, suppress
from dataclasses import dataclass
from functools import reduce
from pathlib import Path
from typing import Any

from snakemake.cli import get_argument_parser, parse_args, parse_config

from clupea.config.files import merge, read_config_file
from clupea.errors import ClupeaError

_NEED_NO_PLAN = ("lint", "list_rules", "list_target_rules", "print_compilation", "unlock")
_ONLY_LOOK = (
    *("dryrun", "dag", "rulegraph", "filegraph", "d3dag", "summary", "detailed_summary"),
    *("list_changes", "list_input_changes", "list_params_changes", "list_untracked"),
)


@dataclass(frozen=True)
class Invocation:
    written: dict[str, Any]
    """The config as its files and the command line give it, without the defaults."""
    targets: list[str]
    named: list[str]
    """The rules and files given to `--until`, `--forcerun` and `--omit-from`."""
    forced: bool = False
    only_looks: bool = False
    needs_plan: bool = True
    remote: bool = False


def invocation(configfiles: Sequence[str], config: Mapping[str, Any]) -> Invocation:
    """`configfiles` are those of the command line, and then the Snakefile's own."""
    if "snakemake" not in sys.argv[0]:  # a program that uses Snakemake's API
        return Invocation(dict(config), [], [])
    asked = _arguments()
    if asked.touch or asked.executor == "touch":
        raise ClupeaError(
            "`--touch` cannot mark clupea's results as up to date: they are named by their "
            "content, not judged by their times. Nothing was changed."
        )
    # Snakemake's own `config` lets a repeated key pass, and pools two files' `weights`.
    *given, own = configfiles
    paths = given if asked.replace_workflow_config else [own, *given]
    layers = [*(read_config_file(Path(path)) for path in paths), parse_config(asked.config)]
    return Invocation(
        written=reduce(merge, layers, {}),
        targets=list(asked.targets or ()),
        named=[*(asked.until or ()), *(asked.forcerun or ()), *(asked.omit_from or ())],
        forced=bool(asked.forceall or asked.force or asked.forcerun),
        only_looks=asked.executor == "dryrun" or any(vars(asked).get(f) for f in _ONLY_LOOK),
        needs_plan=not any(vars(asked).get(flag) for flag in _NEED_NO_PLAN),
        remote=bool(asked.profile) or asked.executor not in (None, "local"),
    )


def _arguments() -> Namespace:
    """With their profiles, unless `--directory` has left those behind."""
    with suppress(SystemExit, Exception), redirect_stderr(io.StringIO()):
        return Namespace(**vars(parse_args(None)[1]))
    return Namespace(**vars(get_argument_parser().parse_args()))
