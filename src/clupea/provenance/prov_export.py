"""A run's lineage as a W3C PROV document."""

import json
from typing import Any

from prov.model import ProvDocument

from clupea.provenance.graph import edges
from clupea.provenance.published import PublishedRun


def prov_document(run: PublishedRun) -> Any:
    """Each stored result is an entity made by an activity. Files are named by their SHA-256."""
    document = ProvDocument()
    document.add_namespace("clupea", "urn:clupea:")
    document.add_namespace("sha256", "urn:sha256:")
    software = document.agent(
        "clupea:software",
        {"prov:type": "prov:SoftwareAgent", "clupea:version": run.record["version"]},
    )
    manifests = [run.manifest(task) for task in run.tasks]
    for task, manifest in zip(run.tasks, manifests, strict=True):
        recipe = task.recipe
        details = {
            "clupea:settings": json.dumps(recipe.settings),
            "clupea:libraries": json.dumps(recipe.libraries),
            "clupea:code_sha256": recipe.code_sha256,
            "clupea:seed": recipe.seed,
            "clupea:data_sha256": recipe.data_sha256,
            "clupea:cpu_seconds": manifest["cpu_seconds"],
        }
        known = {name: value for name, value in details.items() if value is not None}
        activity = document.activity(f"clupea:step-{task.key}", None, manifest["created"], known)
        result = document.entity(f"clupea:{task.key}", {"prov:label": task.title})
        document.wasGeneratedBy(result, activity)
        document.wasAssociatedWith(activity, software)
        for name, sha256 in recipe.raw_files.items():
            document.used(activity, document.entity(f"sha256:{sha256}", {"prov:label": name}))
        for name, sha256 in manifest["outputs"].items():
            if run.record["files"].get(name) == sha256:
                published = document.entity(f"sha256:{sha256}", {"prov:label": name})
                document.wasDerivedFrom(published, result)
    for key, role, used in edges(manifests):
        document.used(f"clupea:step-{key}", f"clupea:{used}", other_attributes={"prov:role": role})
    return document
