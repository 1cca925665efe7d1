//! Expands globs. DuckDB's C API can open a file but not list a folder, so this is local only.

use std::io::{self, ErrorKind};
use std::{env, fs};

use super::cannot_read;
use super::file_system::FileSystem;

pub const NO_PATH: &str = "max_density: the path must be a string or a list of strings, not NULL";

/// Every file that the patterns name. A pattern that matches nothing is an error.
pub fn all_files(file_system: &FileSystem, patterns: &[String]) -> Result<Vec<String>, String> {
    if patterns.is_empty() {
        return Err("max_density: the list of paths needs at least one file".into());
    }
    let mut files = Vec::new();
    for pattern in patterns {
        files.extend(expand(file_system, pattern).map_err(|cause| cannot_read(pattern, cause))?);
    }
    Ok(files)
}

/// The files that can be read here as well as by `read_csv`. That leaves out pipes, whose bytes
/// come only once, and what we cannot open, which `read_csv` either finds or reports by itself.
pub fn rereadable_files(file_system: &FileSystem, patterns: &[String]) -> Vec<String> {
    let files = matches(file_system, patterns);
    files.filter(|path| !is_special(path) && file_system.open(path).is_ok()).collect()
}

/// The paths that the patterns give, without complaint about those that give none.
pub fn matches(file_system: &FileSystem, patterns: &[String]) -> impl Iterator<Item = String> {
    patterns.iter().flat_map(|pattern| expand(file_system, pattern).unwrap_or_default())
}

/// Whether the path is local and not a regular file: a pipe, a device or a folder.
pub fn is_special(path: &str) -> bool {
    fs::metadata(local(path)).is_ok_and(|metadata| !metadata.is_file())
}

fn expand(file_system: &FileSystem, pattern: &str) -> io::Result<Vec<String>> {
    if !pattern.contains(['*', '?', '[']) {
        return Ok(vec![pattern.to_owned()]);
    }
    // Opening the pattern itself asks DuckDB whether we may look in that place at all.
    let is_literal_name = match file_system.open(pattern) {
        Err(error) if error.kind() == ErrorKind::PermissionDenied => return Err(error),
        opened => opened.is_ok(),
    };
    let mut files = Vec::new();
    for path in glob::glob(&local_glob(pattern)).map_err(io::Error::other)? {
        let path = path.map_err(io::Error::other)?;
        if !path.is_dir() {
            files.push(path.to_string_lossy().into_owned());
        }
    }
    match (files.is_empty(), is_literal_name) {
        (false, _) => Ok(files),
        (true, true) => Ok(vec![pattern.to_owned()]),
        (true, false) => Err(io::Error::other("no local file matches the pattern")),
    }
}

/// To DuckDB a closing `**` means every file below, and to the `glob` crate every folder.
fn local_glob(pattern: &str) -> String {
    local(pattern) + if pattern.ends_with("**") { "/*" } else { "" }
}

/// A path as DuckDB takes it, for the operating system.
fn local(path: &str) -> String {
    let path = path.strip_prefix("file://").unwrap_or(path);
    match (path.strip_prefix("~/"), env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest).to_string_lossy().into_owned(),
        _ => path.to_owned(),
    }
}
