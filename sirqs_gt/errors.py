"""The package's exceptions, and its one kind of warning."""

from __future__ import annotations

import difflib
import warnings
from collections.abc import Iterable


class SIRQSError(Exception):
    """The base of every error that this package raises on purpose.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> try:
    ...     sq.Parameters(beta=2)
    ... except sq.SIRQSError as error:
    ...     type(error).__name__
    'SettingError'
    """


class SettingError(SIRQSError, ValueError):
    """A rate, a start or another option cannot be used.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> sq.Parameters().replace(betta=0.1)
    Traceback (most recent call last):
    sirqs_gt.errors.SettingError: There is no rate 'betta'. Did you mean 'beta' or 'theta'?
    """


class NetworkError(SIRQSError, ValueError):
    """A network cannot be found, read or simulated.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> try:
    ...     sq.load_network("no-such-file.csv")
    ... except sq.NetworkError as error:
    ...     "no-such-file.csv" in str(error)
    True
    """


class StorageError(SIRQSError):
    """Results cannot be written, or stored ones cannot be used.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> sq.load_result("no-such-folder")
    Traceback (most recent call last):
    sirqs_gt.errors.StorageError: There is no folder or record no-such-folder.
    """


class ResourceError(SIRQSError):
    """The work needs memory, a program or a cluster that is not there.

    Examples
    --------
    >>> import sirqs_gt as sq
    >>> try:
    ...     sq.simulate(sq.load_network("karate"), steps=10**6, replicates=10**9)
    ... except sq.ResourceError as error:
    ...     "memory" in str(error)
    True
    """


class SIRQSWarning(UserWarning):
    """Something was dropped, estimated or left unused, and the work went on.

    Examples
    --------
    This makes every such notice an error, for the length of the block.

    >>> import warnings
    >>> import sirqs_gt as sq
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", sq.SIRQSWarning)
    ...     result = sq.simulate(sq.load_network("karate"))
    """


def notify(message: str) -> None:
    """Tell the user something. The command prints it as one line on stderr."""
    warnings.warn(message, SIRQSWarning, stacklevel=3)


def suggest(word: str, known: Iterable[str]) -> str:
    """Return ' Did you mean ...?' with the known words nearest to this one, or ''."""
    near = difflib.get_close_matches(word, list(known), n=3)
    return f" Did you mean {' or '.join(map(repr, near))}?" if near else ""
