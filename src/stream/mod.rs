//! The online state of either search: it takes batches, keeps what can still matter, and merges
//! with another.

mod assembly;
mod frame;
mod gaps;
mod job;
mod keyed;
mod ordered;
mod scattered;
mod stretch;

use std::ops::Range;
use std::sync::Arc;

use self::frame::Frame;
use self::job::Job;
use self::keyed::Keyed;
use self::ordered::Ordered;
use self::scattered::Scattered;
use crate::error::{Error, Result};
use crate::input::{Ask, Batch, Column, Form, Input, Limits, Statements};
use crate::spill::Store;

/// An aggregate's state: `None` until the group's first row. DuckDB moves states by merging them
/// into empty ones, so a group is shared until one of its owners changes it.
pub type State<S> = Option<Arc<Group<S>>>;

pub struct Group<S: Ask> {
    job: Arc<Job<S>>,
    held: Held<S>,
}

enum Held<S: Ask> {
    Scattered(Scattered<S>),
    Keyed(Keyed),
    Ordered(Box<Ordered<S>>),
    Frame(Frame<S>),
    /// Rows of an `ORDER BY` form whose order is lost. That is an error only if they are asked for.
    Unordered,
}

/// One batch of arguments, on its way to the states of the groups that its rows belong to.
pub struct Update<'a, S> {
    form: Form,
    batch: Batch<'a>,
    limits: Limits<S>,
    store: Arc<Store>,
    latest_job: Option<Arc<Job<S>>>,
    /// The store is asked and told of small groups' rows once a batch.
    most_pending: usize,
    added_pending: isize,
}

impl<S> Drop for Update<'_, S> {
    fn drop(&mut self) {
        self.store.count_unevictable_rows(self.added_pending);
    }
}

impl<'a, S: Ask> Update<'a, S> {
    pub fn new(
        form: Form,
        data: &'a [Column],
        limits: Statements,
        store: Arc<Store>,
    ) -> Result<Self> {
        let tuning = store.tuning;
        let batch = Batch::new(form, data, tuning.arch)?;
        let Batch { value_notation, width_notation, .. } = batch;
        let input = Input { shape: form.shape(), value_notation, width_notation, tuning };
        let limits = Limits::new(limits, input);
        let most_pending = store.most_unevictable_rows();
        Ok(Self { form, batch, limits, store, latest_job: None, most_pending, added_pending: 0 })
    }

    pub fn apply(&mut self, state: &mut State<S>, rows: Range<usize>) -> Result<()> {
        let slot = frame::slot_of(state);
        let group = match state {
            Some(group) => group,
            None => {
                let held = match self.form {
                    Form::KeyedRuns => Held::Keyed(Keyed::new(&self.store)?),
                    form if form.is_ordered() => Held::Ordered(Box::new(Ordered::new(slot))),
                    _ => Held::Scattered(Scattered::default()),
                };
                state.insert(Arc::new(Group { job: self.job(rows.start)?, held }))
            }
        };
        self.limits.require(&group.job.request, rows.clone())?;
        let Group { job, held } = Group::unshare(group)?;
        let (batch, query) = (&self.batch, job.search());
        match held {
            Held::Scattered(scattered) => {
                let before = scattered.pending_rows();
                for live in batch.live(rows) {
                    scattered.push(&batch.rows.slice(live), self.most_pending, job)?;
                }
                self.added_pending += scattered.pending_rows() as isize - before as isize;
                Ok(())
            }
            Held::Keyed(keyed) => keyed.push(batch, rows),
            Held::Ordered(ordered) => ordered.push(batch, rows, query),
            Held::Frame(frame) => {
                let mut more = Box::new(Ordered::new(slot));
                more.push(batch, rows, query)?;
                let more = Group { job: Arc::clone(job), held: Held::Ordered(more) };
                Ok(frame.push_rows(Arc::new(more))?)
            }
            Held::Unordered => Ok(()),
        }
    }

    fn job(&mut self, row: usize) -> Result<Arc<Job<S>>> {
        let request = self.limits.request(row)?;
        let job = match self.latest_job.take() {
            Some(job) if Arc::ptr_eq(&job.request, &request) => job,
            _ => Arc::new(Job { request, store: Arc::clone(&self.store) }),
        };
        Ok(Arc::clone(self.latest_job.insert(job)))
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
    target.job.request.require_same(&source.job.request)?;
    if let Held::Scattered(theirs) = &source.held
        && let Held::Scattered(ours) = &mut Group::unshare(target)?.held
    {
        return ours.merge(theirs, &source.job);
    }
    if let Held::Keyed(theirs) = &source.held
        && let Held::Keyed(ours) = &mut Group::unshare(target)?.held
    {
        return ours.merge(theirs);
    }
    Ok(frame::merge(source, target, slots)?)
}

impl<S: Ask> Group<S> {
    /// The results for the rows so far. More may follow.
    pub fn answers(&self) -> Result<Vec<S::Answer>> {
        let query = self.query();
        query.answers(match &self.held {
            Held::Scattered(scattered) => scattered.finish(query)?,
            Held::Keyed(keyed) => keyed.finish(query)?,
            Held::Ordered(ordered) => ordered.finish(query)?,
            Held::Frame(frame) => frame.replay()?.finish(query)?,
            Held::Unordered => return Err(Error::Unordered),
        })
    }

    pub fn store(&self) -> &Arc<Store> {
        &self.job.store
    }

    #[inline]
    fn unshare(group: &mut Arc<Self>) -> Result<&mut Self> {
        if Arc::strong_count(group) > 1 {
            *group = group.holding(match &group.held {
                Held::Scattered(scattered) => Held::Scattered(scattered.copy(&group.job)?),
                Held::Keyed(keyed) => Held::Keyed(keyed.copy(group.store())?),
                Held::Ordered(ordered) => Held::Ordered(Box::new(ordered.copy(group.query())?)),
                Held::Frame(_) => Held::Frame(Frame::of_node(Arc::clone(group))),
                Held::Unordered => Held::Unordered,
            });
        }
        Ok(Arc::get_mut(group).expect("only its owner's thread can share a state"))
    }

    /// A group with the same request.
    fn holding(&self, held: Held<S>) -> Arc<Self> {
        Arc::new(Self { job: Arc::clone(&self.job), held })
    }

    fn query(&self) -> &S {
        self.job.search()
    }
}
