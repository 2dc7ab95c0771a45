"""A QGIS Processing provider over the chainage command."""

from .provider import Plugin


def classFactory(_interface: object) -> Plugin:
    return Plugin()
