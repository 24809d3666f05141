"""The program's start. It is ready for Ctrl-C before it imports anything slow."""

import os
import signal
import sys
from types import FrameType

_UNINTERRUPTIBLE = ("importlib", "llvmlite", "numba")


def _on_ctrl_c(_number: int, frame: FrameType | None) -> None:
    """An import or a compiler would turn the interrupt into another error, or swallow it.

    Neither has anything to save, so the program ends there at once.
    """
    while frame:
        if str(frame.f_globals.get("__name__")).startswith(_UNINTERRUPTIBLE):
            # A progress bar may have hidden the cursor.
            os.write(2, b"\x1b[?25h" * os.isatty(2) + b"Stopped.\n")
            os._exit(130)
        frame = frame.f_back
    raise KeyboardInterrupt


def main() -> None:
    """The `edgeray` command."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _on_ctrl_c)
    try:
        from edgeray.cli import app

        app.main()
    except KeyboardInterrupt:
        sys.exit(130)
    finally:
        # Nothing is left to stop, and Python's own shutdown would answer with a traceback.
        signal.signal(signal.SIGINT, signal.SIG_IGN)


if __name__ == "__main__":
    main()
