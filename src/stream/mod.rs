//! The online state: it takes batches, keeps what can still matter, and merges with another.

mod answer;
mod assembly;
mod ordered;
mod scattered;
mod sequence;
mod stretch;

use std::ops::Range;
use std::sync::Arc;

pub use answer::{Answer, Width};
pub use sequence::search_sequence;

use self::ordered::Ordered;
use self::scattered::Scattered;
use crate::error::Result;
use crate::input::{Batch, Column, Form, Limits, Request};
use crate::search::{Query, Tuning};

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
}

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
        Ok(Self { ordered: matches!(form, Form::OrderedRows | Form::OrderedRuns), batch, limits })
    }

    pub fn apply(&mut self, state: &mut State, rows: Range<usize>) -> Result<()> {
        let group = match state {
            Some(group) => group,
            None => {
                state.insert(Arc::new(Group::new(self.limits.request(rows.start)?, self.ordered)))
            }
        };
        let Group { request, held } = Group::unshare(group)?;
        self.limits.require(request, rows.clone())?;
        let (batch, query) = (&self.batch, &request.query);
        match held {
            Held::Ordered(ordered) => ordered.push(batch, rows, query),
            Held::Scattered(scattered) => Ok(batch
                .live(rows)
                .try_for_each(|live| scattered.push(&batch.rows.slice(live), query))?),
        }
    }
}

impl Group {
    fn new(request: Arc<Request>, ordered: bool) -> Self {
        let held = if ordered {
            Held::Ordered(Box::default())
        } else {
            Held::Scattered(Scattered::default())
        };
        Self { request, held }
    }

    /// Adds this group's rows to `target`. It stays as it is, since window frames share sources.
    pub fn merge_into(self: &Arc<Self>, target: &mut State) -> Result<()> {
        match target {
            Some(target) => Self::unshare(target)?.merge(self),
            None => {
                *target = Some(Arc::clone(self));
                Ok(())
            }
        }
    }

    fn merge(&mut self, other: &Self) -> Result<()> {
        self.request.require_same(&other.request)?;
        match (&mut self.held, &other.held) {
            (Held::Ordered(ours), Held::Ordered(theirs)) => ours.merge(theirs, other.query()),
            (Held::Scattered(ours), Held::Scattered(theirs)) => {
                Ok(ours.merge(theirs, other.query())?)
            }
            _ => unreachable!("states of different functions"),
        }
    }

    fn unshare(group: &mut Arc<Self>) -> Result<&mut Self> {
        if Arc::strong_count(group) > 1 {
            let mut copy =
                Self::new(Arc::clone(&group.request), matches!(group.held, Held::Ordered(_)));
            copy.merge(group)?;
            *group = Arc::new(copy);
        }
        Ok(Arc::get_mut(group).expect("only its owner's thread can share a state"))
    }

    /// The top list of the rows so far. More may follow.
    pub fn answers(&self) -> Result<Vec<Answer>> {
        let board = match &self.held {
            Held::Ordered(ordered) => ordered.finish(self.query())?,
            Held::Scattered(scattered) => scattered.finish(self.query())?,
        };
        answer::answers(board, self.query())
    }

    fn query(&self) -> &Query {
        &self.request.query
    }
}

type Board = crate::search::Leaderboard<crate::search::Rows<'static>>;
