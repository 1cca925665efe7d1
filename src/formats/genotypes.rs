//! Finds the samples of a VCF record that carry an alternate allele.

use super::Result;
use super::error::excerpt;
use super::text::fields::{find_tab, unquote};
use crate::memory;

/// Indexes into ALT, counted from 0, in order and each only once.
pub type Carried = [usize];

/// Calls `found` with each such sample's index and its alleles.
///
/// `calls` are the samples' columns, in which GT is the part at `genotype_at`. `alleles` is the
/// length of ALT.
pub fn for_each_carrier(
    calls: &str,
    genotype_at: usize,
    alleles: usize,
    mut found: impl FnMut(usize, &Carried) -> Result<()>,
) -> Result<()> {
    let (bytes, mut carried) = (calls.as_bytes(), Vec::new());
    let (mut start, mut sample) = (0, 0);
    while start < bytes.len() {
        // In a large cohort nearly every call is one of these.
        let (is_reference, known_bytes) = match bytes[start..].first_chunk() {
            Some(b"0|0\t" | b"0/0\t") => (true, 3),
            Some(b"0|0:" | b"0/0:" | b"./.:") if genotype_at == 0 => (true, 4),
            _ => (false, 0),
        };
        let rest = start + known_bytes;
        let end = find_tab(&bytes[rest..]).map_or(bytes.len(), |tab| rest + tab);
        if !is_reference {
            let call = unquote(calls[start..end].trim_ascii());
            let genotype = call.as_bytes().split(|&byte| byte == b':').nth(genotype_at);
            read_genotype(genotype.unwrap_or_default(), alleles, &mut carried)?;
            if !carried.is_empty() {
                found(sample, &carried)?;
            }
        }
        (start, sample) = (end + 1, sample + 1);
    }
    Ok(())
}

fn read_genotype(genotype: &[u8], alleles: usize, carried: &mut Vec<usize>) -> Result<()> {
    carried.clear();
    for allele in genotype.split(|byte| matches!(byte, b'/' | b'|')) {
        // Since VCF 4.4 a separator may also come first.
        if matches!(allele, b"" | b"." | b"0") {
            continue;
        }
        match index_of(allele) {
            Some(number) if (1..=alleles).contains(&number) => memory::push(carried, number - 1)?,
            _ => {
                let start = String::from_utf8_lossy(&genotype[..genotype.len().min(100)]);
                let expected = format!("GT must hold numbers from 0 to {alleles}, as ALT has");
                return Err(format!("{expected}, not {}", excerpt(&start)).into());
            }
        }
    }
    carried.sort_unstable();
    carried.dedup();
    Ok(())
}

fn index_of(allele: &[u8]) -> Option<usize> {
    match allele {
        [digit @ b'0'..=b'9'] => Some(usize::from(digit - b'0')),
        _ => str::from_utf8(allele).ok()?.parse().ok(),
    }
}
