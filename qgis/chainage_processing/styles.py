"""How imported layers look."""

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsProcessingLayerPostProcessorInterface,
    QgsRendererCategory,
    QgsSingleSymbolRenderer,
    QgsSymbol,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtGui import QColor

SEGMENTS = {"line": "#1f2d3d", "arc": "#d6452f"}
TRANSITION = "#e8a317"
COLOURS = ["#3b7ea1", "#8a6d4b", "#4c9a6a", "#8b5fa8", "#c0607f", "#5aa5a8", "#9a9a3c", "#6c7a89"]


def symbol(layer: QgsVectorLayer, colour: str, width: float) -> QgsSymbol:
    found = QgsSymbol.defaultSymbol(layer.geometryType())
    found.setColor(QColor(colour))
    if layer.geometryType() == QgsWkbTypes.LineGeometry:
        found.setWidth(width)
    elif layer.geometryType() == QgsWkbTypes.PolygonGeometry:
        found.setOpacity(0.6)
    return found


class Styler(QgsProcessingLayerPostProcessorInterface):
    """Colours segments by their type, and elements by their class."""

    def postProcessLayer(self, layer: QgsVectorLayer, _context: object, _feedback: object) -> None:
        field = "type" if layer.name() == "segment" else "class"
        index = layer.fields().indexOf(field)
        if not layer.isSpatial():
            return
        if index < 0:
            layer.setRenderer(QgsSingleSymbolRenderer(symbol(layer, "#6b7785", 0.2)))
            return
        categories = []
        for number, value in enumerate(sorted(layer.uniqueValues(index), key=str)):
            colour = SEGMENTS.get(value, TRANSITION) if field == "type" else COLOURS[number % len(COLOURS)]
            categories.append(QgsRendererCategory(value, symbol(layer, colour, 0.8), str(value)))
        layer.setRenderer(QgsCategorizedSymbolRenderer(field, categories))


# QGIS does not keep a post-processor alive, so those in use stand here.
_in_use: list[Styler] = []


def styler() -> Styler:
    _in_use.append(Styler())
    return _in_use[-1]
