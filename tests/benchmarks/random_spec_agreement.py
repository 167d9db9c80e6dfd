"""How often specs with random options give the Census program's figures, on M3 series.

python -m tests.benchmarks.random_spec_agreement [--size 400] [--seed 0] [--model automdl] [--list]
"""

import argparse
import re
import tempfile
from pathlib import Path

from sitegen.publish import plan
from tests.support import m3
from tests.support.random_specs import MODELS, drawn
from tests.support.specs import agreement

LARGE = 0.01


def compared(draw):
    with tempfile.TemporaryDirectory() as name:
        text, project = draw.write(Path(name)), plan.load(Path(name))
        assert not project.problems, (text, project.problems)
        return text, agreement(Path(name), project.entries[0])


def slips(result):
    """The notices given on reading, but for the one of a level that X-13 moves too."""
    return [text for text in result.not_honoured if "moves the level" not in text]


def size_of(result):
    """A failure of sitegen's counts as a large difference."""
    return result.difference.size if result.difference else float("inf")


def report(found):
    groups = {
        "all": found,
        "no notice on reading": [(text, each) for text, each in found if not slips(each)],
        **{name: [pair for pair in found if f"\n{name}{{" in pair[0]] for name in MODELS[:-1]},
        "automdl with seasonal or sincos": [
            pair for pair in found if re.search(r"(?s)[( ](seasonal|sincos).*automdl", pair[0])
        ],
    }
    for name, group in groups.items():
        print(f"{name}: {sum(each.agrees for _, each in group)} of {len(group)} agree")
    silent = [size_of(each) for _, each in found if not (each.agrees or slips(each) or each.doubts)]
    print(f"differ without a notice: {len(silent)}, by over 1%: {sum(s > LARGE for s in silent)}")
    agreeing = [each for _, each in found if each.agrees]
    doubted = sum(bool(each.doubts) for each in agreeing)
    noticed = sum(bool(slips(each)) for each in agreeing)
    print(f"agree, with a notice on reading: {noticed}, with one after the fit: {doubted}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=400)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--model", choices=MODELS, help="draw no other way to a model")
    parser.add_argument("--list", action="store_true", help="show each disagreement")
    options, found = parser.parse_args(), []
    for number in range(options.size):
        text, result = compared(drawn(m3.everything(), options.seed, number, options.model))
        if result.failure.startswith("the Census program"):
            continue
        found.append((text, result))
        if options.list and not result.agrees:
            said = (result.failure, *slips(result), *result.doubts)
            print(number, f"{size_of(result):.1e}", *text.split(), *said, flush=True)
    print(f"The Census program gave no answer on {options.size - len(found)} of {options.size}.")
    report(found)


if __name__ == "__main__":
    main()
