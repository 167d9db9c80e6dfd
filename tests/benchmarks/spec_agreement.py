"""How far the adjusted series of spec files lie from the Census program's, folder by folder.

python -m tests.benchmarks.spec_agreement FOLDER...
"""

import sys
from pathlib import Path

from sitegen.cli.agreement import compare_specs
from sitegen.publish import plan
from sitegen.publish.agreement.census_program import CensusProgram
from tests.support import census


def main(folders):
    program, found = CensusProgram.named(census.program(), 60), []
    for folder in folders:
        print(f"\n{folder}")
        project = plan.load(folder)
        found += compare_specs(project, program, quiet=False)
        for problem in project.problems:
            print(problem)
    silent = [each.file for each in found if not (each.agrees or each.not_honoured or each.doubts)]
    print(f"\nIn all, {sum(each.agrees for each in found)} of {len(found)} agree.")
    print(f"Without agreement or a notice: {', '.join(silent) or 'none'}")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(map(Path, sys.argv[1:]))
