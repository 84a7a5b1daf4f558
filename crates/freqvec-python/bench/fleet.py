"""A live window for each of many keys, beside a deque and a Counter for each."""

import gc
import os
import subprocess
import sys
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Iterator
from pathlib import Path
from random import Random
from typing import Any

import freqvec as fv
from timing import Table, in_turns, seconds

Event = tuple[int, float, Hashable]
Log = tuple[deque[tuple[float, Hashable]], Counter[Hashable]]

FLEETS = [(50_000, 5), (500, 500)]
PAGES: dict[str, list[Hashable]] = {
    "strings": [f"/page/{number}" for number in range(1000)],
    "tuples": [("GET", f"/page/{number}") for number in range(1000)],
}


class Ours:
    def __init__(self, kept: int) -> None:
        self.kept = kept
        self.recent: dict[int, fv.FreqSeries] = defaultdict(fv.FreqSeries)

    def record(self, events: Iterator[Event] | list[Event]) -> None:
        recent = self.recent
        kept = self.kept - 0.5
        for user, now, page in events:
            recent[user].insert(now, page)
            recent[user].remove_range(None, now - kept)

    def modes(self, users: list[int]) -> list[int]:
        return [self.recent[user].range().mode()[1] for user in users]


class ByHand:
    def __init__(self, kept: int) -> None:
        self.kept = kept
        self.recent: dict[int, Log] = defaultdict(lambda: (deque(), Counter()))

    def record(self, events: Iterator[Event] | list[Event]) -> None:
        recent = self.recent
        kept = self.kept - 0.5
        for user, now, page in events:
            log, counts = recent[user]
            log.append((now, page))
            counts[page] += 1
            while log[0][0] < now - kept:
                _, old = log.popleft()
                counts[old] -= 1
                if not counts[old]:
                    del counts[old]

    def modes(self, users: list[int]) -> list[int]:
        """From the counts that it keeps, which serve only the whole window."""
        return [self.recent[user][1].most_common(1)[0][1] for user in users]


def stream(keys: int, count: int, values: str, clocks: list[float]) -> Iterator[Event]:
    """Each key has a clock of its own, so that one event expires for each that arrives."""
    random = Random(sum(clocks))
    for _ in range(count):
        user = random.randrange(keys)
        clocks[user] += 1
        yield user, clocks[user], PAGES[values][int(1000 ** random.random())]


def resident_bytes() -> int:
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")


def growth(contender: str, keys: int, kept: int, values: str) -> int:
    """What the fleet adds to the memory of a new process."""
    arguments = [sys.executable, __file__, contender, str(keys), str(kept), values]
    return int(subprocess.check_output(arguments))


def fleet_row(keys: int, kept: int, values: str) -> list[float]:
    clocks = [0.0] * keys
    contenders = [Ours(kept), ByHand(kept)]
    best = [float("inf")] * 2
    for _ in range(5):
        events = list(stream(keys, keys * kept, values, clocks))
        for at, contender in enumerate(contenders):
            best[at] = min(best[at], seconds(lambda it=contender, on=events: it.record(on), 1)[0])
    users = Random(1).choices(list(contenders[0].recent), k=20_000)
    (ours, modes), (hand, counted) = in_turns(
        [lambda it=it: it.modes(users) for it in contenders], 5
    )
    assert modes == counted
    memory = growth("Ours", keys, kept, values) / growth("ByHand", keys, kept, values)
    return [best[0] * 1e9 / len(events), best[0] / best[1], memory, ours / hand]


def making_row(make: Callable[[], Any]) -> list[float]:
    count = 20_000
    # Otherwise whichever contender sets off a full collection pays for all earlier tables' objects.
    gc.collect()
    gc.freeze()
    (ours, _), (hand, _) = in_turns(
        [
            lambda: len([make() for _ in range(count)]),
            lambda: len([(deque(), Counter()) for _ in range(count)]),
        ],
        5,
    )
    gc.unfreeze()
    return [ours * 1e9 / count, ours / hand]


def tables() -> list[Table]:
    making: Table = {
        "id": "python-making",
        "title": "Making an empty collection, beside a deque and a Counter",
        "headings": ["collection", "ns", "times as long"],
        "rows": [(it.__name__, making_row(it)) for it in (fv.FreqVec, fv.FreqSeries, fv.FreqQueue)],
    }
    if not Path("/proc/self/statm").exists():
        return [making]
    fleet: Table = {
        "id": "python-fleet",
        "title": "A live window for each key, beside a deque and a Counter for each",
        "headings": [
            "fleet",
            "event, ns",
            "event, times as long",
            "memory, times as much",
            "mode, times as long",
        ],
        "rows": [
            (f"{keys:,} keys of {kept} {values}", fleet_row(keys, kept, values))
            for keys, kept in FLEETS
            for values in PAGES
        ],
    }
    return [making, fleet]


def main(contender: str, keys: str, kept: str, values: str) -> None:
    clocks = [0.0] * int(keys)
    before = resident_bytes()
    fleet = {"Ours": Ours, "ByHand": ByHand}[contender](int(kept))
    fleet.record(stream(int(keys), 3 * int(keys) * int(kept), values, clocks))
    print(resident_bytes() - before)


if __name__ == "__main__":
    main(*sys.argv[1:])
