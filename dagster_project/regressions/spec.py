"""A regression as tsydb.toml states it."""

import datetime as dt
import tomllib
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from dagster_project.regressions.formulas import parse

_ADJUSTED = "credit_adjusted_"


def _by_label(given: Any) -> Any:
    """A formula, or a list of them, is its own label."""
    listed = [given] if isinstance(given, str) else given
    return {str(formula): formula for formula in listed} if isinstance(listed, list) else listed


def _checked(formulas: dict[str, str]) -> dict[str, str]:
    if "constant" in formulas:
        raise ValueError("constant is the intercept's name, and is always included")
    for formula in formulas.values():
        parse(formula)
    return formulas


Formulas = Annotated[dict[str, str], BeforeValidator(_by_label), AfterValidator(_checked), Field(min_length=1)]
Sample = Literal[
    "daily", "weekly", "monthly", "frn_auctions", "frn_lives", "frn_months", "security_months", "return_months"
]


class Regression(BaseModel):
    model_config = ConfigDict(extra="forbid")

    dependent: Formulas
    regressors: Formulas
    sample: Sample = "monthly"
    changes: bool = False
    fixed_effects: Literal["year", "month"] | None = None
    lags: int = Field(default=4, ge=0, le=500)
    errors: Literal["clustered", "newey_west"] | None = None
    start: dt.date | None = None
    end: dt.date | None = None

    @property
    def is_clustered(self) -> bool:
        """A panel's securities share each date's shocks, so that is its default, unless lags are asked for."""
        is_panel = self.sample in ("frn_months", "security_months", "return_months")
        return is_panel and (self.errors == "clustered" if self.errors else "lags" not in self.model_fields_set)


@cache
def built_in() -> dict[str, Regression]:
    """Each study of richness comes twice: on the plain measure, and on the paper's credit-adjusted one."""
    written = tomllib.loads(Path(__file__).with_name("studies.toml").read_text(encoding="utf-8"))
    studies = {study: Regression(**spec) for study, spec in written.items()}
    return studies | {
        _ADJUSTED + study: spec.model_copy(
            update={"dependent": _by_label([_ADJUSTED + name for name in spec.dependent])}
        )
        for study, spec in studies.items()
        if study.startswith("richness_")
    }
