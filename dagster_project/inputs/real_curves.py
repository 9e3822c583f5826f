"""How a curve is fitted to the prices of TIPS."""

from typing import Any

import numpy as np
import pandas as pd

import pricing
from dagster_project.inputs.bond_terms import cash_flows

# Shorter TIPS are ruled by the inflation that is already known, and by its seasons.
_NO_WEIGHT_YEARS, FULL_WEIGHT_YEARS = 1.5, 2
# Nothing else holds the curve's first months. A slope of 3% costs as much as one yield error of 3 bp.
_STIFFNESS = 1e-4


def real_curves(priced: pd.DataFrame, clean_price: Any) -> pricing.Curves:
    weight = np.interp(priced.remaining_years, [_NO_WEIGHT_YEARS, FULL_WEIGHT_YEARS], [0, 1])
    flows = cash_flows(priced)
    return pricing.fit_svensson(flows, priced.date, clean_price, weight=weight, stiffness=_STIFFNESS).curves()
