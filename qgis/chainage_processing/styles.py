"""How imported layers look."""

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsPalLayerSettings,
    QgsProcessingLayerPostProcessorInterface,
    QgsRendererCategory,
    QgsRuleBasedLabeling,
    QgsSingleSymbolRenderer,
    QgsSymbol,
    QgsTextFormat,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtGui import QColor

SEGMENTS = {"line": "#1f2d3d", "arc": "#d6452f"}
TRANSITION = "#e8a317"
PLAIN = "#6b7785"
NOTE = "#3b7ea1"
FAULT = "#d6452f"
CHANGES = {"added": "#4c9a6a", "removed": FAULT, "moved": NOTE}
# The colour of each discipline, and the scale from which its names show. Sleepers and bolts are too many for less.
DISCIPLINES = {
    "track": ("#8a6d4b", 100),
    "signalling": ("#c0392b", 10_000),
    "energy": ("#d68910", 2_500),
    "telecom": ("#8b5fa8", 2_500),
    "shared": ("#5aa5a8", 1_000),
    "tunnel": ("#3b7ea1", 250),
    "geology": ("#9a9a3c", 5_000),
    "clearance": ("#c0607f", 1_000),
}
NAMED_LAYERS = {"alignment": 100_000, "referent": 5_000, "findings": 25_000, "clearance": 25_000, "changes": 5_000}


def symbol(layer: QgsVectorLayer, colour: str, width: float) -> QgsSymbol:
    found = QgsSymbol.defaultSymbol(layer.geometryType())
    found.setColor(QColor(colour))
    if layer.geometryType() == QgsWkbTypes.LineGeometry:
        found.setWidth(width)
    elif layer.geometryType() == QgsWkbTypes.PolygonGeometry:
        found.setOpacity(0.6)
    return found


def categorise(layer: QgsVectorLayer, field: str, colours: dict[str, str], other: str) -> None:
    categories = []
    for value in sorted(layer.uniqueValues(layer.fields().indexOf(field)), key=str):
        if value:
            categories.append(QgsRendererCategory(value, symbol(layer, colours.get(value, other), 0.8), str(value)))
    # An empty value stands for every other, so that no feature is hidden.
    categories.append(QgsRendererCategory(None, symbol(layer, PLAIN, 0.4), "other"))
    layer.setRenderer(QgsCategorizedSymbolRenderer(field, categories))


def label_rule(colour: str, scale: int, condition: str = "") -> QgsRuleBasedLabeling.Rule:
    """Shows the names of the features that meet the condition, from a scale of 1 to `scale` on."""
    text = QgsTextFormat()
    text.setColor(QColor(colour).darker())
    text.setSize(8)
    text.buffer().setEnabled(True)
    settings = QgsPalLayerSettings()
    settings.fieldName = "name"
    settings.setFormat(text)
    return QgsRuleBasedLabeling.Rule(settings, 0, scale, condition, condition)


def label(layer: QgsVectorLayer) -> None:
    rules = QgsRuleBasedLabeling.Rule(None)
    if layer.name() in NAMED_LAYERS:
        rules.appendChild(label_rule(PLAIN, NAMED_LAYERS[layer.name()]))
    elif "discipline" in layer.fields().names():
        for discipline, (colour, scale) in DISCIPLINES.items():
            rules.appendChild(label_rule(colour, scale, f"\"discipline\" = '{discipline}'"))
    if not rules.children() or "name" not in layer.fields().names():
        return
    if layer.geometryType() == QgsWkbTypes.LineGeometry:
        for rule in rules.children():
            rule.settings().placement = QgsPalLayerSettings.Line
    layer.setLabeling(QgsRuleBasedLabeling(rules))
    layer.setLabelsEnabled(True)


class Styler(QgsProcessingLayerPostProcessorInterface):
    """Colours segments by their type, elements by their discipline, and findings by their kind."""

    def postProcessLayer(self, layer: QgsVectorLayer, _context: object, _feedback: object) -> None:
        if not layer.isSpatial():
            return
        fields = layer.fields().names()
        if layer.name() == "segment" and "type" in fields:
            categorise(layer, "type", SEGMENTS, TRANSITION)
        elif "severity" in fields:
            categorise(layer, "severity", {"note": NOTE}, FAULT)
        elif "change" in fields:
            categorise(layer, "change", CHANGES, TRANSITION)
        elif "discipline" in fields:
            categorise(layer, "discipline", {name: colour for name, (colour, _) in DISCIPLINES.items()}, PLAIN)
        else:
            layer.setRenderer(QgsSingleSymbolRenderer(symbol(layer, PLAIN, 0.2)))
        label(layer)


# QGIS does not keep a post-processor alive, so those in use stand here.
_in_use: list[Styler] = []


def styler() -> Styler:
    _in_use.append(Styler())
    return _in_use[-1]
