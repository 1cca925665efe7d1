//! The part of a file that `region` asks for.

use super::error::Result;

#[derive(Clone)]
pub struct Region;

impl Region {
    pub fn parse(_text: &str) -> Result<Self> {
        Err("max_density: no reader takes a region".into())
    }
}
