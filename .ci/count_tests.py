"""Totals the tests inside the programs that `meson test` ran, from its JSON log."""
import json
import re
import sys
from pathlib import Path


def counts(output: str) -> tuple[int, int]:
    """Passed and failed, as Criterion or unittest reports them; zeros for any other program."""
    if found := re.search(r"Synthesis: Tested: \d+ \| Passing: (\d+) \| Failing: (\d+)", output):
        return int(found[1]), int(found[2])
    if found := re.search(r"^Ran (\d+) tests? in .*\n\n(.*)", output, re.MULTILINE):
        tally = {name: int(n) for name, n in re.findall(r"(\w+)=(\d+)", found[2])}
        failed = tally.get("failures", 0) + tally.get("errors", 0)
        return max(0, int(found[1]) - failed - tally.get("skipped", 0)), failed
    return 0, 0


def ran_nothing(output: str) -> bool:
    """Criterion and unittest both succeed when a filter or a misnamed suite leaves them no test."""
    return bool(re.search(r"Synthesis: Tested: 0 |^Ran 0 tests", output, re.MULTILINE))


def main(log: Path) -> int:
    total_passed = total_failed = 0
    for line in log.read_text().splitlines() if log.exists() else []:
        program = json.loads(line)
        output = re.sub(r"\x1b\[[0-9;]*m", "",
                        program.get("stdout", "") + program.get("stderr", ""))
        passed, failed = counts(output)
        if program["result"] == "OK" and ran_nothing(output):
            print(f"{program['name']} ran no test")
            failed = 1
        elif program["result"] == "OK":
            passed = passed or 1
        elif program["result"] != "SKIP":
            failed = failed or 1
        total_passed += passed
        total_failed += failed
    print(f"{total_passed} passed, {total_failed} failed")
    return 0 if total_passed > 0 and total_failed == 0 else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
