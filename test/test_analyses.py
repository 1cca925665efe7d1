"""cpg_islands against UCSC's rule and table, and kataegis on real tumours."""

import random

import pytest

from accuracy import cpg, kataegis
from bench.verify_cpg import ucsc_islands


@pytest.mark.parametrize("seed", range(20))
def test_cpg_islands_follow_ucscs_rule(con, seed):
    """Stretches near a density of 1/9, so that ties and each limit decide something."""
    rng = random.Random(seed)
    dna = ""
    for _ in range(300):
        words = rng.choices(
            ["A", "T", "C", "G", "CG"], [2, 2, 2, 2, rng.random() ** 2 * 2], k=rng.randrange(400)
        )
        stretch = "".join(words).replace("CG", "CA", rng.randrange(40))
        dna += stretch.lower() if rng.random() < 0.1 else stretch
    con.execute("CREATE TABLE dna AS SELECT ? AS sequence", [dna])
    for masked, bases in [
        (True, "".join(b if b.isupper() else "N" for b in dna)),
        (False, dna.upper()),
    ]:
        query = (
            f"""SELECT start, "end", cpgs FROM max_density.cpg_islands('dna', sequence, {masked})"""
        )
        expected = ucsc_islands(bases)
        assert expected
        assert sorted(con.sql(query).fetchall()) == expected


def test_cpg_islands_equal_ucscs_table(con, shared):
    assert cpg.compare(con, shared) == (26, 26, 26)


def test_kataegis_on_real_tumours(con, shared):
    in_runs, covered, _, _ = kataegis.on_pd4107a(con, shared)
    assert in_runs == covered == 674
    assert kataegis.foci_in_laml(con, shared) == 0
