"""One event at a time, beside the same work by hand on a deque and a Counter."""

from collections import Counter, deque
from collections.abc import Callable, Hashable, Sequence
from itertools import islice
from operator import itemgetter

import freqvec as fv
from timing import Table, in_turns

Events = list[tuple[float, Hashable]]

KEPT = 100_000


def by_hand(events: Events) -> Counter[Hashable]:
    log: deque[tuple[float, Hashable]] = deque()
    counts: Counter[Hashable] = Counter()
    for time, value in events:
        log.append((time, value))
        counts[value] += 1
    return counts


def inserted(events: Events) -> fv.FreqSlice:
    series = fv.FreqSeries()
    for time, value in events:
        series.insert(time, value)
    return series.range()


def appended(events: Events) -> fv.FreqSlice:
    vec = fv.FreqVec()
    for _, value in events:
        vec.append(value)
    return vec.slice()


def event_row(events: Events) -> list[float]:
    ways: list[Callable[[Events], object]] = [by_hand, inserted, appended]
    (hand, counts), *ours = in_turns([lambda way=way: way(events) for way in ways], 5)
    assert all(dict(part.values_with_frequency()) == counts for _, part in ours)
    return [hand * 1e9 / len(events), *(time / hand for time, _ in ours)]


def window_row(values: Sequence[str], reach: int) -> list[float]:
    """A log keeps its last KEPT events, and is asked for the mode of its last `reach`."""
    events = list(enumerate(values))
    asked = 200

    def stream() -> fv.FreqSeries:
        series = fv.FreqSeries()
        for time, value in events:
            series.insert(time, value)
            series.remove_range(None, time - KEPT)
        return series

    def stream_by_hand() -> deque[tuple[int, str]]:
        log: deque[tuple[int, str]] = deque()
        for time, value in events:
            log.append((time, value))
            if log[0][0] < time - KEPT:
                log.popleft()
        return log

    def recount(back: int) -> int:
        newest = islice(reversed(log), back, back + reach)
        return Counter(map(itemgetter(1), newest)).most_common(1)[0][1]

    (ours, series), (theirs, log) = in_turns([stream, stream_by_hand], 3)
    # Each query has a range of its own, a little further back than the last.
    backs = range(0, 7 * asked, 7)
    ranges = [(len(events) - reach - back, len(events) - back) for back in backs]
    (query, modes), (scans, counts) = in_turns(
        [lambda: [series.range(*it).mode() for it in ranges], lambda: list(map(recount, backs))], 5
    )
    assert [count for _, count in modes] == counts
    scan = scans / asked
    event = ours / len(events)
    hand = theirs / len(events)
    saved = scan - query / asked
    return [event * 1e9, hand * 1e9, query / asked * 1e9, scan * 1e9, saved / (event - hand)]


def tables(minutes: Sequence[int], values: Sequence[str]) -> list[Table]:
    numbers = {value: number for number, value in enumerate(dict.fromkeys(values))}
    columns = {"strings": values, "numbers": [numbers[value] for value in values]}
    keys = {"integer": minutes, "float": [60.0 * minute for minute in minutes]}
    rows = []
    for kind, column in columns.items():
        for key, times in keys.items():
            rows.append((f"{kind}, {key} keys", event_row(list(zip(times, column, strict=True)))))
    events: Table = {
        "id": "python-events",
        "title": f"One of {len(values)} events, in their own order, beside the same by hand",
        "headings": ["events", "by hand, ns", "insert, times as long", "append, times as long"],
        "rows": rows,
    }
    window: Table = {
        "id": "python-live",
        "title": f"A log of the last {KEPT} events, and the mode of its newest",
        "headings": [
            "range",
            "event, ns",
            "by hand, ns",
            "mode, ns",
            "Counter, ns",
            "break-even, events",
        ],
        "rows": [(str(reach), window_row(values, reach)) for reach in (100, 1000, 10_000)],
    }
    return [events, window]
