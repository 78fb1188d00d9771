"""Settings of a revenue study."""

from typing import Annotated, Literal, get_args

from pydantic import BeforeValidator, Field

from creditlab._base.settings import (
    Markup,
    Money,
    Probability,
    Rate,
    Settings,
    Share,
    Weight,
    Year,
    as_list,
)
from creditlab._ingest.options import Inputs
from creditlab._studies.study import Study

Method = Literal["calibrated", "brownian", "arima", "fat_tailed", "half_rule"]
_METHODS: list[Method] = list(get_args(Method))


class ForecastSettings(Settings):
    """The years that the estimates see."""

    first_year: Year | None = None
    """By default each region's first."""
    last_year: Year | None = None
    """By default the latest of any region. Bonds are issued at its end; later years only check."""
    breaks: Literal["restart", "keep"] = "restart"
    """After a break such as a tax reform, use only the years since; or keep it, as real growth."""
    years_ahead: int = Field(3, ge=1, le=30)
    """The length of the fan charts."""


class BondSettings(Settings):
    """The bond, and what counts as safe."""

    method: Method = "calibrated"
    """The view of future revenue that the report's answer rests on."""
    payable_share: Share = 0.4
    """The share of revenue that is free for debt service, unless `issues` gives one."""
    default_probability: Probability = 0.005
    """The highest default probability over the bond's life that counts as safe."""
    maturity: int = Field(1, ge=1, le=10)
    """1 to 10 years, unless `issues` gives the region's own."""
    coupon: Rate = Field(0.0, ge=0)
    """Paid yearly, unless `issues` gives the region's own."""
    repayment: Literal["bullet", "equal"] = "bullet"
    """The principal is due at maturity, or in equal yearly parts."""
    hidden_markup: Markup = 0.0
    """Hidden liabilities as a markup on `debt_service`: 0.5 adds half."""
    hidden_share: Weight = 0.0
    """Hidden liabilities as a yearly payment of this share of the region's latest revenue."""


class SensitivitySettings(Settings):
    """The other assumptions under which safe volumes are shown."""

    methods: list[Method] = _METHODS
    """The methods to compare with `bond.method`."""
    payable_shares: list[Share] = Field([0.2, 0.3, 0.4, 0.5], min_length=1)
    """Each is tried with each probability."""
    default_probabilities: list[Probability] = Field([0.001, 0.005, 0.01, 0.05], min_length=1)
    """These are backtested too."""


class BacktestSettings(Settings):
    """The backtest covers all of `revenue`, whatever `entities` and the years of `forecast` say."""

    methods: list[Method] = _METHODS
    """Tested a year ahead; longer bonds test `bond.method`. `arima` is slow. `[]` for none."""
    first_year: Year | None = None
    """The first year to be predicted one year ahead. By default the history's tenth."""
    years_ahead: Annotated[list[Annotated[int, Field(ge=1, le=10)]], BeforeValidator(as_list)] = (
        Field(default_factory=list)
    )
    """More horizons at which to test all of `methods`. Given `first_year`, each predicts the years
    from it on, so that their outcomes are the same."""
    history_from: Year | None = None
    """Earlier years are not used. By default the data's first."""


class RevenueStudy(Study):
    """Governments: revenue forecasts and safe bond volumes."""

    ingest_keys = ("revenue", "gdp", "issues", "debt_service", "money")

    revenue: Inputs
    """Revenue by region and year, quarter or month."""
    gdp: Inputs = Field(default_factory=list)
    """GDP by region and year, for shares of GDP."""
    issues: Inputs = Field(default_factory=list)
    """A row per region, with any of: the planned face value, coupon, maturity, payable share."""
    debt_service: Inputs = Field(default_factory=list)
    """Principal and interest already owed, by region and future year."""
    money: Money = Money()
    forecast: ForecastSettings = ForecastSettings()
    bond: BondSettings = BondSettings()
    sensitivity: SensitivitySettings = SensitivitySettings()
    backtest: BacktestSettings = BacktestSettings()
