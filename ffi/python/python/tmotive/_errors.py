"""The exceptions of a refused job."""


class TmotiveError(ValueError):
    """Input that is refused. The message names the cause."""


class ParseError(TmotiveError):
    """Text that does not follow the grammar, or is ambiguous."""


class TooLargeError(TmotiveError):
    """A job that is past a limit, or needs more memory than it may use."""
