"""The error that `raytrace` raises for input it cannot trace."""


class DesignError(ValueError):
    """An impossible design. The message names the cause and what would fit.

    Examples
    --------
    >>> raytrace.polyline([1, 2, 3])
    Traceback (most recent call last):
    raytrace.errors.DesignError: a polyline needs (x, z) points
    """


class MisfitError(DesignError):
    """A mirror and a receiver that are each possible, but do not fit together."""
