"""The error for files and folders that are not what they should be."""


class InputError(ValueError):
    """The message names the place and the cause. The commands exit with status 2."""
