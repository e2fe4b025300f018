"""Errors that a user can act on. They are shown as a message, never as a traceback."""


class ClupeaError(Exception):
    """Bad input, settings or stored results."""


class CannotFitError(ClupeaError):
    """One model cannot be fitted to one stock. The rest of the run goes on.

    `code` names the cause so that the report can state it in either language.
    """

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code
