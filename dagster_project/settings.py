"""Settings, from the home's tsydb.toml and from TSYDB_* environment variables, which win."""

import datetime as dt
import os
import re
import tomllib
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, HttpUrl, SecretStr, ValidationError
from pydantic_settings import BaseSettings, PydanticBaseSettingsSource, SettingsConfigDict, SettingsError

from dagster_project.errors import UsageError
from dagster_project.read_options import ReadOptions
from dagster_project.regressions.spec import Regression

# What the built-in regressions can use, the CPI for TIPS, and the monthly fed funds rate for term premia.
_FRED_SERIES = (
    "DTB3 DFF VIXCLS GDP FDHBFIN DEMDEPSL STDSL MDLM RMFSL "
    "PPIACO CSUSHPINSA SP500 MICH T10YIE UMCSENT UNRATE NFCI DTWEXBGS CPIAUCNS FEDFUNDS"
)
# The freshness rules of models/raw.py, which is too slow to import for every command. A test compares them.
WatchedFeed = Literal[
    "auctions",
    "prices",
    "par_yields",
    "repo",
    "swaps",
    "cds",
    "inflation_swaps",
    "eris",
    "cpi",
    "fred",
    "fed_funds",
    "fed_curve",
    "fed_totals",
    "special_repo",
    "dtcc",
    "lending",
    "debt",
    "reference_cpi",
    "tips_terms",
    "real_par_yields",
    "futures",
    "fed_holdings",
    "buybacks",
]


