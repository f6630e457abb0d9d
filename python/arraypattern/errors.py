"""The package's one exception and one warning."""

import warnings


class InputError(ValueError):
    """A spec, file or argument cannot be used. The message names the cause and the cure."""


class InputWarning(UserWarning):
    """Part of the input was skipped or ignored, and the work went on."""


def warn(message: str) -> None:
    """Issue an `InputWarning`."""
    warnings.warn(message, InputWarning, stacklevel=3)
