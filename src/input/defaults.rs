//! The column that an argument stands for when a call leaves it out.

/// The column for `argument` among `names`, or else `otherwise`, or else a message that says what
/// to pass to `caller`. So `a` gives `methylated`, and `start` finds `Start`.
pub fn usual_column<'a>(
    caller: &str,
    argument: &'a str,
    names: &[String],
    otherwise: Option<&'a str>,
) -> Result<&'a str, String> {
    let usual = match argument {
        "a" => "methylated",
        "w" => "reads",
        _ => argument,
    };
    let found = names.iter().any(|name| name.eq_ignore_ascii_case(usual)).then_some(usual);
    found.or(otherwise).ok_or_else(|| {
        // The others are our own.
        let users = names.iter().filter(|name| !name.starts_with("__"));
        let columns = users.cloned().collect::<Vec<_>>().join(", ");
        let spelt = if argument == "end" { "\"end\"" } else { argument };
        format!(
            "max_density.{caller}: tbl has no column \"{usual}\". Pass {spelt} := with one of its \
             columns ({columns}), or with an expression over them.{}",
            hint(caller, argument)
        )
    })
}

/// Against the likeliest wrong choice.
fn hint(caller: &str, argument: &str) -> &'static str {
    match (caller, argument) {
        ("segments" | "domains", _) => {
            " For a file of methylation calls, search the rows of max_density.read_methylation."
        }
        (_, "pos") => " It counts from 1, so for intervals pass start + 1.",
        (_, "start") => " It counts from 0, so subtract 1 from one that counts from 1.",
        (_, "value") => " To count reads or genes, make a track with max_density.pileup.",
        _ => "",
    }
}
