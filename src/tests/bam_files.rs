//! Writes random reads as a BAM or a bedGraph, with an index, straight from the specifications.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::readers::bgzip_block;

pub const NAMES: [&str; 3] = ["chr1", "chr2", "chr3"];
pub const LENGTH: i64 = 1 << 21;
const MATCH: u32 = 0;
const INTRON: u32 = 3;

pub struct Read {
    pub chromosome: usize,
    pub start: i64,
    pub is_reverse: bool,
    /// Each operation's length and kind.
    cigar: Vec<(u32, u32)>,
}

impl Read {
    /// Sorted, and often on top of one another.
    pub fn many(rng: &mut Rng) -> Vec<Self> {
        let mut reads: Vec<_> = (0..rng.usize(1..120)).map(|_| Self::random(rng)).collect();
        reads.sort_by_key(|read| (read.chromosome, read.start));
        reads
    }

    fn random(rng: &mut Rng) -> Self {
        let mut cigar = vec![(rng.u32(1..20), MATCH)];
        for _ in 0..rng.usize(..4) {
            let kind = rng.u32(..9);
            cigar.push((rng.u32(..if kind == INTRON { 300_000 } else { 20 }), kind));
        }
        let start = rng.i64(0..1 << 20) >> rng.u32(..20);
        Self { chromosome: rng.usize(..NAMES.len()), start, is_reverse: rng.bool(), cigar }
    }

    fn steps(&self) -> impl Iterator<Item = (i64, bool)> {
        let steps = self.cigar.iter().filter(|(_, kind)| [0, 2, 3, 7, 8].contains(kind));
        steps.map(|&(length, kind)| (length.into(), [0, 7, 8].contains(&kind)))
    }

    pub fn end(&self) -> i64 {
        self.start + self.steps().map(|(length, _)| length).sum::<i64>()
    }

    pub fn aligned_bases(&self) -> Vec<i64> {
        let (mut at, mut bases) = (self.start, Vec::new());
        for (length, is_aligned) in self.steps() {
            bases.extend(at..at + if is_aligned { length } else { 0 });
            at += length;
        }
        bases
    }

    /// Now and then the CIGAR goes into the CG tag, after another tag.
    fn record(&self, rng: &mut Rng) -> Vec<u8> {
        let mut cigar: Vec<u32> =
            self.cigar.iter().map(|(length, kind)| length << 4 | kind).collect();
        let mut tags = b"XZZtext\0".to_vec();
        if rng.usize(..4) == 0 {
            tags.extend([&b"CGBI"[..], &words(&[cigar.len() as u32]), &words(&cigar)].concat());
            cigar = vec![4, ((self.end() - self.start) as u32) << 4 | INTRON];
        }
        let flags_and_operations = u32::from(self.is_reverse) << 20 | cigar.len() as u32;
        let place = [self.chromosome as u32, self.start as u32];
        let fixed = [place[0], place[1], 2, flags_and_operations, 0, u32::MAX, u32::MAX, 0];
        let body = [words(&fixed), b"r\0".to_vec(), words(&cigar), tags].concat();
        [words(&[body.len() as u32]), body].concat()
    }
}

fn words(numbers: &[u32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

/// Also returns where each block begins.
pub fn pack(content: &[u8], block_bytes: usize) -> (Vec<u8>, Vec<u64>) {
    let (mut data, mut starts) = (Vec::new(), Vec::new());
    for text in content.chunks(block_bytes).chain([&[][..]]) {
        starts.push(data.len() as u64);
        data.extend(bgzip_block(text));
    }
    (data, starts)
}

pub struct Files {
    pub content: Vec<u8>,
    pub data: Vec<u8>,
    pub index: Vec<u8>,
    pub index_name: &'static str,
}

impl Files {
    pub fn bam(reads: &[Read], rng: &mut Rng) -> Self {
        let mut header = [&b"BAM\x01"[..], &words(&[4]), b"@CO\n", &words(&[3])].concat();
        for name in NAMES {
            header
                .extend([&words(&[5]), name.as_bytes(), b"\0", &words(&[LENGTH as u32])].concat());
        }
        let records = reads.iter().map(|read| read.record(rng)).collect();
        let index = match rng.bool() {
            true => ("x.bai", b"BAI\x01".to_vec(), vec![3]),
            false => ("x.csi", b"CSI\x01".to_vec(), vec![14, 5, 0, 3]),
        };
        Self::new(header, reads, records, (index.0, [index.1, words(&index.2)].concat()), rng)
    }

    /// The lines are long, so that there is more to the file than its head.
    pub fn bedgraph(reads: &[Read], rng: &mut Rng) -> Self {
        let line = |read: &Read| {
            let (name, comment) = (NAMES[read.chromosome], "-".repeat(2000));
            format!("#{comment}\n{name}\t{}\t{}\t1\n", read.start, read.end()).into_bytes()
        };
        let settings = words(&[3, 0x10000, 1, 2, 3, b'#'.into(), 0, 15]);
        let index = [&b"TBI\x01"[..], &settings, b"chr1\0chr2\0chr3\0"].concat();
        Self::new(Vec::new(), reads, reads.iter().map(line).collect(), ("x.tbi", index), rng)
    }

    fn new(
        mut content: Vec<u8>,
        reads: &[Read],
        records: Vec<Vec<u8>>,
        (index_name, mut index): (&'static str, Vec<u8>),
        rng: &mut Rng,
    ) -> Self {
        let mut bounds = vec![content.len()];
        for record in records {
            content.extend(record);
            bounds.push(content.len());
        }
        let block_bytes = (content.len() / rng.usize(1..20)).clamp(1, 60_000);
        let (data, starts) = pack(&content, block_bytes);
        let offset = |at: usize| starts[at / block_bytes] << 16 | (at % block_bytes) as u64;
        for chromosome in 0..NAMES.len() {
            let parts = bounds.windows(2).map(|pair| [offset(pair[0]), offset(pair[1])]);
            let own = reads.iter().zip(parts).filter(|(read, _)| read.chromosome == chromosome);
            index.extend(bins(&own.collect::<Vec<_>>(), index_name == "x.csi"));
        }
        Self { content, data, index, index_name }
    }
}

fn bins(reads: &[(&Read, [u64; 2])], is_csi: bool) -> Vec<u8> {
    let floor = |at: i64| reads.iter().find(|(read, _)| read.end() > at).map_or(0, |it| it.1[0]);
    let mut bins = BTreeMap::<_, Vec<u64>>::new();
    for (read, part) in reads {
        let levels = [(14, 4681), (17, 585), (20, 73), (23, 9)];
        let holds = |&(shift, _): &(i64, i64)| read.start >> shift == (read.end() - 1) >> shift;
        let (shift, first_bin) = levels.into_iter().find(holds).unwrap();
        let place = read.start >> shift;
        bins.entry((first_bin + place, place << shift)).or_default().extend(part);
    }
    let mut bytes = words(&[bins.len() as u32]);
    for ((bin, start), offsets) in bins {
        bytes.extend(words(&[bin as u32]));
        bytes.extend(floor(start).to_le_bytes().iter().filter(|_| is_csi));
        bytes.extend(words(&[offsets.len() as u32 / 2]));
        bytes.extend(offsets.iter().flat_map(|offset| offset.to_le_bytes()));
    }
    if !is_csi {
        let windows = reads.iter().map(|(read, _)| 1 + ((read.end() - 1) >> 14)).max().unwrap_or(0);
        bytes.extend(words(&[windows as u32]));
        bytes.extend((0..windows).flat_map(|window| floor(window << 14).to_le_bytes()));
    }
    bytes
}
