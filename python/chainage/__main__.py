"""The `chainage` command."""

import signal
import sys

from . import _native


def main() -> int:
    # Python's own handler would wait until the native code returns.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["chainage", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
