"""Running the chainage command."""

import re
import shutil
import subprocess
import tempfile

from processing.core.ProcessingConfig import ProcessingConfig
from qgis.core import QgsProcessingException, QgsProcessingFeedback

PROGRAM = "CHAINAGE_PROGRAM"
# The exit code of `check` and `diff` when they have found something.
FOUND = 1
# `diff` puts the file's name before a line of its report.
WARNING = re.compile(r"(^|: )(warning|loss) \[")


def run(words: list[str], feedback: QgsProcessingFeedback) -> bool:
    """Runs the command, and shows its report in the log. Returns whether it has found nothing at fault."""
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
    errors = [line for line in lines if line.startswith("error:")]
    for line in lines:
        if WARNING.search(line):
            feedback.pushWarning(line)
        elif line not in errors:
            feedback.pushInfo(line)
    if errors or process.returncode not in (0, FOUND):
        raise QgsProcessingException("\n".join(errors or lines[-1:]) or "Cancelled")
    return process.returncode == 0
