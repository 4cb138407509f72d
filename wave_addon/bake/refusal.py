"""The one error that an artist is meant to read."""


class Refusal(Exception):
    """Something cannot be done. The message names the object or file, the cause and the cure."""
