"""Which rows of a file are defaults, and whose."""

import pandas as pd
import pytest
from frame_studies import equity, firm

from creditlab._base.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def test_a_file_of_defaults_that_is_something_else():
    prices = pd.concat([firm("A").assign(name="Acme"), firm("B", 1).assign(name="Bolt")])
    events = pd.DataFrame({"ticker": ["A", "B"], "date": "2023-05-02", "event": [1, 0]})
    with pytest.raises(InputError, match="event: 1"):
        equity(prices, defaults=events)
    found = equity(prices, defaults={"file": events, "where": {"event": 1}})
    assert found["matched_defaults"]["entity"].tolist() == ["A"]
    with pytest.raises(InputError, match="'BOLT' is B"):
        equity(prices, defaults=events[:1].drop(columns="event").assign(name="BOLT"))
