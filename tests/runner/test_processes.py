import json
import subprocess
import sys

import pytest

# In a new process, since one with threads, such as this one, is never forked.
SCRIPT = """
import json, os
from verify.core.claim import Check, Claim
from verify.core.evidence import Evidence, Kind, Verdict
from verify.running.runner import run_claims

class Draws(Check):
    def run(self, context):
        if context.claim == "4" and context.jobs > 1:
            os._exit(9)
        details = {"draw": context.stream("").generator().random(), "process": os.getpid()}
        yield Evidence(Kind.NUMERIC, Verdict.AGREES, "", details=details)

claims = [Claim(str(number), "", (Draws(),)) for number in range(12)]
print(json.dumps([run_claims(claims, jobs=jobs).to_json()["claims"] for jobs in (1, 2)]))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="claims run in one process elsewhere")
def test_processes_give_the_same_results_and_one_may_die():
    alone, shared = json.loads(subprocess.check_output([sys.executable, "-c", SCRIPT]))
    assert "status 9" in shared.pop(4)["errors"][0]["message"]
    del alone[4]
    first, second = ([claim["evidence"][0] for claim in claims] for claims in (alone, shared))
    assert [item["draw"] for item in first] == [item["draw"] for item in second]
    assert len({item["process"] for item in second}) > 1


BROKEN = """
from numerics.errors import BrokenModel
from verify.running.processes import in_processes

def work(number):
    raise BrokenModel("line 3 failed")

try:
    list(in_processes(work, 4, 2, str))
except BrokenModel as fault:
    print(fault)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="claims run in one process elsewhere")
def test_a_broken_model_in_a_process_ends_the_run():
    assert subprocess.check_output([sys.executable, "-c", BROKEN]) == b"line 3 failed\n"
