"""How a stream is refused."""


class FormatError(Exception):
    """A failed check. Its `name` is the error's name in docs/format.md."""

    def __init__(self, name, reason):
        super().__init__(f"{name}: {reason}")
        self.name = name


def require(condition, reason, name="DAMAGED"):
    if not condition:
        raise FormatError(name, reason)
