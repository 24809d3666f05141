"""The error that users see."""

from typing import Self


class InputError(ValueError):
    """Bad input, or a file that cannot be used. The message names the cause and the fix.

    Attributes
    ----------
    key : str or None
        The path of the key or table that is at fault, such as "reflector.gap_mm", if one is known.

    Examples
    --------
    >>> try:
    ...     edgeray.load_case("cpc-tube", {"reflector.reflectance": 90})
    ... except edgeray.InputError as error:
    ...     print(error.key)
    reflector.reflectance
    """

    key: str | None = None

    def at(self, key: str | None) -> Self:
        """The same error, laid at this key."""
        self.key = key
        return self


def shown(value: object, most: int = 60) -> str:
    """A user's value as it would stand in a case file, short enough for a message."""
    text = str(value).lower() if isinstance(value, bool) else repr(value).replace("'", '"')
    return text if len(text) <= most else f"{text[: most - 3]}..."
