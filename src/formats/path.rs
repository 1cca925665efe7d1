//! What a path says of its file.

/// Whether only DuckDB, and not the operating system, can make sense of it.
pub fn is_remote(path: &str) -> bool {
    let is_scheme =
        |text: &str| text.chars().all(|c| c.is_ascii_alphanumeric() || "+-_".contains(c));
    path.split_once("://").is_some_and(|(scheme, _)| scheme != "file" && is_scheme(scheme))
}

fn is_web(path: &str) -> bool {
    path.starts_with("http://") || path.starts_with("https://")
}

/// Parts a URL from its query, as `https://host/x.bw` from `?signature=1`.
///
/// Outside the web a `?` is a wildcard, unless a key and `=` follow it.
pub fn split_query(path: &str) -> (&str, &str) {
    let begins_query = |&at: &usize| {
        is_web(path) || path[at..].split_once('=').is_some_and(|(key, _)| !key.contains(['/', '.']))
    };
    let mark = path.match_indices('?').map(|(at, _)| at).find(begins_query);
    path.split_at(mark.filter(|_| is_remote(path)).unwrap_or(path.len()))
}

pub fn is_glob(path: &str) -> bool {
    !is_web(path) && split_query(path).0.contains(['*', '?', '['])
}

/// In lower case, and without that of gzip: `bed` for `x.BED.gz`. Empty if there is none.
pub fn ending(path: &str) -> String {
    let (path, _) = split_query(path);
    let (_, ending) =
        without_gzip_ending(path).unwrap_or(path).rsplit_once('.').unwrap_or_default();
    ending.to_ascii_lowercase()
}

/// `None` unless the name is that of a compressed file.
pub fn without_gzip_ending(path: &str) -> Option<&str> {
    let (stem, ending) = path.rsplit_once('.')?;
    ["gz", "bgz"].iter().any(|known| known.eq_ignore_ascii_case(ending)).then_some(stem)
}
