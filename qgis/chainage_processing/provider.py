"""The plugin and its provider."""

from processing.core.ProcessingConfig import ProcessingConfig, Setting
from qgis.core import QgsApplication, QgsProcessingProvider

from .algorithms import Build, Export, Fit, Import
from .command import PROGRAM
from .examining import Check, Compare, Locate


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "chainage"

    def name(self) -> str:
        return "chainage"

    def load(self) -> bool:
        ProcessingConfig.addSetting(Setting(self.name(), PROGRAM, "The chainage program, if it is not on the PATH", ""))
        ProcessingConfig.readSettings()
        self.refreshAlgorithms()
        return True

    def unload(self) -> None:
        ProcessingConfig.removeSetting(PROGRAM)

    def loadAlgorithms(self) -> None:
        for algorithm in (Import, Export, Fit, Build, Check, Compare, Locate):
            self.addAlgorithm(algorithm())


class Plugin:
    def initProcessing(self) -> None:
        self.provider = Provider()
        QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        QgsApplication.processingRegistry().removeProvider(self.provider)
