"""Draw one stock's figures."""

from clupea.recipes.publishing import DrawFigures
from clupea.report.figures.gallery import draw_all
from clupea.report.figures.view import StockView
from clupea.report.picture import save_pictures
from clupea.report.selection import Results
from clupea.report.words import Words
from clupea.results.frames import collect_frames
from clupea.stock.names import file_stem
from clupea.stored.context import Context


def run(recipe: DrawFigures, context: Context) -> None:
    view = StockView(
        context.data,
        Results(collect_frames(context.entries / made.key for made in recipe.rows)).less_members(
            ["yield_curves"]
        ),
        Words(recipe.language),
        recipe.advice_model,
        [dict(spawn) for spawn in recipe.spawn_sections],
        recipe.spawn_map,
    )
    save_pictures(draw_all(view), context.output, f"figures/{file_stem(context.stock)}")
