"""What a user's program can name, a line for each thing. To record a release, run this file in its checkout:

python tests/releases/surface.py HOME/treasury.duckdb > tests/releases/surface_N.txt
"""

import dataclasses
import inspect
import re
import sys
import typing

import duckdb
import typer

import models
import pricing
import tsydb
from dagster_project.cli.commands import app
from dagster_project.definitions import defs
from dagster_project.queries import names_in
from dagster_project.settings import Settings


def commands():
    root = typer.main.get_command(app)
    for name, command in {"": root, **root.commands}.items():
        words = f"command tsydb {name}".strip()
        yield words
        for place, argument in enumerate(p for p in command.params if p.param_type_name == "argument"):
            yield f"{words} argument {place} takes {'many' if argument.nargs < 0 else 'one'}"
        for option in (p for p in command.params if p.param_type_name == "option"):
            for flag in option.opts:
                yield f"{words} {flag} {'alone' if option.is_flag else 'VALUE'}"
                hint = typing.get_type_hints(inspect.unwrap(command.callback))[option.name]
                yield from (
                    f"{words} {flag} {choice}"
                    for choice in re.findall(r"(?<=[\[ ]')\w+(?=')", str(hint).replace("<class '", ""))
                )
        yield f"{words} needs {sum(p.required for p in command.params)}"


def settings():
    whole = Settings.model_json_schema()

    def below(path, schema):
        if "$ref" in schema:
            schema = whole["$defs"][schema["$ref"].rpartition("/")[2]]
        yield f"setting {path}"
        yield from (f"setting {path} = {choice}" for choice in schema.get("enum", ()))
        for name, inner in schema.get("properties", {}).items():
            yield from below(f"{path}.{name}", inner)
        for inner in (schema.get("items"), schema.get("additionalProperties"), *schema.get("anyOf", ())):
            if isinstance(inner, dict):
                yield from below(path, inner)

    for name, schema in whole["properties"].items():
        yield from below(name, schema)


def dagster_names():
    graph = defs.resolve_asset_graph()
    yield from (f"asset {key.to_user_string()}" for key in graph.get_all_asset_keys())
    yield from (f"asset check {key.to_user_string()}" for key in graph.asset_check_keys)
    for kind, listed in (("job", defs.jobs), ("schedule", defs.schedules), ("sensor", defs.sensors)):
        yield from (f"{kind} {one.name}" for one in listed)


def database(file):
    with duckdb.connect(file, read_only=True) as connection:
        ours = "where not internal and schema_name != 'internal'"
        for query in (
            f"select concat_ws(' ', 'column', schema_name || '.' || table_name, column_index, column_name, data_type) from duckdb_columns() {ours}",
            f"select concat_ws(' ', function_type, schema_name || '.' || function_name, parameters) from duckdb_functions() {ours}",
        ):
            yield from (line for (line,) in connection.execute(query).fetchall())
    yield from (
        f"models.metadata {name}" for name in models.metadata.tables if not name.startswith("internal.")
    )


def arguments(name, function):
    parameters = inspect.signature(function).parameters.values()
    for place, parameter in enumerate(parameters):
        if parameter.kind != parameter.KEYWORD_ONLY:
            yield f"{name} takes {parameter.name} at {place}"
        yield f"{name} takes {parameter.name}"
    yield f"{name} needs {[p.name for p in parameters if p.default is p.empty]}"


def python_names(package):
    for name in package.__all__:
        thing, name = getattr(package, name), f"{package.__name__}.{name}"
        yield name
        # The interface's classes are made by it alone.
        if callable(thing) and not (package is tsydb and inspect.isclass(thing)):
            yield from arguments(name, thing)
        if dataclasses.is_dataclass(thing):
            yield from (f"{name}.{field.name}" for field in dataclasses.fields(thing) if field.name[0] != "_")
        if inspect.isclass(thing):
            # A program may unpack a named tuple, so none can grow.
            yield from [f"{name} unpacks to {len(thing._fields)}"] if issubclass(thing, tuple) else []
            for member in (member for member in vars(thing) if member[0] != "_"):
                yield f"{name}.{member}"
                if inspect.isroutine(getattr(thing, member)) and callable(getattr(thing, member)):
                    yield from arguments(f"{name}.{member}", getattr(thing, member))


def surface(published_file):
    return {
        *commands(),
        *settings(),
        *names_in("examples"),
        *dagster_names(),
        *database(published_file),
        *python_names(pricing),
        *python_names(tsydb),
    }


if __name__ == "__main__":
    print("\n".join(sorted(surface(sys.argv[1]))))
