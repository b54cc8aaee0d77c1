"""What wardplan raises, and what it warns of."""

import inspect
import warnings


class Error(Exception):
    """Any failure of wardplan. The message is the command line's."""

    __module__ = "wardplan"


class InputError(Error, ValueError):
    """A file, a name or a setting is wrong, or a file cannot be read or written."""

    __module__ = "wardplan"


class NoRosterError(Error):
    """No roster keeps the hard rules, none was found within the budget, or the one given breaks them."""

    __module__ = "wardplan"


class InputWarning(UserWarning):
    """Some of the input has no effect."""

    __module__ = "wardplan"


class RosterWarning(UserWarning):
    """A roster breaks a hard rule, or its search was cut short."""

    __module__ = "wardplan"


def warn(warning: Warning) -> None:
    """Warns at the line that called into the package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


def warn_of_input(messages: list[str]) -> None:
    for message in messages:
        warn(InputWarning(message))


# Python shows a warning once per line, but in a loop over instances each bad roster must be told. The caller's own
# filters come first.
warnings.filterwarnings("always", category=RosterWarning, append=True)
