//! The column that an argument stands for when a call leaves it out.

/// The column for `argument` among `names`, or else `otherwise`, or else a message that says what
/// to pass. So `a` gives `methylated`, and `start` finds `Start`.
pub fn usual_column<'a>(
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
        let (spelt, hint) = match argument {
            "start" => (argument, " It counts from 0, so subtract 1 from one that counts from 1."),
            "end" => ("\"end\"", ""),
            "value" => {
                (argument, " To count reads or genes, make a track with max_density.pileup.")
            }
            _ => (argument, ""),
        };
        format!(
            "tbl has no column \"{usual}\". Pass {spelt} := with one of its columns ({columns}), \
             or with an expression over them.{hint}"
        )
    })
}
