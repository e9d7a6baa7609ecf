"""In --help, an option's value is named in plain words, where typer would give its Python type."""

from typing import Any

from typer.core import TyperCommand, TyperGroup


def _in_plain_words(parameters: list[Any]) -> list[Any]:
    """An option that takes anything but a number says so itself, with `metavar`."""
    for option in parameters:
        if option.param_type_name == "option" and option.metavar is None:
            option.metavar = "" if option.is_flag else "NUMBER"
    return parameters


class Command(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _in_plain_words(super().get_params(ctx))


class Group(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _in_plain_words(super().get_params(ctx))
