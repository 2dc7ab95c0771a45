"""The plugin's zip in a headless QGIS. `make test-qgis` runs this with the system's Python."""

import json
import math
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProject,
    QgsVectorLayer,
)

ROOT = Path(__file__).resolve().parents[1]
FOLDER = tempfile.TemporaryDirectory()
WORK = Path(FOLDER.name)


RAILWAY, TUNNEL = str(ROOT / "samples/railway.xml"), str(ROOT / "samples/tunnel.ifc")


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.warnings, self.results = [], {}

    def pushWarning(self, text):
        self.warnings.append(text)


def run(name, log=None, **parameters):
    log = log or Log()
    context = QgsProcessingContext()
    context.setProject(QgsProject.instance())
    algorithm = QgsApplication.processingRegistry().createAlgorithmById(f"chainage:{name}")
    results, _ = algorithm.run(parameters, context, log, catchExceptions=False)
    log.results = results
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
        labels = [category.label() for category in named["element"].renderer().categories()]
        self.assertEqual(labels, ["signalling", "track", "tunnel", "other"])
        self.assertIn("'signalling'", named["element"].labeling().rootRule().children()[1].filterExpression())
        self.assertIn("bloss", [category.value() for category in named["segment"].renderer().categories()])
        output, _ = run("export", LAYERS=layers, OUTPUT=str(WORK / "back.ifc"))
        # The layers hold footprints, so the solids are compared with those. The design is the source's own.
        self.assertIn("No difference", chainage("diff", WORK / "tunnel.gpkg", output))
        self.assertEqual(chainage("sample", output, "--at", 380)[:120], chainage("sample", TUNNEL, "--at", 380)[:120])

    def test_losses_are_warnings_and_notes_are_not(self):
        log = Log()
        run("import", log, INPUT=TUNNEL, OUTPUT=str(WORK / "logged.gpkg"))
        self.assertEqual({line.split()[0] for line in log.warnings}, {"loss"})

    def test_an_error_names_its_cause(self):
        (WORK / "cut.xml").write_text(Path(RAILWAY).read_text()[:900])
        with self.assertRaisesRegex(QgsProcessingException, "cut.xml"):
            run("check", INPUT=str(WORK / "cut.xml"), OUTPUT=str(WORK / "none.gpkg"))

    def test_a_mast_in_the_track_is_found(self):
        (WORK / "gauge.toml").write_text(chainage("templates", "example-clearance"))
        (WORK / "mast.csv").write_text("name,class,station,offset,rise\nM 1,IfcColumn,12+500,0.5,2\n")
        chainage("convert", RAILWAY, WORK / "mast.csv", "--merge", "-o", WORK / "mast.ifc")
        log = Log()
        inputs = {"INPUT": str(WORK / "mast.ifc"), "CLEARANCE": str(WORK / "gauge.toml")}
        _, (layer,) = run("check", log, **inputs, OUTPUT=str(WORK / "found.gpkg"))
        self.assertEqual([each["finding"] for each in layer.getFeatures()], ["clearance-intruded"])
        self.assertFalse(log.results["PASSED"])
        _, layers = run("check", log, INPUT=RAILWAY, OUTPUT=str(WORK / "sound.gpkg"))
        self.assertEqual((log.results["PASSED"], sum(layer.featureCount() for layer in layers)), (True, 0))

    def test_added_elements_are_a_layer(self):
        _, (layer,) = run("compare", FIRST=RAILWAY, SECOND=TUNNEL, OUTPUT=str(WORK / "changes.gpkg"))
        self.assertIn(("S 12", "added"), [(each["name"], each["change"]) for each in layer.getFeatures()])

    def test_points_are_located_and_keep_their_attributes(self):
        # The sample starts at km 12.4, on a straight at 32 degrees.
        along, across = math.cos(math.radians(32)), math.sin(math.radians(32))
        x, y = 2_642_150 + 100 * along - 3 * across, 1_243_820 + 100 * across + 3 * along
        (WORK / "masts.csv").write_text(f"station,x,y\nNorth,,\nSouth,{x},{y}\n")
        points = QgsVectorLayer(f"{(WORK / 'masts.csv').as_uri()}?xField=x&yField=y&crs=EPSG:2056", "", "delimitedtext")
        output, _ = run("locate", INPUT=RAILWAY, POINTS=points, OUTPUT=str(WORK / "located.gpkg"))
        *_, mast = QgsVectorLayer(output).getFeatures()
        found = (mast["station"], mast["alignment"], round(mast["station_2"], 4), round(mast["offset"], 4))
        self.assertEqual(found, ("South", "Track 1", 12500, 3))

    def test_a_tunnel_is_built(self):
        (WORK / "ranges.csv").write_text("from,to\n12400,12415\n")
        inputs = {"INPUT": RAILWAY, "TEMPLATES": [2], "RANGES": str(WORK / "ranges.csv")}
        _, layers = run("build", **inputs, OUTPUT=str(WORK / "built.gpkg"))
        self.assertEqual([layer.featureCount() for layer in layers if layer.name() == "element"], [10])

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
