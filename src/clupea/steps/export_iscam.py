"""One stock as a model folder that iSCAM can run."""

from clupea.ingest.iscam.write_folder import model_folder
from clupea.recipes.publishing import ExportIscam
from clupea.stock.names import file_stem
from clupea.stored.context import Context


def run(recipe: ExportIscam, context: Context) -> None:
    folder = context.output / "iscam" / file_stem(context.stock)
    projection = recipe.projection.model_dump(mode="json")
    for name, text in model_folder(context.data, recipe.sca_am2, projection).items():
        folder.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text.encode())
