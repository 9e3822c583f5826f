"""Runs the steps of a few tables in their order. Dagster's own bookkeeping would be most of such a run."""

import inspect
from functools import cache
from graphlib import TopologicalSorter
from types import SimpleNamespace
from unittest import mock

import dagster as dg

from dagster_project import automation
from dagster_project.definitions import defs
from dagster_project.engine.table_assets import DateRange


@cache
def _graph():
    return defs.resolve_asset_graph()


@cache
def selected_keys(job, tables):
    wanted, skipped = (
        [table.lstrip("-").split(".") for table in tables if (table[0] == "-") == minus]
        for minus in (False, True)
    )
    needed = dg.AssetSelection.assets(*wanted).upstream() - dg.AssetSelection.assets(*skipped)
    always = dg.AssetSelection.assets("data_dictionary", "published")
    return ((needed & getattr(automation, job).selection) | always).resolve(_graph())


class FewSteps:
    """Stands in for a job."""

    def __init__(self, job, tables):
        self._keys = selected_keys(job, tables)
        steps = {key: _graph().get(key).assets_def.op for key in sorted(self._keys)}
        order = TopologicalSorter()
        for key, step in steps.items():
            order.add(step, *(steps[parent] for parent in _graph().get(key).parent_keys & self._keys))
        order.add(steps[last := dg.AssetKey("published")], *(steps[key] for key in self._keys - {last}))
        self._steps = list(order.static_order())

    def execute_in_process(self, resources, instance, run_config):
        run = SimpleNamespace(step_keys_to_execute=[step.name for step in self._steps], run_config=run_config)
        context = SimpleNamespace(run=run, selected_asset_keys=self._keys, log=mock.Mock())
        for step in self._steps:
            function = step.compute_fn.decorated_fn
            config = DateRange(**run_config["ops"].get(step.name, {}).get("config", {}))
            given = {"context": context, "config": config, **resources}
            result = function(**{name: given[name] for name in inspect.signature(function).parameters})
            if inspect.isgenerator(result):
                list(result)
