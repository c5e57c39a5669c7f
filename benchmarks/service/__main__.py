"""The service on real processes, with default settings, over loopback: faults, latency and throughput.

python -m benchmarks.service [--quick] [--only PART]
"""

import argparse

from benchmarks.service import airports, jobs, month

PARTS = {
    "job-kills": jobs.chaos,
    "recovery": lambda _: jobs.recovery(),
    "job-latency": jobs.latency,
    "throughput": lambda count: jobs.throughput(count // 5),
    "lists": lambda count: jobs.listing(50 * count),
    "update-kills": lambda count: airports.chaos(10 * count),
    "update-latency": airports.latency,
    "aidx-latency": airports.latency_of_messages,
    "towing-latency": airports.latency_with_towing,
    "month-latency": month.latency,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a tenth of the jobs and updates")
    parser.add_argument("--only", choices=PARTS, action="append")
    arguments = parser.parse_args()
    print("| Measure | Result | Target |\n| --- | --- | --- |")
    for name in arguments.only or PARTS:
        for row in PARTS[name](20 if arguments.quick else 200):
            print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
