"""Mark slow, pure functions, which a caller with an interface may have another process run."""

from collections.abc import Callable
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# Gives an errand's result from the function, its arguments and its named arguments.
Runner = Callable[[Callable[..., Any], tuple[Any, ...], dict[str, Any]], Any]
runner: ContextVar[Runner | None] = ContextVar("runner", default=None)


def errand(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Mark a module's function. Its arguments and its result must be plain data."""

    @wraps(function)
    def call(*arguments: Arguments.args, **named: Arguments.kwargs) -> Result:
        run = runner.get()
        return run(function, arguments, named) if run else function(*arguments, **named)

    return call
