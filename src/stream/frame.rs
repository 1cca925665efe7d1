//! An `ORDER BY` form over a window frame.
//!
//! When the call's `ORDER BY` repeats the window's, DuckDB drops it, and puts each frame together,
//! in order, from the nodes of a segment tree. It does not say whether a merge is one of those, or
//! one of parallel parts in no order, which must be refused. Two things set a tree apart, and both
//! are required: its leaves hold only a few rows, and its nodes outlive the frames made of them.
//! The two halves of a frame with `EXCLUDE` do not, so that is refused too.

use std::sync::Arc;

use super::ordered::Ordered;
use super::{Group, Held};
use crate::error::{Error, Result};

pub struct Frame {
    earlier: Arc<Group>,
    later: Arc<Group>,
    /// Whether `later` was merged in, as opposed to made from the frame's own rows.
    later_is_node: bool,
}

impl Frame {
    pub fn with_node(earlier: &Arc<Group>, node: &Arc<Group>) -> Result<Self> {
        require_tree(earlier)?;
        require_tree(node)?;
        Ok(Self { earlier: Arc::clone(earlier), later: Arc::clone(node), later_is_node: true })
    }

    pub fn with_rows(earlier: &Arc<Group>, rows: Arc<Group>) -> Self {
        Self { earlier: Arc::clone(earlier), later: rows, later_is_node: false }
    }

    /// Adds all the frame's rows to `whole`.
    pub fn replay(&self, whole: &mut Ordered) -> Result<()> {
        self.require_node_alive()?;
        for part in [&self.earlier, &self.later] {
            match &part.held {
                Held::Frame(frame) => frame.replay(whole)?,
                Held::Ordered(leaf) if leaf.is_leaf() => whole.append(leaf, part.query())?,
                _ => return Err(Error::Unordered),
            }
        }
        Ok(())
    }

    /// Fails if the node that was merged last has been destroyed.
    fn require_node_alive(&self) -> Result<()> {
        let ours_alone = Arc::strong_count(&self.later) == 1;
        if self.later_is_node && ours_alone { Err(Error::Unordered) } else { Ok(()) }
    }
}

fn require_tree(group: &Group) -> Result<()> {
    match &group.held {
        Held::Frame(frame) => frame.require_node_alive(),
        Held::Ordered(rows) if rows.is_leaf() => Ok(()),
        _ => Err(Error::Unordered),
    }
}
