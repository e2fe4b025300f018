"""The first pages: status, trends and the advice, a bullet for each stock."""

import math

from clupea.advice.settings import ENSEMBLE
from clupea.report.document.writer import Writer
from clupea.report.picture import Picture
from clupea.report.selection import Results
from clupea.report.standing import model_with_history, standing_of
from clupea.report.statements import marked_model, verdict
from clupea.report.words import Words

TREND_YEARS = 5


def write(page: Writer, results: Results, stocks: list[str], coast: Picture | None) -> None:
    words = page.words
    leads = {stock: words("document.lead", name=words.term("stock", stock)) for stock in stocks}
    verdicts = {stock: verdict(words, results, stock) for stock in stocks}
    page.heading(words("heading.science_advice"), 1)
    page.heading(words("heading.status"), 2)
    for stock, said in verdicts.items():
        text = said.reason or _status(words, results, stock, said.model, said.status)
        page.bullet(text, leads[stock], "" if said.converged else words("mark.short"))
    page.heading(words("heading.trends"), 2)
    for stock in stocks:
        page.bullet(_trend(words, results, stock), leads[stock])
    page.heading(words("heading.ecosystem"), 2)
    page.gap("ecosystem")
    page.heading(words("heading.stock_advice"), 2)
    for stock, said in verdicts.items():
        if said.state == "none":
            page.bullet(said.reason, leads[stock], words("verdict.none"))
            continue
        text = words(f"document.{said.state}", harvest=said.harvest, run=said.run, rule=said.rule)
        # Nobody should read the tonnes without the weightiest reason to doubt them.
        doubts = [sentence(caveat) for caveat in said.caveats[:1]]
        doubts += [words("document.more_caveats")] * (len(said.caveats) > 1)
        page.bullet(text, leads[stock], " ".join(doubts))
    page.figure(coast)


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:].removesuffix(".") + "."


def _status(words: Words, results: Results, stock: str, model: str, status: str) -> str:
    text = words("document.status", model=model, status=status)
    standing = standing_of(results, stock)
    if standing and standing.model != ENSEMBLE and math.isfinite(standing.usr_t):
        zone, usr = words(f"in_zone.{standing.zone}"), words.tonnes(standing.usr_t)
        return f"{text} {words('document.zone', zone=zone, usr=usr)}"
    return text


def _trend(words: Words, results: Results, stock: str) -> str:
    """Values alone: whether a change is real is for the authors to judge."""
    standing = standing_of(results, stock)
    model = model_with_history(results, stock, standing.model if standing else "")
    if model == ENSEMBLE:
        rows = results.rows("ensemble_series", stock=stock, quantity="spawning_biomass_t")
        column = "median"
    else:
        rows = results.rows("biomass", stock=stock, model=model)
        sampled = len(results.rows("convergence", stock=stock, model=model))
        column = "median_t" if sampled else "mode_t"
    tonnes = rows.set_index("year")[column].dropna()
    if len(tonnes) < 2:
        return words("document.no_trend")
    earlier = tonnes.index[max(0, len(tonnes) - 1 - TREND_YEARS)]
    years = {"then": earlier, "now": tonnes.index[-1], "low": tonnes.idxmin()}
    years |= {"high": tonnes.idxmax()}
    trend = words(
        "document.trend",
        model=marked_model(words, rows.iloc[-1]),
        **{name: int(year) for name, year in years.items()},
        **{f"{name}_t": words.tonnes(tonnes[year]) for name, year in years.items()},
    )
    return f"{trend} {words('document.pooled')}" if model == ENSEMBLE else trend
