"""The error that `thermal` raises for a receiver or fluid that it cannot model."""


class ThermalError(ValueError):
    """A receiver or a fluid that cannot be modelled. The message names the cause and the fix.

    Examples
    --------
    >>> try:
    ...     thermal.fluid("watter")
    ... except thermal.ThermalError as error:
    ...     print("water" in str(error))
    True
    """
