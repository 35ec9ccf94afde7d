"""Works on two spans of days at once. NumPy and DuckDB let go of the interpreter, so a second core pays."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from typing import TypeVar

from qse_shadow.market.clock import Ints, to_date
from qse_shadow.records import Canceled, Progress

Result = TypeVar("Result")
CancelCheck = Callable[[], None]  # the work calls it often, and it raises Canceled once the result is not wanted

_AT_ONCE = 2  # more would add memory, and mostly wait for the interpreter
_REPORT_SECONDS = 0.05


def each_span(
    work: Callable[[Ints, CancelCheck], Result], spans: Sequence[Ints], progress: Progress, doing: str
) -> Iterator[tuple[Ints, Result]]:
    """In order. `progress` is called only on the caller's thread."""
    done, total, stop = 0, sum(map(len, spans)), threading.Event()

    def report(span: Ints) -> None:
        progress(done, total, f"{doing} from {to_date(span[0])}")

    def check() -> None:
        if stop.is_set():
            raise Canceled

    if len(spans) < 2:
        yield from ((span, work(span, partial(report, span))) for span in spans)
        return
    with ThreadPoolExecutor(_AT_ONCE) as pool:
        try:
            for span, future in [(span, pool.submit(work, span, check)) for span in spans]:
                report(span)
                while wait([future], _REPORT_SECONDS).not_done:
                    report(span)
                yield span, future.result()
                done += len(span)
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            stop.set()
