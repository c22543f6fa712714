"""The commands that score, choose thresholds and compare, and write no model."""

import sys
from pathlib import Path

import click

from assistant.cli.shared import (
    FILE,
    FOLDER,
    files_argument,
    json_option,
    mapping_option,
    models_option,
    print_json,
    table_options,
)
from assistant.pages.page import Page
from assistant.tables.export import write_csv
from assistant.tables.options import ReadOptions
from models.budget.rules import Budget, Rule
from models.crash.facts import Level
from models.runtime.folder import BUNDLED

LEVEL = click.Choice([level.value for level in Level], case_sensitive=False)


def _share(text: str) -> float:
    """A share written as 0.05, 5% or 2/3."""
    top, _, bottom = text.removesuffix("%").partition("/")
    try:
        return float(top) / float(bottom or 1) / (100 if text.endswith("%") else 1)
    except (ValueError, ZeroDivisionError):
        raise ValueError(f"{text!r} is not a share such as 0.05, 5% or 2/3.") from None


@click.command()
@files_argument
@models_option
@click.option(
    "--level", type=LEVEL, default="vehicle", help="For crashes: hide the facts above this level."
)
@mapping_option
@table_options
def predict(
    files: tuple[Path, ...],
    models: Path | None,
    level: str,
    mapping: Path | None,
    options: ReadOptions,
) -> None:
    """Score crashes, NASS-CDS's occupants or calls, and print CSV."""
    from training.predict import (
        Layout,
        layout_of,
        predict_calls,
        predict_crashes,
        predict_severity,
    )

    layout = Layout.CALLS if mapping else layout_of(files, options)
    if layout is Layout.CRASHES:
        table = predict_crashes(files, models or BUNDLED, Level(level), options)
    elif layout is Layout.NASS_CDS:
        table = predict_severity(files, models or BUNDLED, options)
    else:
        table = predict_calls(files, models or BUNDLED, mapping, options)
    cells = table.round(6).astype(object).where(table.notna(), "")
    write_csv(sys.stdout, list(table.columns), cells.itertuples(index=False))


@click.command()
@click.argument("scores", type=FILE)
@click.option("--max-extra-runs", type=_share, metavar="X", help="Unneeded runs per patient.")
@click.option(
    "--min-precision", type=_share, metavar="X", help="The share of sends that are needed."
)
@click.option(
    "--min-probability", type=_share, metavar="X", help="Each send's chance of being needed."
)
@json_option
@table_options
def threshold(
    scores: Path,
    max_extra_runs: float | None,
    min_precision: float | None,
    min_probability: float | None,
    as_json: bool,
    options: ReadOptions,
) -> None:
    """Find the threshold that keeps a budget rule on a file of held-out scores."""
    from training.scores import read_scores, threshold_figures

    values = (max_extra_runs, min_precision, min_probability)
    asked = [
        Budget(rule, value) for rule, value in zip(Rule, values, strict=True) if value is not None
    ]
    if len(asked) != 1:
        raise click.UsageError(
            "Give one of --max-extra-runs, --min-precision and --min-probability."
        )
    if objection := asked[0].objection():
        raise click.UsageError(objection)
    figures = threshold_figures(read_scores(scores, options), asked[0].rule, asked[0].value)
    if as_json:
        print_json(figures)
        return
    click.echo(
        f"{str(asked[0]).capitalize()}: {'feasible' if figures['feasible'] else 'not feasible'}."
    )
    for name, (low, high) in figures["intervals"].items():
        title = name.replace("_", " ").capitalize()
        click.echo(f"{title:<16}{figures[name]:>10.5g}   95% interval {low:.5g} to {high:.5g}")
    for warning in figures["warnings"]:
        click.echo(warning)


@click.command()
@files_argument
@click.option("--out", type=FOLDER, help="A folder for comparison.html.")
@click.option(
    "--level", "levels", type=LEVEL, multiple=True, help="For crashes. Default: all four."
)
@click.option("--max-extra-runs", type=_share, metavar="X", default="0.05", show_default=True)
@click.option("--only", multiple=True, metavar="NAME", help="A candidate to run. Default: all.")
@click.option("--impute", is_flag=True, help="Fill the candidates' gaps with round-robin forests.")
@click.option(
    "--jobs", type=click.IntRange(1), help="Processes to use. Default: one for each core."
)
@mapping_option
@json_option
@table_options
def compare(
    files: tuple[Path, ...],
    out: Path | None,
    levels: tuple[str, ...],
    max_extra_runs: float,
    only: tuple[str, ...],
    impute: bool,
    jobs: int | None,
    mapping: Path | None,
    as_json: bool,
    options: ReadOptions,
) -> None:
    """Run the papers' candidates beside our model on the same folds, and rank them."""
    from assistant.centre.past.calls import read_history
    from training.calls import fit as calls
    from training.compare.contest import compare_calls, compare_crashes
    from training.compare.results import add_table, as_text
    from training.crash import fit as crash
    from training.crash.sources import read_crashes
    from training.predict import Layout, layout_of

    if levels or (not mapping and layout_of(files, options) is Layout.CRASHES):
        people, data = crash.prepare(read_crashes(files, options))
        chosen = [Level(level) for level in levels or Level]
        results = compare_crashes(people, chosen, max_extra_runs, only, impute, jobs or -1)
        method = f"Five folds split by crash, ranked by recall at {max_extra_runs:.1%} extra runs."
    else:
        rows, data = calls.prepare(read_history(files, mapping, options))
        results = compare_calls(rows, only, impute, jobs or -1)
        method = "Hospitalization on the latest fifth of the calls, ranked by AUC."
    if out:
        page = Page("Comparison of candidates", f"{data.summary()}. {method}")
        add_table(page, results)
        page.save(out / "comparison.html")
    if as_json:
        print_json(results.to_dict("records"))
    else:
        click.echo(f"{method}\n{as_text(results)}")
