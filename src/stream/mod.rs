//! The online state: it takes batches, keeps what can still matter, and merges with another.

mod answer;
mod assembly;
mod frame;
mod ordered;
mod scattered;
mod sequence;
mod stretch;

use std::ops::Range;
use std::sync::Arc;

pub use answer::{Answer, Width};
pub use sequence::search_sequence;

use self::frame::Frame;
use self::ordered::Ordered;
use self::scattered::Scattered;
use crate::error::Result;
use crate::input::{Batch, Column, Form, Limits, Request};
use crate::search::{Leaderboard, Query, Rows, Tuning};

/// An aggregate's state: `None` until the group's first row. DuckDB moves states by merging them
/// into empty ones, so a group is shared until one of its owners changes it.
pub type State = Option<Arc<Group>>;

pub struct Group {
    request: Arc<Request>,
    held: Held,
}

enum Held {
    Ordered(Box<Ordered>),
    Scattered(Scattered),
    Frame(Frame),
}

type Board = Leaderboard<Rows<'static>>;

/// One batch of arguments, on its way to the states of the groups that its rows belong to.
pub struct Update<'a> {
    ordered: bool,
    batch: Batch<'a>,
    limits: Limits<'a>,
}

impl<'a> Update<'a> {
    pub fn new(form: Form, columns: &'a [Column], tuning: Tuning) -> Result<Self> {
        let (data, limits) = columns.split_at(form.arguments().len());
        let batch = Batch::new(form, data, tuning.arch)?;
        let limits = Limits::new(limits, form.shape(), tuning)
            .with_notation(batch.value_notation, batch.width_notation);
        Ok(Self { ordered: form.is_ordered(), batch, limits })
    }

    pub fn apply(&mut self, state: &mut State, rows: Range<usize>) -> Result<()> {
        let group = match state {
            Some(group) => group,
            None => state.insert(self.new_group(rows.start)?),
        };
        self.limits.require(&group.request, rows.clone())?;
        if let Held::Frame(_) = group.held {
            let mut more = self.new_group(rows.start)?;
            self.push(&mut more, rows)?;
            *group = group.holding(Held::Frame(Frame::with_rows(group, more)));
            return Ok(());
        }
        self.push(group, rows)
    }

    fn new_group(&mut self, row: usize) -> Result<Arc<Group>> {
        let held = if self.ordered {
            Held::Ordered(Box::default())
        } else {
            Held::Scattered(Scattered::default())
        };
        Ok(Arc::new(Group { request: self.limits.request(row)?, held }))
    }

    fn push(&self, group: &mut Arc<Group>, rows: Range<usize>) -> Result<()> {
        let Group { request, held } = Group::unshare(group)?;
        let (batch, query) = (&self.batch, &request.query);
        match held {
            Held::Ordered(ordered) => ordered.push(batch, rows, query),
            Held::Scattered(scattered) => Ok(batch
                .live(rows)
                .try_for_each(|live| scattered.push(&batch.rows.slice(live), query))?),
            Held::Frame(_) => unreachable!("a frame is never changed"),
        }
    }
}

impl Group {
    /// Adds this group's rows to `target`. It stays as it is, since window frames share sources.
    pub fn merge_into(self: &Arc<Self>, target: &mut State) -> Result<()> {
        let Some(target) = target else {
            *target = Some(Arc::clone(self));
            return Ok(());
        };
        target.request.require_same(&self.request)?;
        if let Held::Scattered(theirs) = &self.held
            && let Held::Scattered(ours) = &mut Self::unshare(target)?.held
        {
            return Ok(ours.merge(theirs, self.query())?);
        }
        *target = self.holding(Held::Frame(Frame::with_node(target, self)?));
        Ok(())
    }

    /// The top list of the rows so far. More may follow.
    pub fn answers(&self) -> Result<Vec<Answer>> {
        let board = match &self.held {
            Held::Ordered(ordered) => ordered.finish(self.query())?,
            Held::Scattered(scattered) => scattered.finish(self.query())?,
            Held::Frame(frame) => {
                let mut whole = Ordered::default();
                frame.replay(&mut whole)?;
                whole.finish(self.query())?
            }
        };
        answer::answers(board, self.query())
    }

    fn unshare(group: &mut Arc<Self>) -> Result<&mut Self> {
        if Arc::strong_count(group) > 1 {
            *group = group.holding(match &group.held {
                Held::Ordered(ordered) => Held::Ordered(Box::new(ordered.copy()?)),
                Held::Scattered(scattered) => {
                    let mut copy = Scattered::default();
                    copy.merge(scattered, group.query())?;
                    Held::Scattered(copy)
                }
                Held::Frame(_) => unreachable!("a frame is never changed"),
            });
        }
        Ok(Arc::get_mut(group).expect("only its owner's thread can share a state"))
    }

    /// A group with the same request.
    fn holding(&self, held: Held) -> Arc<Self> {
        Arc::new(Self { request: Arc::clone(&self.request), held })
    }

    fn query(&self) -> &Query {
        &self.request.query
    }
}
