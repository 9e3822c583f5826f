"""Finds the expressions in a statement that name a file or folder for DuckDB to write."""

from collections.abc import Iterator

from dagster_project.outputs.sql_tokens import Token, after, until

_PATH_SETTINGS = {
    "extension_directory",
    "http_logging_output",
    "log_query_path",
    "profile_output",
    "profiling_output",
    "secret_directory",
    "temp_directory",
}
_PATH_ARGUMENTS = {"enable_logging": {"storage_path", "path"}, "enable_profiling": {"save_location"}}


def without_explain(statement: list[Token]) -> list[Token]:
    """`explain analyze` runs the statement that follows it."""
    if statement[0].word != "explain":
        return statement
    rest = after(statement, {")"}) if statement[1].word == "(" else statement[1:]
    while rest and rest[0].word in ("analyze", "analyse", "verbose"):
        rest = rest[1:]
    return rest or statement


def copy_target(statement: list[Token]) -> list[Token]:
    if not (rest := after(statement, {"to"})) or after(statement, {"from"}):
        return []
    if rest[0].word == "(":
        return rest[: len(until(rest, {")"})) + 1]
    is_two_tokens = rest[0].word == "$" and not rest[0].is_string
    return rest[: 3 if rest[1:] and rest[1].word == "." else 2 if is_two_tokens else 1]


def _setting_value(statement: list[Token]) -> list[Token]:
    named = until(statement, {"=", "to", "("})
    if named[-1].spelling.lower() not in _PATH_SETTINGS or statement[1].word == "variable":
        return []
    return [] if statement[-1].word == "default" else until(statement[len(named) + 1 :], ())


def _function_arguments(statement: list[Token]) -> Iterator[list[Token]]:
    for place, function in enumerate(statement[:-1]):
        if (names := _PATH_ARGUMENTS.get(function.spelling.lower())) and statement[place + 1].word == "(":
            arguments = until(statement[place + 2 :], ())
            for inner, name in enumerate(arguments[:-2]):
                if name.spelling.strip("'").lower() in names:
                    yield until(arguments[inner + 2 :], {","})


def first_string(statement: list[Token]) -> list[Token]:
    """The path of `attach` and `export database`, which must be a plain string."""
    return [token for token in statement if token.is_string][:1]


def written_paths(statement: list[Token]) -> list[list[Token]]:
    paths = list(_function_arguments(statement))
    match statement[0].word:
        case "copy":
            paths.append(copy_target(statement))
        case "export":
            paths.append(first_string(statement))
        case "set" | "pragma":
            paths.append(_setting_value(statement))
    return [path for path in paths if path]


def file_name_parts(statement: list[Token]) -> list[list[Token]]:
    """The options from which `copy` names the files that it puts in a folder."""
    options = after(statement, {"to"})
    return [
        until(options[place + 1 :], {","})
        for place, token in enumerate(options[:-1])
        if token.spelling.lower() in ("filename_pattern", "file_extension")
        and options[place + 1].word not in ",)"
    ]


def empties_its_folder(statement: list[Token]) -> bool:
    """`overwrite` deletes every file below the folder, whoever wrote it."""
    return any(token.spelling.lower() == "overwrite" for token in after(statement, {"to"}))
