"""The kinds of failure that get a message, not a traceback."""


class UsageError(ValueError):
    """What was asked for is wrong or too large. The commands exit with status 2."""


class BuildError(RuntimeError):
    """The request is fine, but this machine could not carry it out. Status 1."""


class MissingToolError(BuildError):
    """This machine has nothing to build with, as opposed to a tool that fails."""
