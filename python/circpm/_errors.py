"""The exceptions. Running out of memory is the built-in MemoryError."""


class Error(Exception):
    """The base of all errors from the library."""


class ArgumentError(Error, ValueError):
    """An argument, or a combination of them, makes no sense."""


class LimitError(Error):
    """An input is past one of the library's limits."""


class UnsupportedError(Error):
    """This call cannot honour one of the options."""
