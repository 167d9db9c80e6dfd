"""X-11's sliding-spans percentages against the Census program's, on the series long enough."""

import argparse

import sitegen
from tests.support import m3
from tests.support.projects import EXAMPLES
from tests.support.spans import counts


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sample", type=int, default=400)
    sample = [*m3.sample(parser.parse_args().sample, seed=2), *sitegen.read(EXAMPLES)]
    pairs = {series.id: counts(series) for series in sample if len(series) >= 8 * series.frequency}
    different = {name: pair for name, pair in pairs.items() if pair[0] != pair[1]}
    with_spans = sum(theirs is not None for _, theirs in pairs.values())
    print(f"{len(pairs) - len(different)} of {len(pairs)} agree; X-13 gave spans for {with_spans}")
    for name, (ours, theirs) in different.items():
        print(name, ours, theirs)


if __name__ == "__main__":
    main()
