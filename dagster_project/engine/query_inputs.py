"""The tables that a query reads, also through views and macros, by DuckDB's own parser."""

import json
import re
from collections.abc import Iterator
from functools import cache
from typing import Any

import duckdb

from dagster_project.store.working.ddl import views_and_macros
from models import meta, metadata

_DEFINITION = re.compile(
    r"create or replace (?:view|macro) ([\w.]+)(?:\([^)]*\))? as\s+(table\s)?(.*)", re.DOTALL
)


@cache
def _definitions() -> dict[str, str]:
    """Each view and macro as a query."""
    found = (_DEFINITION.search(text) for text in views_and_macros())
    return {
        match[1]: match[3] if match[2] or match[1] in metadata.tables else f"select {match[3]}"
        for match in found
        if match
    }


@cache
def _parser() -> duckdb.DuckDBPyConnection:
    return duckdb.connect(config={"threads": 1})


def _names(node: Any, steps: frozenset[str]) -> Iterator[str]:
    """The tables and functions below a node of the syntax tree. `steps` are the names that `with` has given."""
    if isinstance(node, list):
        for child in node:
            yield from _names(child, steps)
    elif isinstance(node, dict):
        for step in node.get("cte_map", {}).get("map", ()):
            yield from _names(step["value"], steps)
            steps |= {step["key"]}
        steps |= {node["cte_name"]} if node.get("type") == "RECURSIVE_CTE_NODE" else set()
        schema, name = (
            node.get("schema_name") or node.get("schema"),
            node.get("table_name") or node.get("function_name"),
        )
        if name and (schema or name not in steps):
            yield name if schema in (None, "", "main") else f"{schema}.{name}"
        yield from _names([child for key, child in node.items() if key != "cte_map"], steps)


@cache
def tables_read_by(query: str) -> frozenset[str]:
    with _parser().cursor() as parser:
        [(text,)] = parser.execute("select json_serialize_sql(?::varchar)", [query]).fetchall()
    if (tree := json.loads(text))["error"]:
        raise ValueError(f"{tree['error_message']} in the query {query}")
    tables = set[str]()
    for name in set(_names(tree, frozenset())):
        if name in ("query", "query_table"):
            raise ValueError(f"a table's query must name the tables that it reads: {query}")
        if name in _definitions():
            tables |= tables_read_by(_definitions()[name])
        elif name in metadata.tables:
            tables.add(name)
    # A withdrawal is recorded as a change to the raw tables that it bears on.
    return frozenset(tables - {meta.loads.fullname})
