"""The two ways a run can end without a result."""


class NotchwiseError(Exception):
    """Base of the errors whose message is meant for the user.

    >>> import notchwise
    >>> try:
    ...     notchwise.run({"kind": "point"})
    ... except notchwise.NotchwiseError as error:
    ...     print(type(error).__name__, error.exit_status)
    InputError 2
    """

    exit_status = 3


class InputError(NotchwiseError, ValueError):
    """Bad input; the message names the file, the key or line, and the remedy.

    >>> import notchwise
    >>> notchwise.template("pont")
    Traceback (most recent call last):
    cases.errors.InputError: there is no template "pont"; did you mean point? ...
    """

    exit_status = 2


class AnalysisError(NotchwiseError, RuntimeError):
    """Meshing or solving failed on valid input; the message gives advice.

    >>> import notchwise
    >>> issubclass(notchwise.AnalysisError, notchwise.InputError)
    False
    """
