"""tsydb demo."""

import shlex
import shutil
import sys

import numpy as np

from dagster_project.cli.display import say
from dagster_project.cli.sql import show_result
from dagster_project.cli.write_commands import build
from dagster_project.outputs.examples import example
from dagster_project.queries import header_of
from dagster_project.read_options import ReadOptions
from dagster_project.simulation.curve_history import true_term_premium_pct
from dagster_project.simulation.market_files import write_market
from dagster_project.simulation.planted import Planted
from dagster_project.simulation.rates import Rates
from dagster_project.simulation.simulated_market import Market
from dagster_project.store.connections import open_published
from dagster_project.store.home import Home
from dagster_project.store.intake import archive_user_files
from dagster_project.store.warehouse import Warehouse
from pricing.warm_up import compiling_ahead

_PORTFOLIO = """name,par_usd
3m,5000000
2y frn,5000000
2y,20000000
5y,10000000
old 10y,10000000
30y,-3000000
10y tips,5000000
Cash,250000
"""
_QUERY_TO_TRY = "select date, cusip, richness_bp from richness order by date desc, richness_bp limit 5"


def _simulate(warehouse: Warehouse) -> None:
    archive_user_files.keep_apart(warehouse, simulated=True)
    warehouse.held.enter_context(compiling_ahead())
    warehouse.progress("Simulating three years of the market")
    folder = warehouse.home.path / "simulated-market"
    write_market(Market(Planted()), folder)
    archive_user_files.take(
        warehouse, archive_user_files.gather([folder], ReadOptions(), warehouse.problems.append), "load"
    )


def build_demo(home: Home) -> None:
    build(home, "demo", _simulate, lists_tables=False)
    planted = Planted()
    premium_pct = true_term_premium_pct(Rates(planted), [np.datetime64(planted.last_day)], 10)[0]
    truths = {
        "curves": "",
        "richness_by_bucket": f"Planted: about {planted.richness_bp:g} bp at the front, falling with maturity, "
        f"and CDS at {planted.cds_bp:g} bp.",
        "frn_auctions": f"Planted: an excess spread of {planted.frn_excess_bp:g} bp.",
        "on_the_run_premia": f"Planted: a liquidity part of {planted.gamma1_bp:g} bp, "
        f"and {planted.gamma0_bp:g} bp more over the duration.",
        "breakevens": f"Planted: {planted.breakeven_pct:g}%, with TIPS {planted.tips_cheapness_bp:g} bp cheap.",
        "cheapest_to_deliver": f"Planted: a spread of {planted.implied_repo_spread_bp:g} bp.",
        "term_premium_change": f"Planted: a premium of {premium_pct:.2f}% on the last day.",
    }
    with open_published(home) as connection:
        for name, truth in truths.items():
            say(f"\nSIMULATED. {header_of(f'examples/{name}')[1]} {truth}".rstrip())
            text, parameters = example(connection, name, {})
            show_result(connection.sql(text, params=parameters or None))
    sample = home.path / "portfolio.csv"
    if not sample.exists():
        sample.write_text(_PORTFOLIO, encoding="utf-8")
    command = "tsydb" if shutil.which("tsydb") else shlex.quote(sys.argv[0])
    where = f"--home {shlex.quote(str(home.path))}"
    say(f'\nTry a query:\n  {command} sql {where} "{_QUERY_TO_TRY}"')
    say(f"Or look at the 10-year note:\n  {command} show {where} 10y")
    say(f"Or value some holdings:\n  {command} portfolio {where} {shlex.quote(str(sample))}")
    say("docs/first-hour.md goes on from here.")
