"""What the algorithms share."""

import json
from pathlib import Path
from typing import Any

from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsFeatureRequest,
    QgsJsonExporter,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingParameterCrs,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterString,
    QgsProcessingUtils,
    QgsProviderRegistry,
    QgsVectorLayer,
)

from .command import run
from .styles import styler

Parameters = dict[str, Any]
SOURCE_CRS = "CRS of the file, if it names none"
LAYER_FILES = "GeoPackage (*.gpkg);;GML (*.gml)"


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
    return save_features(features, crs)


def save_features(features: list[dict[str, Any]], crs: QgsCoordinateReferenceSystem) -> str:
    stated = {"type": "name", "properties": {"name": definition(crs)}} if crs.isValid() else None
    path = Path(QgsProcessingUtils.generateTempFilename("layers.geojson"))
    path.write_text(json.dumps({"type": "FeatureCollection", "crs": stated, "features": features}), encoding="utf-8")
    return str(path)


def load(output: str, context: QgsProcessingContext) -> None:
    """Adds the file's layers to the project, with styles, once the algorithm has ended."""
    resolve = QgsProviderRegistry.instance().providerMetadata("ogr").querySublayers
    for part in resolve(output, Qgis.SublayerQueryFlag.ResolveGeometryType):
        layer = QgsVectorLayer(part.uri(), part.name(), "ogr")
        context.temporaryLayerStore().addMapLayer(layer)
        details = QgsProcessingContext.LayerDetails(part.name(), context.project(), "OUTPUT")
        details.forceName = True
        details.setPostProcessor(styler())
        context.addLayerToLoadOnCompletion(layer.id(), details)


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

    def file(self, parameters: Parameters, name: str, context: QgsProcessingContext) -> str:
        """The path is absolute, so that the command cannot take it for a flag."""
        return str(Path(self.parameterAsFile(parameters, name, context)).absolute())

    def crs_flags(self, flag: str, parameters: Parameters, context: QgsProcessingContext) -> list[str]:
        crs = self.parameterAsCrs(parameters, "CRS", context)
        return [f"{flag}={definition(crs)}"] if crs.isValid() else []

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
        mapping = self.parameterAsString(parameters, "MAPPING", context)
        output = str(self.parameterAsFileOutput(parameters, "OUTPUT", context))
        flags = self.crs_flags(crs_flag, parameters, context)
        if mapping:
            flags.append(f"--mapping={mapping}")
        run([*words, *flags, "--overwrite", f"--output={output}"], feedback)
        return output
