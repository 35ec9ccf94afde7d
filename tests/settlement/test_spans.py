import threading

import numpy as np
import pytest

from qse_shadow.records import SILENT, Canceled
from qse_shadow.settlement.spans import each_span

SPANS = list(np.arange(20_000, 20_012).reshape(6, 2))


def test_results_come_in_order_whichever_ends_first():
    second_done = threading.Event()

    def work(span, check):
        second_done.wait() if span[0] == 20_000 else second_done.set()
        return int(span[0])

    assert [result for _, result in each_span(work, SPANS, SILENT, "")] == list(range(20_000, 20_012, 2))


def test_canceling_stops_the_work_under_way_and_starts_no_more():
    started, threads = [], threading.active_count()

    def endless(span, check):
        started.append(span)
        while True:
            check()

    def cancel_once_started(*_):
        if started:
            raise Canceled

    with pytest.raises(Canceled):
        list(each_span(endless, SPANS, cancel_once_started, ""))
    assert len(started) <= 2 and threading.active_count() == threads
