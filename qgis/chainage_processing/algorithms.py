"""Import, export and fit."""

import json
from pathlib import Path
from typing import Any

from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsFeatureRequest,
    QgsJsonExporter,
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingParameterCrs,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
    QgsProcessingUtils,
    QgsProviderRegistry,
    QgsVectorLayer,
)

from .command import run
from .styles import styler

Parameters = dict[str, Any]
SHAPES = ["footprint", "point", "mesh"]
DESIGN_FILES = "IFC (*.ifc);;LandXML (*.xml)"


def definition(crs: QgsCoordinateReferenceSystem) -> str:
    return str(
        crs.authid() if crs.authid().startswith("EPSG:") else crs.toWkt(QgsCoordinateReferenceSystem.WKT_PREFERRED)
    )


def save(layers: list[QgsVectorLayer], context: QgsProcessingContext) -> str:
    """Writes the layers as one GeoJSON file in the first one's CRS, since an alignment is spread over several."""
    crs = next((layer.crs() for layer in layers if layer.crs().isValid()), QgsCoordinateReferenceSystem())
    features = []
    for layer in layers:
        exporter = QgsJsonExporter(None, 12)
        exporter.setTransformGeometries(False)
        for feature in layer.getFeatures(QgsFeatureRequest().setDestinationCrs(crs, context.transformContext())):
            # A row's number is no id of the thing that it describes.
            features.append({**json.loads(exporter.exportFeature(feature)), "id": None})
    stated = {"type": "name", "properties": {"name": definition(crs)}} if crs.isValid() else None
    path = Path(QgsProcessingUtils.generateTempFilename("layers.geojson"))
    path.write_text(json.dumps({"type": "FeatureCollection", "crs": stated, "features": features}), encoding="utf-8")
    return str(path)


class Algorithm(QgsProcessingAlgorithm):
    title = ""

    def createInstance(self) -> "Algorithm":
        return type(self)()

    def name(self) -> str:
        return type(self).__name__.lower()

    def displayName(self) -> str:
        return self.title

    def shortHelpString(self) -> str:
        return self.__doc__ or ""

    def add_common(self, crs: str, files: str) -> None:
        self.addParameter(QgsProcessingParameterCrs("CRS", crs, optional=True))
        self.addParameter(
            QgsProcessingParameterString("MAPPING", "Mapping: a built-in table or a TOML file", optional=True)
        )
        self.addParameter(QgsProcessingParameterFileDestination("OUTPUT", "Output", files))

    def convert(
        self,
        words: list[str],
        crs_flag: str,
        parameters: Parameters,
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> str:
        crs, mapping = (
            self.parameterAsCrs(parameters, "CRS", context),
            self.parameterAsString(parameters, "MAPPING", context),
        )
        output = str(self.parameterAsFileOutput(parameters, "OUTPUT", context))
        flags = [f"{crs_flag}={definition(crs)}"] * crs.isValid() + [f"--mapping={mapping}"] * bool(mapping)
        run([*words, *flags, "--overwrite", f"--output={output}"], feedback)
        return output


class Import(Algorithm):
    """Converts IFC or LandXML to a GeoPackage, and adds its layers with styles."""

    title = "Import IFC or LandXML"

    def initAlgorithm(self, _configuration: object = None) -> None:
        self.addParameter(QgsProcessingParameterFile("INPUT", "IFC or LandXML file"))
        self.addParameter(QgsProcessingParameterEnum("SHAPE", "Shape of elements", SHAPES, defaultValue=0))
        self.add_common("CRS of the file, if it names none", "GeoPackage (*.gpkg);;GML (*.gml)")

    def processAlgorithm(
        self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Parameters:
        source, shape = (
            Path(self.parameterAsFile(parameters, "INPUT", context)).absolute(),
            SHAPES[self.parameterAsEnum(parameters, "SHAPE", context)],
        )
        output = self.convert(
            ["convert", str(source), f"--shape={shape}"], "--source-crs", parameters, context, feedback
        )
        resolve = QgsProviderRegistry.instance().providerMetadata("ogr").querySublayers
        for part in resolve(output, Qgis.SublayerQueryFlag.ResolveGeometryType):
            layer = QgsVectorLayer(part.uri(), part.name(), "ogr")
            context.temporaryLayerStore().addMapLayer(layer)
            details = QgsProcessingContext.LayerDetails(part.name(), context.project(), "OUTPUT")
            details.forceName = True
            details.setPostProcessor(styler())
            context.addLayerToLoadOnCompletion(layer.id(), details)
        return {"OUTPUT": output}


class Export(Algorithm):
    """Writes layers as IFC or LandXML. To keep an imported design exact, choose all of its layers."""

    title = "Export to IFC or LandXML"

    def initAlgorithm(self, _configuration: object = None) -> None:
        self.addParameter(QgsProcessingParameterMultipleLayers("LAYERS", "Layers", QgsProcessing.TypeVector))
        self.add_common("Projected CRS to write in", DESIGN_FILES)

    def processAlgorithm(
        self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Parameters:
        source = save(self.parameterAsLayerList(parameters, "LAYERS", context), context)
        return {
            "OUTPUT": self.convert(
                ["convert", source, *self.flags(parameters, context)], "--target-crs", parameters, context, feedback
            )
        }

    def flags(self, _parameters: Parameters, _context: QgsProcessingContext) -> list[str]:
        return []


class Fit(Export):
    """Recovers straights, arcs, clothoids and vertical curves from lines, or from points in order."""

    title = "Fit an alignment"

    def initAlgorithm(self, _configuration: object = None) -> None:
        self.addParameter(
            QgsProcessingParameterNumber(
                "TOLERANCE", "Tolerance in metres", QgsProcessingParameterNumber.Double, 0.01, minValue=1e-6
            )
        )
        super().initAlgorithm()

    def flags(self, parameters: Parameters, context: QgsProcessingContext) -> list[str]:
        return ["--fit", f"--tolerance={self.parameterAsDouble(parameters, 'TOLERANCE', context)}"]
