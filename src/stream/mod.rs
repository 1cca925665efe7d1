//! The online state of either search: it takes batches, keeps what can still matter, and merges
//! with another.

mod assembly;
mod frame;
mod ordered;
mod scattered;
mod stretch;

use std::ops::Range;
use std::sync::Arc;

use self::frame::Frame;
use self::ordered::Ordered;
use self::scattered::Scattered;
use crate::error::{Error, Result};
use crate::input::{Ask, Batch, Column, Form, Input, Limits, Request, Statements};
use crate::track::Tuning;

/// An aggregate's state: `None` until the group's first row. DuckDB moves states by merging them
/// into empty ones, so a group is shared until one of its owners changes it.
pub type State<S> = Option<Arc<Group<S>>>;

pub struct Group<S: Ask> {
    request: Arc<Request<S>>,
    held: Held<S>,
}

enum Held<S: Ask> {
    Scattered(Scattered<S>),
    Ordered(Box<Ordered<S>>),
    Frame(Frame<S>),
    /// Rows of an `ORDER BY` form whose order is lost. That is an error only if they are asked for.
    Unordered,
}

/// One batch of arguments, on its way to the states of the groups that its rows belong to.
pub struct Update<'a, S> {
    is_ordered: bool,
    batch: Batch<'a>,
    limits: Limits<S>,
}

impl<'a, S: Ask> Update<'a, S> {
    pub fn new(form: Form, data: &'a [Column], limits: Statements, tuning: Tuning) -> Result<Self> {
        let batch = Batch::new(form, data, tuning.arch)?;
        let Batch { value_notation, width_notation, .. } = batch;
        let input = Input { shape: form.shape(), value_notation, width_notation, tuning };
        Ok(Self { is_ordered: form.is_ordered(), batch, limits: Limits::new(limits, input) })
    }

    pub fn apply(&mut self, state: &mut State<S>, rows: Range<usize>) -> Result<()> {
        let slot = frame::slot_of(state);
        let group = match state {
            Some(group) => group,
            None => {
                let held = if self.is_ordered {
                    Held::Ordered(Box::new(Ordered::new(slot)))
                } else {
                    Held::Scattered(Scattered::default())
                };
                state.insert(Arc::new(Group { request: self.limits.request(rows.start)?, held }))
            }
        };
        self.limits.require(&group.request, rows.clone())?;
        let Group { request, held } = Group::unshare(group)?;
        let (batch, query) = (&self.batch, &request.query);
        match held {
            Held::Scattered(scattered) => Ok(batch
                .live(rows)
                .try_for_each(|live| scattered.push(&batch.rows.slice(live), query))?),
            Held::Ordered(ordered) => ordered.push(batch, rows, query),
            Held::Frame(frame) => {
                let mut more = Box::new(Ordered::new(slot));
                more.push(batch, rows, query)?;
                let more = Group { request: Arc::clone(request), held: Held::Ordered(more) };
                Ok(frame.push_rows(Arc::new(more))?)
            }
            Held::Unordered => Ok(()),
        }
    }
}

/// Adds the rows of `source` to `target`. It stays as it is, since window frames share sources.
pub fn merge<S: Ask>(source: &State<S>, target: &mut State<S>) -> Result<()> {
    let slots = [frame::slot_of(source), frame::slot_of(target)];
    let Some(source) = source else { return Ok(()) };
    let Some(target) = target else {
        *target = Some(Arc::clone(source));
        return Ok(());
    };
    target.request.require_same(&source.request)?;
    if let Held::Scattered(theirs) = &source.held
        && let Held::Scattered(ours) = &mut Group::unshare(target)?.held
    {
        return Ok(ours.merge(theirs, source.query())?);
    }
    Ok(frame::merge(source, target, slots)?)
}

impl<S: Ask> Group<S> {
    /// The results for the rows so far. More may follow.
    pub fn answers(&self) -> Result<Vec<S::Answer>> {
        let query = self.query();
        query.answers(match &self.held {
            Held::Scattered(scattered) => scattered.finish(query)?,
            Held::Ordered(ordered) => ordered.finish(query)?,
            Held::Frame(frame) => frame.replay()?.finish(query)?,
            Held::Unordered => return Err(Error::Unordered),
        })
    }

    #[inline]
    fn unshare(group: &mut Arc<Self>) -> Result<&mut Self> {
        if Arc::strong_count(group) > 1 {
            *group = group.holding(match &group.held {
                Held::Scattered(scattered) => Held::Scattered(scattered.copy(group.query())?),
                Held::Ordered(ordered) => Held::Ordered(Box::new(ordered.copy(group.query())?)),
                Held::Frame(_) => Held::Frame(Frame::of_node(Arc::clone(group))),
                Held::Unordered => Held::Unordered,
            });
        }
        Ok(Arc::get_mut(group).expect("only its owner's thread can share a state"))
    }

    /// A group with the same request.
    fn holding(&self, held: Held<S>) -> Arc<Self> {
        Arc::new(Self { request: Arc::clone(&self.request), held })
    }

    fn query(&self) -> &S {
        &self.request.query
    }
}
