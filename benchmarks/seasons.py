"""Time and memory to read one day from a season's SSIM file: `python -m benchmarks.seasons`.

Each figure is a whole `gateplan convert` in a new process. The same day from a file of one week is the peer.
"""

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

SEASON_STARTS, WEEKS = date(2026, 3, 30), 30
HUB = "XHA"


def legs(flights: int, weeks: range, hub_share: float) -> Iterator[str]:
    """A record for each week of each daily flight. Half of the arrivals name their onward flight."""
    chance = random.Random(0)
    for pair in range(flights // 2):
        airline, number = f"X{'ABCD'[pair % 4]}", pair // 4 * 2 + 1
        base = HUB if chance.random() < hub_share else "XHB"
        away, aircraft = f"Q{chance.choice('ABCDE')}{chance.choice('ABCDE')}", chance.choice(["320", "738", "789"])
        leaves, stays = chance.randrange(0, 1440, 5), chance.choice([45, 60, 90, 150, 540])
        onward = f"{airline} {number + 1:4}" if pair % 2 else ""
        for flight, origin, destination, start, link in (
            (number, away, base, leaves, onward),
            (number + 1, base, away, leaves + 120 + stays, ""),
        ):
            off, on = (f"{minute // 60 % 24:02}{minute % 60:02}" for minute in (start, start + 120))
            for week in weeks:
                monday = SEASON_STARTS + timedelta(weeks=week)
                period = f"{monday:%d%b%y}{monday + timedelta(days=6):%d%b%y}".upper()
                line = f"3 {airline} {flight:4}{week + 1:02}01J{period}1234567 {origin}{off}{off}+0000  "
                yield f"{line}{destination}{on}{on}+0000  {aircraft}".ljust(137) + f"{link:35}Y180"


def write_season(path: Path, flights: int, weeks: range, hub_share: float) -> int:
    """Gives the number of records."""
    records = ["1AIRLINE STANDARD SCHEDULE DATA SET", "2UXA", *legs(flights, weeks, hub_share), "5 XA"]
    with path.open("w") as file:
        file.writelines(f"{record:194}{number:06}\n" for number, record in enumerate(records, 1))
    return len(records)


def convert(season: Path, gates: Path) -> tuple[int, float, float, float]:
    """Turns, seconds, processor seconds and peak megabytes."""
    period = ["--airport", HUB, "--date", "2026-06-10"]
    command = [sys.executable, "-m", "gateplan_service.cli", "convert", str(season), "--gates", str(gates), *period]
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout
        printed = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"This failed: {' '.join(command)}")
    seconds = time.perf_counter() - started
    return len(json.loads(printed)["turns"]), seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=200_000)
    flights = -(-parser.parse_args().records // (2 * WEEKS)) * 2
    print(
        "| File | Records | MB | Turns | Seconds | CPU s | Peak MB |\n| --- | ---: | ---: | ---: | ---: | ---: | ---: |"
    )
    with tempfile.TemporaryDirectory() as folder:
        season, gates = Path(folder, "season.ssim"), Path(folder, "gates.json")
        gates.write_text(json.dumps([{"id": f"G{number}", "size": "E"} for number in range(200)]))
        for name, weeks, hub_share in (
            ("One week, a fifth of it at the airport", range(10, 11), 0.2),
            ("A season, a fifth of it at the airport", range(WEEKS), 0.2),
            ("A season, all of it at the airport", range(WEEKS), 1.0),
        ):
            records = write_season(season, flights, weeks, hub_share)
            turns, seconds, cpu, peak = convert(season, gates)
            size = season.stat().st_size / 1e6
            print(f"| {name} | {records:,} | {size:.0f} | {turns:,} | {seconds:.2f} | {cpu:.2f} | {peak:.0f} |")


if __name__ == "__main__":
    main()
