"""Runs test/sql/*.test, and shows that the runner notices a wrong expectation."""

import pytest
from host import ROOT
from sqllogictest import run_script


@pytest.mark.parametrize("path", sorted(ROOT.glob("test/sql/**/*.test")), ids=lambda p: p.stem)
def test_script(path, tmp_path):
    run_script(path.read_text(), tmp_path)


@pytest.mark.parametrize(
    ("script", "complaint"),
    [
        ("query I\nSELECT 0.1::DOUBLE + 0.2\n----\n0.3", "0.30000000000000004"),
        ("query I\nFROM range(2)\n----\n0", "the rows were"),
        ("query I\nSELECT 1, 2\n----\n1\t2", "the columns were"),
        ("statement ok\nSELECT error('boom')", "boom"),
        ("statement error\nSELECT 1\n----\nboom", "succeeded"),
        ("statement error\nSELECT error('bang')\n----\nboom", "bang"),
        ("statement error\nSELECT error('bang')", "needs the expected message"),
        ("loop i 0 3\nquery I\nSELECT ${i} < 2\n----\ntrue\n\nendloop", "SELECT 2 < 2"),
        ("foreach a,b 1,1 1,2\nquery I\nSELECT ${a}\n----\n${b}\n\nendloop", "the rows were"),
        ("mode skip", "not a record"),
    ],
)
def test_runner_rejects(script, complaint, tmp_path):
    with pytest.raises(AssertionError, match=complaint):
        run_script(script, tmp_path)
