"""The `wardplan` command."""

import os
import signal
import sys
from typing import NoReturn

from ._native import run_command_line


def main() -> NoReturn:
    # The command installs its own handler when it starts a search. Until then Ctrl-C must end it, not wait for Python.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # As the native program does: all has been flushed, and a HiGHS thread may have been left running.
    os._exit(run_command_line(sys.argv[1:]))


if __name__ == "__main__":
    main()
