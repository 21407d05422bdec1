"""The errors of a results folder."""


class StorageError(Exception):
    """The folder cannot be used. The message names the cause and is shown without a traceback."""


class WriteFailed(StorageError):
    """A file could not be written, as on a full disk. What was stored before is intact."""
