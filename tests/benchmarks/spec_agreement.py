"""How far the adjusted series of spec files lie from the Census program's.

python -m tests.benchmarks.spec_agreement FOLDER
"""

import sys
from pathlib import Path

from sitegen.publish import plan
from tests.support import census
from tests.support.specs import largest_gap


def main(folder):
    project = plan.load(folder)
    print(f"{'spec':28}{'method':11}{'notices':9}largest relative difference")
    for entry in (entry for entry in project.entries if entry.spec_files):
        try:
            gap = f"{largest_gap(folder, entry):.1e}"
        except (census.CensusError, census.CensusTimeout) as error:
            gap = f"the Census program: {error}"
        settings = entry.settings
        print(f"{entry.series.file:28}{settings.methods[0]:11}{len(settings.notices):<9}{gap}")
    for problem in project.problems:
        print(problem)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
