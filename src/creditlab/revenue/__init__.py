"""Government revenue: forecasts, default probability, safe bond volumes and their backtest."""

# These modules `import scipy` alone, which loads its slow parts on first use. Ingest needs none.
from creditlab.revenue._arima import Forecast, forecast
from creditlab.revenue._backtest import backtest, backtest_summary
from creditlab.revenue._bond import bond_payments, bond_risk, safe_face_value
from creditlab.revenue._diagnostics import Diagnostics, diagnostics
from creditlab.revenue._outlook import Outlook, outlook
from creditlab.revenue._structural import Growth, Risk, default_risk, growth, safe_debt

__all__ = [
    "Diagnostics",
    "Forecast",
    "Growth",
    "Outlook",
    "Risk",
    "backtest",
    "backtest_summary",
    "bond_payments",
    "bond_risk",
    "default_risk",
    "diagnostics",
    "forecast",
    "growth",
    "outlook",
    "safe_debt",
    "safe_face_value",
]
