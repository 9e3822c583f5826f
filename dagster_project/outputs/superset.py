"""A dashboard in Superset's import format: a zip of YAML files, of which JSON is a kind.

Each chart is a file in sql/dashboard. One with a `day` column shows the chosen day, and the others a period.
"""

import json
import uuid
import zipfile
from itertools import cycle
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from dagster_project.errors import TsydbError, UsageError
from dagster_project.outputs.report.charts import COLOURS
from dagster_project.queries import header_of, sql_text
from dagster_project.store.connections import OUTDATED, is_outdated, open_published
from dagster_project.store.disk import replacing
from dagster_project.store.home import Home
from dagster_project.store.home_guard import refuse_in_a_home

_ROWS = (
    ("curves", "rich_and_cheap"),
    ("securities", "richness"),
    ("frns", "on_the_run_premia"),
    ("index_levels",),
)
_CHARTS = [name for row in _ROWS for name in row]
Config = dict[str, Any]


class _Bundle:
    """The same home always gives the same identifiers, so a second import makes no second dashboard."""

    def __init__(self, home: Home, connection: DuckDBPyConnection) -> None:
        self._home, self._title = home, "U.S. Treasury market" + " (SIMULATED DATA)" * home.is_simulated
        self._results = {name: connection.sql(sql_text(f"dashboard/{name}")) for name in ("days", *_CHARTS)}
        # Superset deals out one palette over the whole dashboard, so two lines of a chart could be alike.
        self._colours: dict[str, str] = {}
        for name in _CHARTS:
            if series := header_of(f"dashboard/{name}")[0].get("series"):
                labels = self._results[name].select(series).distinct().order("1").fetchall()
                self._give_colours([str(label) for (label,) in labels])

    def _give_colours(self, labels: list[str]) -> None:
        free = cycle(colour for colour in COLOURS if colour not in map(self._colours.get, labels))
        self._colours |= {label: next(free) for label in labels if label not in self._colours}

    def _id(self, *names: str) -> str:
        return str(uuid.uuid5(uuid.NAMESPACE_URL, " ".join([self._home.published.as_uri(), *names])))

    def _database(self) -> Config:
        options = {"read_only": True, "config": {"autoinstall_known_extensions": False}}
        return {
            "database_name": f"tsydb {self._home.path}",
            "sqlalchemy_uri": f"duckdb:///{self._home.published}",
            "expose_in_sqllab": True,
            "extra": {"engine_params": {"connect_args": options}},
            "uuid": self._id("database"),
        }

    def _dataset(self, name: str) -> Config:
        result = self._results[name]
        return {
            "table_name": f"tsydb_{name}",
            "description": header_of(f"dashboard/{name}")[1],
            "sql": sql_text(f"dashboard/{name}").partition("\n\n")[2],
            "main_dttm_col": "date" if "date" in result.columns else None,
            "columns": [
                {"column_name": column, "type": str(kind), "is_dttm": column == "date", "is_active": True}
                | {"groupby": True, "filterable": True}
                for column, kind in zip(result.columns, result.types, strict=True)
            ],
            "metrics": [],
            "uuid": self._id("dataset", name),
            "database_uuid": self._id("database"),
        }

    def _chart(self, name: str) -> Config:
        fields, description = header_of(f"dashboard/{name}")
        period = {
            "expressionType": "SIMPLE",
            "clause": "WHERE",
            "subject": "date",
            "operator": "TEMPORAL_RANGE",
        }
        form: Config = {"adhoc_filters": [period | {"comparator": "No filter"}], "row_limit": 50_000}
        if fields.get("kind") == "table":
            form |= {
                "viz_type": "table",
                "query_mode": "raw",
                "all_columns": fields["columns"].split(),
                "order_by_cols": [json.dumps([fields["y"], False])],
                "include_search": True,
                "show_cell_bars": False,
                "column_config": {"yield_pct": {"d3NumberFormat": ".3f"}, "label": {"columnWidth": 130}},
            }
        else:
            mean = {"expressionType": "SIMPLE", "aggregate": "AVG", "column": {"column_name": fields["y"]}}
            form |= {
                "viz_type": f"echarts_timeseries_{'scatter' if fields.get('kind') == 'points' else 'line'}",
                "x_axis": fields["x"],
                "metrics": [mean | {"label": fields["y"]}],
                "groupby": [fields["series"]],
                "show_legend": True,
                "rich_tooltip": True,
                "truncateYAxis": True,
                "y_axis_format": ".2f",
                "markerSize": 5,
                "truncateXAxis": False,
            }
            # Weeks without data stay empty, so that no line crosses a hole.
            weekly = {"time_grain_sqla": "P1W", "resample_rule": "7D", "resample_method": "asfreq"}
            weekly |= {"x_axis_time_format": "%b %Y", "tooltipTimeFormat": "%Y-%m-%d"}
            form |= weekly if fields["x"] == "date" else {"x_axis_title": "Years", "x_axis_title_margin": 30}
        return {
            "slice_name": fields["title"],
            "description": description,
            "viz_type": form["viz_type"],
            "params": form,
            "uuid": self._id("chart", name),
            "dataset_uuid": self._id("dataset", name),
        }

    def _filter(self, title: str, kind: str, dataset: str, column: str, **more: Any) -> Config:
        """It applies to the charts that have that column. The period is for those that have no day."""
        excluded = [
            number
            for number, name in enumerate(_CHARTS, 1)
            for columns in [self._results[name].columns]
            if column not in columns or (column == "date" and "day" in columns)
        ]
        target = {"column": {"name": column}, "datasetUuid": self._id("dataset", dataset)}
        return {
            "id": f"NATIVE_FILTER-{column}",
            "type": "NATIVE_FILTER",
            "name": title,
            "filterType": f"filter_{kind}",
            "targets": [{} if kind == "time" else target],
            "scope": {"rootPath": ["ROOT_ID"], "excluded": excluded},
            "cascadeParentIds": [],
            "defaultDataMask": {"extraFormData": {}, "filterState": {}, "ownState": {}},
            "controlValues": {},
        } | more

    def _dashboard(self) -> Config:
        rows = [f"ROW-{number}" for number in range(len(_ROWS))]
        position: Config = {
            "DASHBOARD_VERSION_KEY": "v2",
            "ROOT_ID": {"type": "ROOT", "id": "ROOT_ID", "children": ["GRID_ID"]},
            "GRID_ID": {"type": "GRID", "id": "GRID_ID", "children": rows, "parents": ["ROOT_ID"]},
        }
        for row, names in zip(rows, _ROWS, strict=True):
            parents, charts = ["ROOT_ID", "GRID_ID"], [f"CHART-{name}" for name in names]
            meta: Config = {"background": "BACKGROUND_TRANSPARENT"}
            position[row] = {"type": "ROW", "id": row, "children": charts, "parents": parents, "meta": meta}
            for chart, name in zip(charts, names, strict=True):
                meta = {
                    "chartId": _CHARTS.index(name) + 1,
                    "uuid": self._id("chart", name),
                    "width": 12 // len(names),
                    "height": 50,
                }
                position[chart] = {
                    "type": "CHART",
                    "id": chart,
                    "children": [],
                    "parents": [*parents, row],
                    "meta": meta,
                }
        newest = {
            "defaultToFirstItem": True,
            "enableEmptyFilter": True,
            "multiSelect": False,
            "sortAscending": False,
        }
        filters = [
            self._filter(
                "Day",
                "select",
                "days",
                "day",
                controlValues=newest | {"searchAllOptions": True},
                requiredFirst=True,
            ),
            self._filter("Period", "time", "richness", "date"),
            self._filter("Years to maturity", "range", "curves", "maturity_years"),
        ]
        return {
            "dashboard_title": self._title,
            "published": True,
            "uuid": self._id("dashboard"),
            "position": position,
            "metadata": {
                "native_filter_configuration": filters,
                "cross_filters_enabled": False,
                "label_colors": self._colours,
            },
        }

    def files(self) -> dict[str, Config]:
        return {
            "metadata": {"type": "Dashboard"},
            "databases/tsydb": self._database(),
            **{f"datasets/tsydb/{name}": self._dataset(name) for name in self._results},
            **{f"charts/{name}": self._chart(name) for name in _CHARTS},
            "dashboards/tsydb": self._dashboard(),
        }


def write_dashboard(home: Home, target: Path) -> None:
    if not target.parent.is_dir() or target.is_dir():
        raise UsageError(f"cannot write {target}; give a file in a folder that exists")
    refuse_in_a_home(target, home, own_files_only=True)
    with open_published(home) as connection:
        if is_outdated(connection):
            raise TsydbError(OUTDATED)
        files = _Bundle(home, connection).files()
    with replacing(target) as draft, zipfile.ZipFile(draft, "w") as bundle:
        for name, config in files.items():
            bundle.writestr(f"tsydb/{name}.yaml", json.dumps(config | {"version": "1.0.0"}, indent=2))
