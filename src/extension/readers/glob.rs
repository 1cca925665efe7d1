//! Expands a local glob by DuckDB's rules. Its C API can open a file but not list a folder.

use std::fs;
use std::path::{Path, PathBuf};

use glob::Pattern;

pub fn is_glob(path: &str) -> bool {
    path.contains(['*', '?', '['])
}

/// The files that match `pattern` in `folder`, which is empty for the current one, sorted by name.
pub fn matches(folder: &Path, pattern: &str) -> Vec<String> {
    let parts: Vec<_> = Path::new(pattern).iter().filter_map(|part| part.to_str()).collect();
    let (mut pending, mut files) = (vec![(folder.to_owned(), &parts[..])], Vec::new());
    while let Some((path, parts)) = pending.pop() {
        match parts {
            [] if path.exists() && !path.is_dir() => {
                files.push(path.to_string_lossy().into_owned())
            }
            [] => {}
            ["**", rest @ ..] => {
                // Links are not followed, so that no file is read twice.
                let below = entries(&path).filter(|entry| !entry.is_symlink());
                pending.extend(below.map(|entry| (entry, parts)));
                if rest.is_empty() || path.as_os_str().is_empty() || path.is_dir() {
                    pending.push((path, rest));
                }
            }
            [part, rest @ ..] if is_glob(part) => {
                let pattern = compile(part);
                let is_match = |entry: &PathBuf| {
                    entry.file_name().is_some_and(|name| pattern.matches(&name.to_string_lossy()))
                };
                pending.extend(entries(&path).filter(is_match).map(|entry| (entry, rest)));
            }
            [part, rest @ ..] => pending.push((path.join(part), rest)),
        }
    }
    files.sort_unstable();
    files.dedup();
    files
}

/// A pattern in which `*` also matches `/`. One that is malformed matches nothing.
pub fn compile(pattern: &str) -> Pattern {
    let (mut plain, mut characters) = (String::new(), pattern.chars());
    while let Some(character) = characters.next() {
        match character {
            '\\' => plain.extend(characters.next().map(|next| Pattern::escape(&next.to_string()))),
            '*' if plain.ends_with('*') => {}
            _ => plain.push(character),
        }
    }
    Pattern::new(&plain).unwrap_or_default()
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let (listed, folder) = (fs::read_dir(Path::new(".").join(folder)), folder.to_owned());
    listed.into_iter().flatten().flatten().map(move |entry| folder.join(entry.file_name()))
}
