//! BAMs and their indexes, whole and mutated, in pieces of any size and on several threads.
//!
//! The oracle counts base by base. `CASES=100 cargo test --release bam::` fuzzes for some minutes.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{Cursor, ErrorKind};
use std::ops::Range;
use std::sync::Arc;
use std::thread;

use fastrand::Rng;

use super::bam_files::{Files, LENGTH, NAMES, Read, pack};
use super::for_seeds;
use crate::formats::format::Options;
use crate::formats::region::Region;
use crate::formats::registry;
use crate::formats::scan::{Scan, Settings, Worker};
use crate::formats::source::Opener;

type Row = (String, i64, i64, usize);

/// Scans `x`, among `files`, in pieces of a random size.
fn scan(
    format: &str,
    files: Vec<(&'static str, Vec<u8>)>,
    options: &Options,
    rng: &mut Rng,
) -> Result<Vec<Row>, String> {
    let opener: Opener = Arc::new(move |path| {
        let (_, bytes) = files.iter().find(|file| file.0 == path).ok_or(ErrorKind::NotFound)?;
        Ok(Box::new(Cursor::new(bytes.clone())))
    });
    let (format, options) = (registry::named(format).unwrap(), options.clone());
    let (piece_bytes, threads) = (1 << rng.u32(..16), rng.usize(1..4));
    let scan =
        Scan::new(Settings { format, options, piece_bytes, threads }, vec!["x".into()], opener);
    let work = || -> Result<Vec<Row>, String> {
        let (mut worker, mut rows) = (Worker::default(), Vec::new());
        while scan.step(&mut worker).map_err(|error| error.to_string())?.is_some() {
            let [chrom, start, end, value] =
                [0, 1, 2, 3].map(|at| worker.table.cells(format.columns[at]));
            rows.extend((0..worker.table.rows()).map(|row| {
                let chrom = chrom.texts.runs(row..row + 1).next().unwrap().0.unwrap().to_owned();
                (chrom, start.integers[row], end.integers[row], value.numbers[row] as usize)
            }));
        }
        Ok(rows)
    };
    thread::scope(|scope| {
        let others: Vec<_> = (1..threads).map(|_| scope.spawn(work)).collect();
        let shares = [work()].into_iter().chain(others.into_iter().map(|it| it.join().unwrap()));
        let mut rows = shares.collect::<Result<Vec<_>, _>>()?.concat();
        rows.sort_unstable();
        Ok(rows)
    })
}

fn oracle(reads: &[Read], extend: Option<u32>, wanted: Option<&(usize, Range<i64>)>) -> Vec<Row> {
    let (mut depths, mut seen) = (BTreeMap::<_, usize>::new(), BTreeSet::new());
    for read in reads {
        let bases: Vec<i64> = match extend.map(i64::from) {
            None => read.aligned_bases(),
            Some(length) => {
                let start = if read.is_reverse { read.end() - length } else { read.start };
                let is_new = seen.insert((read.chromosome, start, read.is_reverse));
                (start.max(0)..(start + length).min(LENGTH)).filter(|_| is_new).collect()
            }
        };
        let is_wanted =
            |at: &i64| wanted.is_none_or(|it| it.0 == read.chromosome && it.1.contains(at));
        for at in bases.into_iter().filter(is_wanted) {
            *depths.entry((NAMES[read.chromosome], at)).or_default() += 1;
        }
    }
    let mut rows: Vec<Row> = Vec::new();
    for ((name, at), depth) in depths {
        match rows.last_mut() {
            Some(last) if (&*last.0, last.2, last.3) == (name, at, depth) => last.2 += 1,
            _ => rows.push((name.to_owned(), at, at + 1, depth)),
        }
    }
    rows
}

fn random_region(reads: &[Read], rng: &mut Rng) -> ((usize, Range<i64>), Option<Region>) {
    let read = rng.choice(reads).unwrap();
    let start = (rng.choice([read.start, read.end()]).unwrap() + rng.i64(-40..40)).max(0);
    let span = start..start + (1 << rng.u32(..18));
    let text = format!("{}:{}-{}", NAMES[read.chromosome], span.start + 1, span.end);
    ((read.chromosome, span), Region::parse(&text).ok())
}

fn random_options(rng: &mut Rng) -> Options {
    let extend = rng.bool().then(|| rng.u32(1..90));
    Options { fragments: extend.is_some(), extend, ..Options::default() }
}

fn mutate(bytes: &mut Vec<u8>, rng: &mut Rng) {
    for _ in 0..rng.usize(1..4) {
        let at = rng.usize(..=bytes.len()) >> rng.u32(..4);
        let end = (at + 4).min(bytes.len());
        let numbers = [0, 1, u32::MAX, i32::MAX as u32, 1 << 30, rng.u32(..) >> rng.u32(..32)];
        match rng.usize(..8) {
            0 => bytes.truncate(at),
            1 => drop(bytes.drain(at..end)),
            2 | 3 if at < end => bytes[at] ^= 1 << rng.u32(..8),
            _ => drop(bytes.splice(at..end, rng.choice(numbers).unwrap().to_le_bytes())),
        }
    }
}

#[test]
fn the_track_is_the_same_in_any_pieces() {
    for_seeds(200, |rng| {
        let (reads, options) = (Read::many(rng), random_options(rng));
        let files = vec![("x", Files::bam(&reads, rng).data)];
        assert_eq!(scan("bam", files, &options, rng), Ok(oracle(&reads, options.extend, None)));
    });
}

#[test]
fn a_region_is_cut_from_the_track() {
    for_seeds(300, |rng| {
        let reads = Read::many(rng);
        let (wanted, region) = random_region(&reads, rng);
        let (options, bam) = (Options { region, ..random_options(rng) }, Files::bam(&reads, rng));
        let files = vec![("x", bam.data), (bam.index_name, bam.index)];
        let expected = oracle(&reads, options.extend, Some(&wanted));
        assert_eq!(scan("bam", files, &options, rng), Ok(expected));
    });
}

#[test]
fn a_mutated_bam_gives_the_same_rows_or_an_error_in_any_pieces() {
    for_seeds(600, |rng| {
        let mut content = Files::bam(&Read::many(rng), rng).content;
        mutate(&mut content, rng);
        let options = Options { fragments: rng.bool(), ..random_options(rng) };
        let [one, other] = [(); 2].map(|()| {
            let data = pack(&content, rng.usize(30..3000)).0;
            scan("bam", vec![("x", data)], &options, rng).ok()
        });
        assert_eq!(one, other);
    });
}

/// No check can notice every change, such as that of a lone bin's number. None may invent reads.
#[test]
fn a_mutated_index_never_adds_to_a_region() {
    let area = |rows: &[Row]| rows.iter().map(|row| (row.2 - row.1) * row.3 as i64).sum::<i64>();
    for_seeds(600, |rng| {
        let reads = Read::many(rng);
        let options = Options { region: random_region(&reads, rng).1, ..Options::default() };
        let format = rng.choice(["bam", "bedgraph"]).unwrap();
        let write = if format == "bam" { Files::bam } else { Files::bedgraph };
        let Files { data, mut index, index_name, .. } = write(&reads, rng);
        let expected = scan(format, vec![("x", data.clone())], &options, rng).unwrap();
        let whole = vec![("x", data.clone()), (index_name, index.clone())];
        assert_eq!(scan(format, whole, &options, rng).unwrap(), expected);
        mutate(&mut index, rng);
        if let Ok(rows) = scan(format, vec![("x", data), (index_name, index)], &options, rng) {
            assert!(rows == expected || area(&rows) < area(&expected));
        }
    });
}
