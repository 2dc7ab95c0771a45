"""Check, compare and locate."""

import csv
from pathlib import Path

from qgis.core import (
    QgsFeature,
    QgsField,
    QgsFields,
    QgsProcessing,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingOutputBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
    QgsProcessingUtils,
)
from qgis.PyQt.QtCore import QVariant

from .base import LAYER_FILES, SOURCE_CRS, Algorithm, Parameters, load, save_features
from .command import run

LENGTHS = ["distance", "station", "offset"]


class Examination(Algorithm):
    def add_results(self, verdict: str) -> None:
        self.addParameter(QgsProcessingParameterCrs("CRS", SOURCE_CRS, optional=True))
        self.addParameter(QgsProcessingParameterFileDestination("OUTPUT", "Output", LAYER_FILES))
        self.addOutput(QgsProcessingOutputBoolean("PASSED", verdict))

    def examine(
        self, words: list[str], parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Parameters:
        output = str(self.parameterAsFileOutput(parameters, "OUTPUT", context))
        flags = [*self.crs_flags("--source-crs", parameters, context), "--overwrite", f"--output={output}"]
        has_passed = run([*words, *flags], feedback)
        load(output, context)
        return {"OUTPUT": output, "PASSED": has_passed}


class Check(Examination):
    """Finds the faults of a file, and what reaches into a clearance outline, and adds them as a layer."""

    title = "Check a file"

    def initAlgorithm(self, _configuration: object = None) -> None:
        self.addParameter(QgsProcessingParameterFile("INPUT", "File to check"))
        self.addParameter(QgsProcessingParameterFile("CLEARANCE", "Clearance outline: TOML or DXF", optional=True))
        self.add_results("No fault is found")

    def processAlgorithm(
        self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Parameters:
        words = ["check", self.file(parameters, "INPUT", context)]
        if parameters.get("CLEARANCE"):
            words.append(f"--clearance={self.file(parameters, 'CLEARANCE', context)}")
        return self.examine(words, parameters, context, feedback)


class Compare(Examination):
    """Compares two files in any formats, and adds what was added, removed, moved or changed as a layer."""

    title = "Compare two files"

    def initAlgorithm(self, _configuration: object = None) -> None:
        self.addParameter(QgsProcessingParameterFile("FIRST", "First file, such as the design"))
        self.addParameter(QgsProcessingParameterFile("SECOND", "Second file, such as the delivery"))
        self.addParameter(
            QgsProcessingParameterNumber(
                "TOLERANCE", "Tolerance in metres", QgsProcessingParameterNumber.Double, 0.001, minValue=1e-6
            )
        )
        self.add_results("The files agree")

    def processAlgorithm(
        self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Parameters:
        files = [self.file(parameters, name, context) for name in ("FIRST", "SECOND")]
        tolerance = self.parameterAsDouble(parameters, "TOLERANCE", context)
        return self.examine(["diff", *files, f"--tolerance={tolerance}"], parameters, context, feedback)


class Locate(Algorithm):
    """Copies points, with the nearest alignment and their distance, station and offset on it. Left is positive."""

    title = "Locate points by chainage"

    def initAlgorithm(self, _configuration: object = None) -> None:
        self.addParameter(QgsProcessingParameterFile("INPUT", "File with the alignments"))
        self.addParameter(QgsProcessingParameterFeatureSource("POINTS", "Points", [QgsProcessing.TypeVectorPoint]))
        self.addParameter(QgsProcessingParameterString("ALIGNMENT", "Alignment, if not the nearest", optional=True))
        self.addParameter(QgsProcessingParameterCrs("CRS", SOURCE_CRS, optional=True))
        self.addParameter(QgsProcessingParameterFeatureSink("OUTPUT", "Located points"))

    def processAlgorithm(
        self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Parameters:
        source = self.parameterAsSource(parameters, "POINTS", context)
        features = list(source.getFeatures())
        table = Path(QgsProcessingUtils.generateTempFilename("located.csv"))
        points = save_features(numbered_points(features), source.sourceCrs())
        words = ["locate", self.file(parameters, "INPUT", context), f"--points={points}", f"--output={table}"]
        if name := self.parameterAsString(parameters, "ALIGNMENT", context):
            words.append(f"--alignment={name}")
        run([*words, *self.crs_flags("--source-crs", parameters, context)], feedback)
        with table.open(encoding="utf-8-sig", newline="") as lines:
            rows = {int(row["row"]): row for row in csv.DictReader(lines)}

        added = QgsFields()
        added.append(QgsField("alignment", QVariant.String))
        for heading in LENGTHS:
            added.append(QgsField(heading, QVariant.Double))
        fields = QgsProcessingUtils.combineFields(source.fields(), added)
        sink, output = self.parameterAsSink(parameters, "OUTPUT", context, fields, source.wkbType(), source.sourceCrs())
        for number, feature in enumerate(features):
            row = rows.get(number, {})
            lengths = [float(row[heading]) if row.get(heading) else None for heading in LENGTHS]
            feature.setAttributes([*feature.attributes(), row.get("alignment") or None, *lengths])
            sink.addFeature(feature)
        return {"OUTPUT": output}


def numbered_points(features: list[QgsFeature]) -> list[dict[str, object]]:
    """GeoJSON with only each feature's number, so that none of its own attributes can be taken for a station."""
    points: list[dict[str, object]] = []
    for number, feature in enumerate(features):
        if not feature.geometry().isEmpty():
            point = feature.geometry().centroid().asPoint()
            geometry = {"type": "Point", "coordinates": [point.x(), point.y()]}
            points.append({"type": "Feature", "properties": {"row": number}, "geometry": geometry})
    return points
