"""The plugin's zip in a headless QGIS. `make test-qgis` runs this with the system's Python."""

import json
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from qgis.core import QgsApplication, QgsProcessingContext, QgsProcessingFeedback, QgsProject, QgsVectorLayer

ROOT = Path(__file__).resolve().parents[1]
FOLDER = tempfile.TemporaryDirectory()
WORK = Path(FOLDER.name)


def run(name, **parameters):
    context = QgsProcessingContext()
    context.setProject(QgsProject.instance())
    algorithm = QgsApplication.processingRegistry().createAlgorithmById(f"chainage:{name}")
    results, _ = algorithm.run(parameters, context, QgsProcessingFeedback(), catchExceptions=False)
    layers = []
    for identifier, details in context.layersToLoadOnCompletion().items():
        layers.append(context.takeResultLayer(identifier))
        details.postProcessor().postProcessLayer(layers[-1], context, None)
    return results["OUTPUT"], layers


def chainage(*words):
    return subprocess.run(["chainage", *map(str, words)], capture_output=True, text=True, check=True).stdout


class Plugin(unittest.TestCase):
    def test_a_model_is_imported_with_styles_and_exported_unchanged(self):
        _, layers = run("import", INPUT=str(ROOT / "samples/tunnel.ifc"), OUTPUT=str(WORK / "tunnel.gpkg"))
        named = {layer.name(): layer for layer in layers}
        self.assertEqual(named["element"].featureCount(), 63)
        self.assertEqual(len(named["element"].renderer().categories()), 4)
        self.assertIn("bloss", [category.value() for category in named["segment"].renderer().categories()])
        output, _ = run("export", LAYERS=layers, OUTPUT=str(WORK / "back.ifc"))
        self.assertIn("No difference", chainage("diff", ROOT / "samples/tunnel.ifc", output, "--tolerance", 0.01))

    def test_points_are_fitted(self):
        rows = chainage("sample", ROOT / "samples/railway.xml", "--every", 5).splitlines()[:240]
        (WORK / "points.csv").write_text("\n".join(",".join(row.split(",")[3:5]) for row in rows))
        points = QgsVectorLayer(
            f"{(WORK / 'points.csv').as_uri()}?xField=x&yField=y&crs=EPSG:2056", "points", "delimitedtext"
        )
        output, _ = run("fit", LAYERS=[points], OUTPUT=str(WORK / "fit.xml"))
        self.assertIn(json.loads(chainage("info", output, "--json"))["alignments"][0]["horizontal"], (5, 6, 7))


if __name__ == "__main__":
    application = QgsApplication([], False)
    application.initQgis()
    sys.path += [f"{application.pkgDataPath()}/python/plugins", sys.argv.pop()]
    from chainage_processing import classFactory

    plugin = classFactory(None)
    plugin.initProcessing()
    unittest.main()
