"""Running the chainage command."""

import shutil
import subprocess
import tempfile

from processing.core.ProcessingConfig import ProcessingConfig
from qgis.core import QgsProcessingException, QgsProcessingFeedback

PROGRAM = "CHAINAGE_PROGRAM"


def run(words: list[str], feedback: QgsProcessingFeedback) -> None:
    """Runs the command, and shows its report in the log."""
    program = shutil.which(ProcessingConfig.getSetting(PROGRAM) or "chainage")
    if not program:
        raise QgsProcessingException("The chainage program is not found. Name it under Options, Processing, Providers.")
    with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as log:
        process = subprocess.Popen([program, *words], stdin=subprocess.DEVNULL, stdout=log, stderr=log)
        while process.poll() is None:
            try:
                process.wait(0.2)
            except subprocess.TimeoutExpired:
                if feedback.isCanceled():
                    process.terminate()
        log.seek(0)
        lines = log.read().splitlines()
    for line in lines:
        (feedback.pushInfo if line.startswith("note") else feedback.pushWarning)(line)
    if process.returncode:
        raise QgsProcessingException(lines[-1] if lines else "Cancelled")
