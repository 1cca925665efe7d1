"""pip installs a working package into a fresh venv outside the checkout. `make test-wheel`."""

import os
import shutil
import venv

import pytest
from host import ROOT, run

QUERY = "SELECT start FROM max_density.motifs('dna', sequence, 'CG', 2)"
SQL = f"WITH dna AS (SELECT 'ATACGT' AS sequence) {QUERY}"
SCRIPT = "import max_density, sys; print(max_density.connect().execute(sys.argv[1]).fetchall())"


def built_wheel():
    (wheel,) = ROOT.glob("build/wheel/*.whl")
    return wheel


def last_commit():
    return f"git+{ROOT.as_uri()}@{run('git', 'rev-parse', 'HEAD').stdout.strip()}"


@pytest.mark.parametrize("source", [built_wheel, last_commit])
def test_pip_install(source, tmp_path):
    # The compiled dependencies save minutes. A copy, so that the checkout's build stays its own.
    target = shutil.copytree(os.environ.get("CARGO_TARGET_DIR", "target"), tmp_path / "target")
    venv.create(tmp_path / "it's a venv", with_pip=True)
    programs = tmp_path / "it's a venv/bin"
    pip_install = [programs / "python", "-m", "pip", "install", source()]
    run(*pip_install, cwd=tmp_path, env=os.environ | {"CARGO_TARGET_DIR": str(target)})
    shutil.rmtree(target)

    assert run(programs / "python", "-c", SCRIPT, SQL, cwd=tmp_path).stdout == "[(3,)]\n"
    command = [programs / "max-density", "-no-init", "-csv", "-c", SQL]
    assert run(*command, cwd=tmp_path).stdout == "start\n3\n"
