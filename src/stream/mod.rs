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

/// An aggregate's state. It is `None` until the group's first row.
pub type State = Option<Box<Group>>;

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
        let Group { request, held } = &mut **match state {
            Some(group) => group,
            None => state.insert(Group::new(self.limits.request(rows.start)?, self.ordered)),
        };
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
    fn new(request: Arc<Request>, ordered: bool) -> Box<Self> {
        let held = if ordered {
            Held::Ordered(Box::default())
        } else {
            Held::Scattered(Scattered::default())
        };
        Box::new(Self { request, held })
    }

    /// Adds this group's rows to `target`. It stays as it is, since window frames share sources.
    pub fn merge_into(&self, target: &mut State) -> Result<()> {
        let ordered = matches!(self.held, Held::Ordered(_));
        let target = target.get_or_insert_with(|| Self::new(Arc::clone(&self.request), ordered));
        target.request.require_same(&self.request)?;
        match (&mut target.held, &self.held) {
            (Held::Ordered(target), Held::Ordered(source)) => target.merge(source, self.query()),
            (Held::Scattered(target), Held::Scattered(source)) => {
                Ok(target.merge(source, self.query())?)
            }
            _ => unreachable!("states of different functions"),
        }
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
