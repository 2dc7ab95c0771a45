"""Import, export, fit and build."""

from pathlib import Path

from qgis.core import (
    QgsProcessing,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFile,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
)

from .base import LAYER_FILES, SOURCE_CRS, Algorithm, Parameters, load, save

SHAPES = ["footprint", "point", "mesh"]
TEMPLATES = ["ballasted-track", "slab-track", "bored-tunnel", "mined-tunnel"]
DESIGN_FILES = "IFC (*.ifc);;LandXML (*.xml)"


class Import(Algorithm):
    """Converts IFC or LandXML to a GeoPackage, and adds its layers with styles."""

    title = "Import IFC or LandXML"

    def initAlgorithm(self, _configuration: object = None) -> None:
        self.addParameter(QgsProcessingParameterFile("INPUT", "IFC or LandXML file"))
        self.addParameter(QgsProcessingParameterEnum("SHAPE", "Shape of elements", SHAPES, defaultValue=0))
        self.add_common(SOURCE_CRS, LAYER_FILES)

    def processAlgorithm(
        self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Parameters:
        source = self.file(parameters, "INPUT", context)
        shape = SHAPES[self.parameterAsEnum(parameters, "SHAPE", context)]
        output = self.convert(["convert", source, f"--shape={shape}"], "--source-crs", parameters, context, feedback)
        load(output, context)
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


class Build(Algorithm):
    """Builds track and tunnel along a file's alignments. A GeoPackage or GML is added to the project."""

    title = "Build from templates"

    def initAlgorithm(self, _configuration: object = None) -> None:
        self.addParameter(QgsProcessingParameterFile("INPUT", "File with the alignments"))
        self.addParameter(
            QgsProcessingParameterEnum("TEMPLATES", "Built-in templates", TEMPLATES, allowMultiple=True, optional=True)
        )
        self.addParameter(QgsProcessingParameterFile("TEMPLATE", "Your own template", extension="toml", optional=True))
        self.addParameter(QgsProcessingParameterFile("RANGES", "Table of ranges", optional=True))
        self.add_common(SOURCE_CRS, f"{LAYER_FILES};;IFC (*.ifc);;glTF (*.glb);;Viewer (*.html)")

    def processAlgorithm(
        self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Parameters:
        templates = []
        if parameters.get("TEMPLATES") is not None:
            templates = [TEMPLATES[index] for index in self.parameterAsEnums(parameters, "TEMPLATES", context)]
        if parameters.get("TEMPLATE"):
            templates.append(self.file(parameters, "TEMPLATE", context))
        if not templates:
            raise QgsProcessingException("Choose a template.")
        words = ["build", self.file(parameters, "INPUT", context), *(f"--template={name}" for name in templates)]
        if parameters.get("RANGES"):
            words.append(f"--ranges={self.file(parameters, 'RANGES', context)}")
        output = self.convert(words, "--source-crs", parameters, context, feedback)
        if Path(output).suffix.lower() in (".gpkg", ".gml"):
            load(output, context)
        return {"OUTPUT": output}
