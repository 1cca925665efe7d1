"""`call_peaks` on the shapes that real tracks have."""

import duckdb
import numpy as np
import pytest

from accuracy import ctcf, labels
from accuracy.macs import Peak
from accuracy.ours import call_peaks
from accuracy.random_reads import create_track, scatter, sites, touching, with_peaks
from calling import BASES, assert_finds, call, chip, noise, spans

CONTROLLED = "'chip', control := 'input'"


def test_a_sparse_track(con):
    chip(con, depth=0.02, bases=10_000_000)
    assert_finds(spans(con), sites(10_000_000))


def test_a_track_without_a_background_is_refused_and_sparse_noise_is_not(con):
    rng = np.random.default_rng(0)
    piles = [scatter(rng, 15, *site[:2]) for site in sites(10_000_000)]
    create_track(con, "chip", chr1=np.concatenate(piles))
    with pytest.raises(duckdb.Error, match="almost none between them"):
        call(con)
    noise(con, depth=0.005, bases=10_000_000)
    assert call(con, "'input'") == call(con, f"'{in_bins(con, 'input', 50)}'") == []


def test_counts_per_million(con):
    chip(con), noise(con)
    counted = spans(con, CONTROLLED)
    con.execute("UPDATE chip SET value = round(value / 37.3, 5)::FLOAT")
    con.execute("UPDATE input SET value = round(value / 11.9, 5)::FLOAT")
    scaled = spans(con, CONTROLLED)
    assert [peak[:2] for peak in scaled] == [peak[:2] for peak in counted]
    assert_finds(scaled)


def in_bins(con, table, width):
    con.execute(f"""CREATE OR REPLACE TABLE {table} AS
        SELECT chrom, bin * {width} AS start, (bin + 1) * {width} AS "end",
            sum(value) / {width} AS value
        FROM (SELECT chrom, unnest(range(start, "end")) // {width} AS bin, value FROM {table})
        GROUP BY chrom, bin""")
    return table


def test_bins_of_50_bases(con):
    in_bins(con, chip(con), 50)
    in_bins(con, noise(con), 50)
    assert_finds(spans(con, CONTROLLED))
    assert call(con, "'input'") == []


@pytest.mark.parametrize("depth", [0.2, 20])
def test_a_control_ten_times_shallower_or_deeper(con, depth):
    chip(con), noise(con, depth=depth)
    assert_finds(spans(con, CONTROLLED))


def test_a_control_that_lacks_a_chromosome(con):
    chip(con, chroms=("chr1", "chr2")), noise(con, chroms=["1"])
    assert_finds(spans(con, CONTROLLED, "chr1"))
    assert_finds(spans(con, CONTROLLED, "chr2"))


def test_5000_contigs(con):
    chip(con, "whole", depth=1, bases=20_000_000)
    con.execute("""CREATE TABLE chip AS SELECT 'contig' || start // 4000 AS chrom,
        start % 4000 AS start, least(start % 4000 + "end" - whole.start, 4000) AS "end", value
        FROM (SELECT * REPLACE (start + 1000 AS start, "end" + 1000 AS "end") FROM whole) whole""")
    place = "chrom[7:]::INT * 4000 - 1000"
    peaks = [Peak(*row) for row in call(con, "'chip'", f'{place} + start, {place} + "end"')]
    assert_finds(peaks, spans(con, "'whole'"), share=0.9)
    assert_finds(peaks, sites(20_000_000), share=0.6)


@pytest.mark.parametrize("depth", [5, 1000])
def test_a_virus_of_30_kb(con, depth):
    rng = np.random.default_rng(0)
    background = scatter(rng, depth, 0, 30_000)
    assert call(con, f"'{create_track(con, 'chip', chr1=background)}'") == []
    site = scatter(rng, 10 * depth, 12_000, 12_400)
    create_track(con, "chip", chr1=np.concatenate([background, site]))
    assert_finds(spans(con), [Peak(12_000, 12_400)])


@pytest.mark.parametrize("depth", [0.5, 5])
def test_broad_domains_come_whole(con, depth):
    rng = np.random.default_rng(0)
    domains = [Peak(start, start + 60_000) for start in range(100_000, 3_000_000, 400_000)]
    inside = [scatter(rng, 3 * depth, *domain[:2]) for domain in domains]
    create_track(con, "chip", chr1=np.concatenate([scatter(rng, depth, 0, 3_000_000), *inside]))
    peaks = spans(con, "'chip', broad := true")
    assert touching(peaks, domains) == len(peaks) <= len(domains) + 1
    for edge in (0, 1):
        assert all(min(abs(p[edge] - d[edge]) for p in peaks) < 3000 for d in domains)


def test_an_amplified_stretch_is_no_peak(con):
    rng, gain = np.random.default_rng(0), (290_000, 410_000)
    for name, rest in (("chip", with_peaks(rng, 5, BASES)), ("input", scatter(rng, 5, 0, BASES))):
        create_track(con, name, chr1=np.concatenate([rest, scatter(rng, 25, *gain)]))
    assert_finds(spans(con, CONTROLLED), share=0.6)


def test_the_synthetic_bams(con):
    peaks = call(con, "'build/synthetic/chip.bam', 'build/synthetic/input.bam'", "chrom, summit")
    planted = [7_100, 21_500, 35_000, 52_150, 8_900, 27_000]
    assert [summit for _, summit in peaks] == pytest.approx(planted, abs=50)


def test_ctcf_lies_on_its_motif(con, shared):
    truth = shared / "truth/peaks"
    peaks = ctcf.from_tracks(con, ctcf.EXTENDED, *ctcf.files(truth, "reads"))
    score = ctcf.score(con, truth, peaks)
    assert score.hold_a_motif >= 318
    assert score.summits_near_one >= 223


@pytest.mark.parametrize(("mark", "most"), [("H3K4me3", 11), ("H3K36me3", 5)])
def test_labelled_histone_marks(con, shared, mark, most):
    wrong = 0
    for name, (samples, broad) in labels.SETS.items():
        for tbl, control, known in samples(con, shared / "truth/peaks") if mark in name else ():
            peaks = call_peaks(con, tbl, control, broad=broad)
            wrong += sum(label.is_wrong(peaks) for label in known)
    assert wrong <= most


def test_one_input_against_another(con, shared):
    first, second = (shared / f"truth/peaks/null/rat_input_{run}.bam" for run in (1, 2))
    assert len(call_peaks(con, first, second)) <= 3
    assert len(call_peaks(con, second, first)) <= 3
