import threading
from types import SimpleNamespace

import pytest

from neac_qap.host.estimates import NodeEstimate
from neac_qap.studies import forecast


def test_a_long_set_up_does_not_count_towards_the_pace(monkeypatch):
    clock = SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    monkeypatch.setattr(forecast, "time", clock)
    monkeypatch.setattr(forecast, "nodes_of", lambda *_: NodeEstimate(1000, 500, 3000))
    watched = forecast.Forecast(None, None, threading.Event())
    for nodes in [0] * 100 + list(range(1, 31)):
        clock.now += 0.1
        watched.note(nodes)
    watched._estimator.join()
    assert watched.ahead().seconds == pytest.approx((1000 - 30) * 0.1)
