"""Refusals that name the options which would settle them."""

import shlex
from collections.abc import Iterator, Mapping
from typing import Any

from dagster_project.errors import AmbiguousError


def as_flags(options: Mapping[str, Any]) -> Iterator[str]:
    """Reading options as they are typed."""
    for name, value in options.items():
        values = [f"{ours}={theirs}" for ours, theirs in value.items()] if isinstance(value, dict) else value
        for one in values if isinstance(values, list) else [values]:
            yield f"--{name.removesuffix('s' * (name == 'columns')).replace('_', '-')} {shlex.quote(str(one))}"


def ask(doubt: str, *choices: Mapping[str, Any]) -> AmbiguousError:
    return AmbiguousError(f"{doubt}; give {' or '.join(' '.join(as_flags(own)) for own in choices)}", choices)