class _Section(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Urls(_Section):
    treasury_direct: HttpUrl = HttpUrl("https://www.treasurydirect.gov/TA_WS")
    fedinvest: HttpUrl = HttpUrl("https://www.treasurydirect.gov/GA-FI/FedInvest")
    fiscal_data: HttpUrl = HttpUrl("https://api.fiscaldata.treasury.gov/services/api/fiscal_service")
    treasury: HttpUrl = HttpUrl("https://home.treasury.gov")
    new_york_fed: HttpUrl = HttpUrl("https://markets.newyorkfed.org/api")
    dtcc: HttpUrl = HttpUrl("https://pddata.dtcc.com/ppd/api")
    dtcc_second: HttpUrl = HttpUrl("https://kgc0418-tdw-data-0.s3.amazonaws.com/cftc/eod")
    eris: HttpUrl = HttpUrl("https://files.erisfutures.com/ftp")
    fred: HttpUrl = HttpUrl("https://fred.stlouisfed.org")
    federal_reserve: HttpUrl = HttpUrl("https://www.federalreserve.gov")


class Feeds(_Section):
    auctions: bool = True
    prices: bool = True
    par_yields: bool = True
    repo: bool = True
    lending: bool = True
    dtcc: bool = True
    eris: bool = False  # its terms of use are unknown
    fred: bool = True
    fed_curve: bool = True
    debt: bool = True
    tips: bool = True
    real_par_yields: bool = True
    buybacks: bool = True
    fed_holdings: bool = True


class Http(_Section):
    interval_seconds: float = Field(default=1, ge=0)
    timeout_seconds: float = Field(default=60, gt=0)
    attempts: int = Field(default=4, ge=1, le=20)
    backoff_seconds: float = Field(default=2, ge=0)
    user_agent: str | None = Field(default=None, pattern=r"^[!-~]([ -~]*[!-~])?$")
    ca_file: Path | None = None


class FloaterPair(_Section):
    """A user's own floater with quarterly payments, and a semiannual bond of the same issuer and maturity."""

    floater: Annotated[str, AfterValidator(str.upper)]
    fixed: Annotated[str, AfterValidator(str.upper)]
    index: Literal["bill", "sofr", "libor_3m"]
    spread_bp: float
    coupon_pct: float = Field(ge=0, le=25)
    maturity_date: dt.date


class Methods(BaseModel):
    """The numbers that results depend on. The published file records them."""

    recovery_pct: float = Field(default=40.0, ge=0, lt=100)
    fed_funds_spread_bp: float | None = Field(default=None, ge=-100, le=100)
    stale_quote_days: int = Field(default=30, ge=0, le=90)

    rate_volatility_pct: float = Field(default=50, gt=0, le=200)
    hull_white_volatility_pct: float = Field(default=1.4, ge=0, le=10)
    hull_white_reversion: float = Field(default=0.1, gt=0, le=5)
    exchange_fee_bp: float = Field(default=2.5, ge=0)
    reconstitution_cap_pct: float | None = Field(default=None, ge=0)


class Settings(BaseSettings, Methods):
    model_config = SettingsConfigDict(env_prefix="TSYDB_", env_nested_delimiter="__", extra="forbid")

    market_closures: Annotated[list[dt.date], AfterValidator(lambda days: sorted(set(days)))] = []
    floater_pairs: list[FloaterPair] = []
    regressions: dict[str, Regression] = {}

    offline: bool = False
    feeds: Feeds = Feeds()
    urls: Urls = Urls()
    http: Http = Http()
    fred_series: list[Annotated[str, Field(pattern=r"^[A-Za-z0-9_]+$")]] = _FRED_SERIES.split()

    inbox: dict[str, ReadOptions] = {}  # by folder
    inbox_settle_seconds: float = Field(default=30, ge=0)
    schedule: str = "15 8 * * 1-5"
    skip_closed_days: bool = True
    dagster_runs_kept: int = Field(default=30, ge=0)
    retired_feeds: list[WatchedFeed] = []
    webhook_url: SecretStr | None = None
    sync_url: SecretStr | None = None
    sync_schema: str = "public"
    memory_limit_gb: float = Field(default=1, ge=0.5)
    dask_scheduler: str | None = None
    lock_wait_seconds: float = Field(default=600, ge=0)

    def other_issuers(self) -> list[str]:
        """CUSIPs that have prices here but are no Treasury debt."""
        return [cusip for pair in self.floater_pairs for cusip in (pair.floater, pair.fixed)]

    def methods(self) -> dict[str, object]:
        given = {name: value for name in Methods.model_fields if (value := getattr(self, name)) is not None}
        if self.market_closures:
            given["market_closures"] = ", ".join(map(str, self.market_closures))
        is_fixed = str(self.fed_funds_spread_bp is not None).lower()
        return {"fed_funds_spread_is_fixed": is_fixed} | given

    @classmethod
    def settings_customise_sources(
        cls,
        settings_cls: type[BaseSettings],
        init_settings: PydanticBaseSettingsSource,
        env_settings: PydanticBaseSettingsSource,
        dotenv_settings: PydanticBaseSettingsSource,
        file_secret_settings: PydanticBaseSettingsSource,
    ) -> tuple[PydanticBaseSettingsSource, ...]:
        return env_settings, init_settings


def describe(error: ValidationError) -> str:
    """What is wrong and where, without the value, which may be a secret."""
    problems = (
        (
            ".".join(map(str, problem["loc"])),
            "not a known name" if problem["type"] == "extra_forbidden" else problem["msg"],
        )
        for problem in error.errors()
    )
    return "; ".join(f"{name}: {message}" for name, message in problems)


def read_settings(path: Path) -> Settings:
    try:
        written = tomllib.loads(path.read_text(encoding="utf-8-sig")) if path.exists() else {}
        if private := [name for name in written if name.startswith("_")]:
            raise UsageError(f"wrong setting in {path}: {private[0]}: not a known name")
        return Settings(**written)
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise UsageError(f"{path} is not valid TOML in UTF-8: {error}") from error
    except SettingsError as error:
        raise UsageError(f"wrong TSYDB_ variable: {error}") from error
    except ValidationError as error:
        raise UsageError(f"wrong setting in {path} or a TSYDB_ variable: {describe(error)}") from error


def salvage(path: Path, name: str) -> str | None:
    """One text setting, even if the others are wrong or the file is no valid TOML."""
    given = (value for variable, value in os.environ.items() if variable.upper() == f"TSYDB_{name.upper()}")
    with suppress(StopIteration):
        return next(given)
    with suppress(OSError):
        content = path.read_bytes()
        text = content.decode(
            "utf-16" if content.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig", "replace"
        )
        if found := re.search(rf"""^\s*["']?{name}["']?\s*=\s*["']*([^"'\r\n]+)""", text, re.MULTILINE):
            return found[1].strip()
    return None


def unknown_variables() -> list[str]:
    """A warning for each, since a mistyped name would leave the default in force."""
    known = [f"TSYDB_{name.upper()}" for name in (*Settings.model_fields, "home", "reference_data")]
    sections = tuple(
        f"TSYDB_{name.upper()}__"
        for name, field in Settings.model_fields.items()
        if isinstance(field.default, BaseModel | dict)
    )
    warnings = []
    for given in sorted(os.environ):
        name = given.upper()
        if name.startswith("TSYDB_") and name not in known and not name.startswith((*sections, "TSYDB_TEST_")):
            nested = [
                f"{section}{name[len(section) - 1 :]}" for section in sections if name.startswith(section[:-1])
            ]
            close = nested or get_close_matches(name, known, n=1, cutoff=0.75)
            hint = f" Did you mean {close[0]}?" if close else ""
            warnings.append(f"the variable {given} is no setting, and has no effect.{hint}")
    return warnings
