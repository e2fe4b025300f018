"""The sentences that head a section, saying what its tables come to."""

from clupea.advice.comparison import MATERIAL_CHANGE
from clupea.ingest.problems import year_spans
from clupea.report.caveats import SEPARATOR
from clupea.report.selection import Results, split
from clupea.report.statements import caveats, failure, marked_model, other_models
from clupea.report.words import Words

SAME_OBJECTIVE = 0.01


def advice_notes(words: Words, results: Results, stock: str) -> list[str]:
    """The models that failed, and the further caveats of those that do not give the advice."""
    failures = results.records("failures", stock=stock)
    notes = [failure(words, row) for row in failures if row["step"] != "advice"]
    advice = results.rows("advice", stock=stock)
    chosen = advice[advice["selected"]].to_dict("records")
    shown = caveats(words, results, chosen[0]) if chosen else []
    for model, rows in split(advice, "model"):
        alike = rows[rows["recruitment"].isin([row["recruitment"] for row in chosen])]
        row = (rows if alike.empty else alike).iloc[0]
        if own := [text for text in caveats(words, results, row) if text not in shown]:
            name = words.term("model", model)
            notes.append(words("verdict.model_caveats", model=name, list=SEPARATOR.join(own)))
    return notes


def comparison_notes(words: Words, results: Results, stock: str) -> list[str]:
    others = other_models(results, stock)
    if not others:
        return []
    (advice,) = results.records("advice", stock=stock, selected=True)
    changes = [
        words(
            f"comparison.{row['note']}",
            model=marked_model(words, row),
            harvest=words.tonnes(row["harvest_t"]),
            advised=words.tonnes(advice["harvest_t"]),
        )
        for row in others
        if row["changes_advice"]
    ]
    if changes:
        return [words("comparison.matters"), *changes]
    models = ", ".join(marked_model(words, row) for row in others)
    agreement = "same" if advice["harvest_t"] else "all_closed"
    return [words(f"comparison.{agreement}", models=models, share=words.rate(MATERIAL_CHANGE))]


def untaken_notes(words: Words, results: Results, stock: str) -> list[str]:
    rows = results.rows("series", stock=stock, quantity="untaken_catch_t")
    return [
        words(
            "verdict.untaken",
            model=words.term("model", model),
            years=year_spans(own["year"]),
            tonnes=words.tonnes(own["mode"].sum()),
        )
        for model, own in split(rows[rows["mode"] >= 1], "model")
    ]


def production_notes(words: Words, results: Results, stock: str) -> list[str]:
    notes = []
    for _, rows in split(results.rows("production", stock=stock), "model"):
        model, low = marked_model(words, rows.iloc[0]), rows[rows["state"] != ""]
        notes += [
            words(f"state.{state}", model=model, years=year_spans(own["year"]))
            for state, own in split(low, "state")
        ] or [words("state.none", model=model)]
    return notes


def jitter_notes(words: Words, results: Results, stock: str) -> list[str]:
    notes = []
    for model, rows in split(results.rows("jitter", stock=stock), "model"):
        better = rows["objective_change"] < -SAME_OBJECTIVE
        same = rows["converged"] & (rows["objective_change"].abs() <= SAME_OBJECTIVE)
        failed = ~rows["converged"] & ~better
        counts = {"better": better.sum(), "same": same.sum(), "failed": failed.sum()}
        worse = len(rows) - sum(counts.values())
        name = words.term("model", model)
        notes.append(words("verdict.jitter", model=name, starts=len(rows), worse=worse, **counts))
    return notes


def closed_loop_notes(words: Words, results: Results, stock: str, objective: float) -> list[str]:
    rows = results.rows("closed_loop", stock=stock, area="")
    if rows.empty:
        return []
    meeting = [name for name, own in split(rows, "procedure") if own["meets_objective"].all()]
    outcome = words(
        "objective.met" if meeting else "objective.missed",
        model=marked_model(words, rows.iloc[0]),
        procedures=", ".join(words.term("procedure", name) for name in meeting),
    )
    return [words("objective.stated", share=words.rate(objective)), outcome]
