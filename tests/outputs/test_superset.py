"""The dashboard's file, and its queries on the demo."""

import json
import zipfile

import sqlalchemy as sa


def test_every_chart_and_filter_has_its_rows_through_the_dashboards_own_address(demo, tmp_path):
    assert demo.run("dashboard", "--output", tmp_path / "d.zip").out == f"{tmp_path / 'd.zip'}\n"
    with zipfile.ZipFile(tmp_path / "d.zip") as bundle:
        files = {name.removeprefix("tsydb/"): json.loads(bundle.read(name)) for name in bundle.namelist()}
    by_id = {config.get("uuid"): config for config in files.values()}
    database, dashboard = files["databases/tsydb.yaml"], files["dashboards/tsydb.yaml"]
    engine = sa.create_engine(
        database["sqlalchemy_uri"], **database["extra"]["engine_params"], poolclass=sa.NullPool
    )
    assert "SIMULATED" in dashboard["dashboard_title"]
    placed = [part["meta"] for name, part in dashboard["position"].items() if name.startswith("CHART")]
    assert len(placed) == 7
    with engine.connect() as connection:
        day = connection.exec_driver_sql(
            f"select max(day) from ({files['datasets/tsydb/days.yaml']['sql']})"
        ).scalar()
        conditions = {
            "Day": f"day = '{day}'",
            "Period": "date >= '2024-01-01'",
            "Years to maturity": "maturity_years between 1 and 10",
        }
        for place in placed:
            form, dataset = by_id[place["uuid"]]["params"], by_id[by_id[place["uuid"]]["dataset_uuid"]]
            filters = dashboard["metadata"]["native_filter_configuration"]
            where = [
                conditions[one["name"]] for one in filters if place["chartId"] not in one["scope"]["excluded"]
            ]
            columns = form.get("all_columns") or [
                form["x_axis"],
                *form["groupby"],
                form["metrics"][0]["column"]["column_name"],
            ]
            value = [name for name in columns if name != "caveat"][-1]
            query = f"select count({value}), count(({', '.join(columns)})) from ({dataset['sql']}) where {' and '.join(where)}"
            assert len(where) == 2
            for series in form.get("groupby", ()):
                labels = connection.exec_driver_sql(
                    f"select distinct {series} from ({dataset['sql']})"
                ).scalars()
                colours = [dashboard["metadata"]["label_colors"][label] for label in labels]
                assert len(set(colours)) == len(colours)
            assert connection.exec_driver_sql(query).scalar() > 20, dataset["table_name"]
