"""The `clupea` command. Each subcommand imports its own work, so that none waits for another's."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from clupea.errors import ClupeaError
from clupea.source_digest import run_digested_source
from clupea.workflow.environment import explain_os_error, limit_threads, print_any_text

if TYPE_CHECKING:
    from clupea.provenance.published import PublishedRun

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
Results = Annotated[
    Path | None, typer.Option(metavar="DIR", help="The results folder. Default: the config's.")
]
StoreFolder = Annotated[
    Path | None, typer.Option(metavar="DIR", help="The store, if it has been moved.")
]


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"clupea {version('clupea')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print it and stop."
        ),
    ] = False,
) -> None:
    """Harvest advice for Pacific herring, from raw tables."""


@app.command()
def run(
    context: typer.Context,
    target: Annotated[
        str,
        typer.Argument(help="validate, fit, retrospective, advice, diagnostics, simulate or all."),
    ] = "all",
    raw_data: Annotated[str | None, typer.Option(metavar="DIR", help="The input files.")] = None,
    results: Results = None,
    stocks: Annotated[str | None, typer.Option(metavar="A,B", help="Default: all.")] = None,
    models: Annotated[str | None, typer.Option(metavar="m,n", help="Models to run.")] = None,
    last_year: Annotated[int | None, typer.Option(metavar="Y", help="Ignore later data.")] = None,
    configfile: Annotated[Path | None, typer.Option(metavar="F", help="More settings.")] = None,
    cores: Annotated[int | None, typer.Option(metavar="N", min=1, help="Default: all.")] = None,
) -> None:
    """Run the assessment. Arguments after `--` go to Snakemake."""
    from clupea.workflow.launch import launch

    flags = {
        "raw_data": raw_data,
        "results": results and str(results),
        "stocks": stocks,
        "models": models,
        "last_year": last_year,
    }
    given = {key: value for key, value in flags.items() if value is not None}
    raise typer.Exit(launch(target, given, configfile, cores, context.obj or []))


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR")],
    example: Annotated[
        str | None,
        typer.Option(help="`simulated`, or a shipped data set: bc-2009, bc-1987, simulated-areas."),
    ] = None,
    seed: Annotated[int, typer.Option(min=0, help="Of the simulated example.")] = 1,
) -> None:
    """Make a folder with a config, and empty templates or an example's data."""
    from clupea.project import make_project

    print(make_project(folder, example, seed))


@app.command()
def lineage(
    stock: Annotated[str | None, typer.Argument(help="Default: every stock.")] = None,
    results: Results = None,
    store: StoreFolder = None,
    prov: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the run's graph as W3C PROV-JSON.")
    ] = None,
    detail: Annotated[
        bool, typer.Option("--detail", help="List every stored result, with its hashes.")
    ] = False,
) -> None:
    """Walk from a stock's advice to the raw files and the lines that fed it."""
    published = _published(results, store)
    if prov is not None:
        from clupea.provenance.prov_export import prov_document

        prov.write_text(prov_document(published).serialize(indent=1), encoding="utf-8")
        print(f"Wrote {prov}")
    elif detail:
        from clupea.provenance.lineage import lineage_lines

        print("\n".join(lineage_lines(published, stock)))
    else:
        from clupea.config.keys import Config
        from clupea.provenance.tree import tree_lines

        print("\n".join(tree_lines(published, stock, Config().model_dump(mode="json"))))


@app.command()
def audit(
    results: Results = None,
    store: StoreFolder = None,
    recompute: Annotated[bool, typer.Option("--recompute", help="Also rerun every step.")] = False,
    configfile: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Names your own models, for --recompute.")
    ] = None,
) -> None:
    """Hash everything again, and name whatever is altered or missing."""
    from clupea.provenance.audit import audit_run, audited_summary

    published = _published(results, store)
    faults = audit_run(published)
    if recompute and not faults:
        run_digested_source()
        from clupea.workflow.recompute import recompute_run

        faults = recompute_run(published, configfile)
    print("\n".join(faults) if faults else audited_summary(published, recompute))
    raise typer.Exit(bool(faults))


@app.command()
def diff(old: Path, new: Path) -> None:
    """Say what changed between two results folders, and what that did to the advice."""
    from clupea.provenance.diff import diff_lines
    from clupea.provenance.published import PublishedRun

    print("\n".join(diff_lines(PublishedRun.open(old), PublishedRun.open(new))))


@app.command()
def bridge(
    old: Path,
    new: Path,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the table as CSV.")
    ] = None,
    configfile: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Names your own models, if they are used.")
    ] = None,
) -> None:
    """Share out the change in the advice between two results folders among its causes."""
    run_digested_source()
    from clupea.bridge import bridge_folders
    from clupea.provenance.published import PublishedRun

    bridge_folders(PublishedRun.open(old), PublishedRun.open(new), out, configfile)


@app.command()
def gc(
    results: Results = None,
    store: StoreFolder = None,
    keep: Annotated[int, typer.Option(min=1, help="Runs to keep for each results folder.")] = 1,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="List, and free nothing.")] = False,
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask at a terminal.")] = False,
) -> None:
    """List the stored results that no kept run uses, and then free them."""
    from clupea.provenance.garbage import collect_garbage

    def agreed() -> bool:
        return not dry_run and (yes or not sys.stdin.isatty() or typer.confirm("Free these?"))

    collect_garbage(_published(results, store), keep, print, agreed)


def _published(given: Path | None, store: Path | None) -> "PublishedRun":
    from clupea.config.files import configured_values
    from clupea.provenance.published import PublishedRun

    configured = given or str(configured_values(Path.cwd(), None).get("results", "results"))
    return PublishedRun.open(Path(configured).expanduser(), store)


def main() -> None:
    limit_threads()
    print_any_text()
    arguments = sys.argv[1:]
    split = (
        arguments.index("--") if arguments[:1] == ["run"] and "--" in arguments else len(arguments)
    )
    try:
        app(arguments[:split], prog_name="clupea", obj=arguments[split + 1 :])
    except ClupeaError as error:
        sys.exit(str(error))
    except OSError as error:
        sys.exit(explain_os_error(error))
