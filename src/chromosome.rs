//! When two names stand for one chromosome: they do if they have the same [`key`].
//!
//! `chr7`, `7` and RefSeq's `NC_000007.14` all have the key `7`.

/// RefSeq numbers a genome's chromosomes in a row: the autosomes, then X and Y.
struct Genome {
    first_accession: usize,
    autosomes: usize,
    mitochondrion: usize,
}

const HUMAN: Genome = Genome { first_accession: 1, autosomes: 22, mitochondrion: 12_920 };
const MOUSE: Genome = Genome { first_accession: 67, autosomes: 19, mitochondrion: 5_089 };

const AUTOSOMES: [&str; HUMAN.autosomes] = [
    "1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11", "12", "13", "14", "15", "16", "17",
    "18", "19", "20", "21", "22",
];

/// The name as `max_density.chrom` spells it, or the chromosome that a RefSeq accession is.
pub fn key(name: &str) -> &str {
    let bare = without_prefix(name);
    let is = |spelling: &str| bare.eq_ignore_ascii_case(spelling);
    match bare.len() {
        1 if is("X") => "X",
        1 if is("Y") => "Y",
        1 | 2 if is("M") || is("MT") => "MT",
        _ => of_accession(bare).unwrap_or(bare),
    }
}

/// `chromosome_1` has no such prefix.
fn without_prefix(name: &str) -> &str {
    let begins =
        |with: &str| name.get(..with.len()).is_some_and(|it| it.eq_ignore_ascii_case(with));
    if name.len() > 3 && begins("chr") && !begins("chrom") { &name[3..] } else { name }
}

fn of_accession(name: &str) -> Option<&'static str> {
    let versioned = name.strip_prefix("NC_")?;
    let (digits, version) = versioned.split_once('.').unwrap_or((versioned, "1"));
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|it| it.is_ascii_digit());
    if digits.len() != 6 || !is_number(digits) || !is_number(version) {
        return None;
    }
    let accession = digits.parse().ok()?;
    [HUMAN, MOUSE].iter().find_map(|genome| genome.chromosome(accession))
}

impl Genome {
    fn chromosome(&self, accession: usize) -> Option<&'static str> {
        if accession == self.mitochondrion {
            return Some("MT");
        }
        let mut names = AUTOSOMES[..self.autosomes].iter().chain(&["X", "Y"]);
        names.nth(accession.checked_sub(self.first_accession)?).copied()
    }
}
