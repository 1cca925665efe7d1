//! Walks along intervals in order of their starts, and keeps the exact value of those it is in.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::combine::Combine;
use crate::error::Result;
use crate::memory::{self, OutOfMemory};
use crate::number::{Exact, Integer};
use crate::track::{Grid, Rows, Shape, Span, Values};

/// A run of the track.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pile {
    pub span: Span,
    /// NaN stands for NULL.
    pub value: f64,
}

pub struct Sweep<'a, N, Report> {
    combine: Combine,
    grid: Grid,
    value_unit: &'a Exact,
    /// All before this has been piled up.
    position: i64,
    open: Open<N>,
    sum: N,
    /// For `'max'`: the value and the end of each open interval, and of some that have closed.
    greatest: BinaryHeap<(N, i64)>,
    /// The last end of an interval whose value is NULL.
    masked_until: i64,
    /// The run that the next may continue.
    last: Option<Pile>,
    report: Report,
}

impl<'a, N: Integer, Report: FnMut(Pile) -> Result<()>> Sweep<'a, N, Report> {
    pub fn new(combine: Combine, grid: Grid, value_unit: &'a Exact, report: Report) -> Self {
        let (open, sum, greatest, last) = Default::default();
        let [position, masked_until] = [i64::MIN; 2];
        Self {
            combine,
            grid,
            value_unit,
            position,
            open,
            sum,
            greatest,
            masked_until,
            last,
            report,
        }
    }

    pub fn push(&mut self, rows: &Rows<'_>) -> Result<()> {
        let Values::Others(values) = &rows.values else { unreachable!("layers have no integers") };
        for row in 0..rows.len {
            N::check_memory()?;
            self.advance_to(rows.start(row))?;
            let end = rows.end(row, Shape::Runs);
            if values.rough.get(row).is_nan() {
                self.masked_until = self.masked_until.max(end);
            } else {
                self.add(end, self.grid.step(values, row))?;
            }
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        self.advance_to(i64::MAX)?;
        self.last.map_or(Ok(()), self.report)
    }

    #[inline(always)]
    fn add(&mut self, end: i64, value: N) -> memory::Result<()> {
        if self.combine == Combine::Max {
            if self.greatest.len() > 2 * self.open.len() {
                self.greatest.retain(|&(_, end)| end > self.position);
            }
            self.greatest.try_reserve(1)?;
            self.greatest.push((value.clone(), end));
        }
        self.sum = self.sum.plus(&value);
        self.open.push(end, value)
    }

    #[inline(always)]
    fn advance_to(&mut self, goal: i64) -> Result<()> {
        while self.position < goal {
            let start = self.position;
            let next_end = self.open.first_end().unwrap_or(goal).min(goal);
            if start < self.masked_until {
                self.pile(Span { start, end: next_end.min(self.masked_until) }, f64::NAN)?;
            } else if self.open.len() > 0 {
                let value = self.value();
                self.pile(Span { start, end: next_end }, value)?;
            } else {
                self.position = goal;
            }
            while let Some(value) = self.open.pop_ending_at(self.position) {
                self.sum = self.sum.minus(&value);
            }
        }
        Ok(())
    }

    /// Some interval must be open.
    #[inline(always)]
    fn value(&mut self) -> f64 {
        let exact = |steps: &N| Exact::new(steps.clone().into_big(), self.grid.exponent);
        match self.combine {
            Combine::Sum => exact(&self.sum).over(self.value_unit),
            Combine::Mean => {
                let count = Exact::new(self.open.len().into(), 0);
                exact(&self.sum).over(&self.value_unit.times(&count))
            }
            Combine::Max => loop {
                match self.greatest.peek().expect("an interval is open") {
                    (value, end) if *end > self.position => {
                        break exact(value).over(self.value_unit);
                    }
                    _ => self.greatest.pop(),
                };
            },
        }
    }

    #[inline(always)]
    fn pile(&mut self, span: Span, value: f64) -> Result<()> {
        self.position = span.end;
        let is_same = |last: f64| last == value || last.is_nan() && value.is_nan();
        match &mut self.last {
            Some(last) if last.span.end == span.start && is_same(last.value) => {
                last.span.end = span.end;
                Ok(())
            }
            last => last.replace(Pile { span, value }).map_or(Ok(()), &mut self.report),
        }
    }
}

/// The ends and values of intervals, by their ends. Reads and windows nearly all end in the order
/// in which they start, so only the others need a heap.
#[derive(Default)]
struct Open<N> {
    in_order: VecDeque<(i64, N)>,
    others: BinaryHeap<Reverse<(i64, N)>>,
}

impl<N: Integer> Open<N> {
    fn len(&self) -> usize {
        self.in_order.len() + self.others.len()
    }

    #[inline(always)]
    fn push(&mut self, end: i64, value: N) -> std::result::Result<(), OutOfMemory> {
        if self.in_order.back().is_none_or(|&(last, _)| last <= end) {
            self.in_order.try_reserve(1)?;
            self.in_order.push_back((end, value));
        } else {
            self.others.try_reserve(1)?;
            self.others.push(Reverse((end, value)));
        }
        Ok(())
    }

    /// The last of `in_order` ends after all `others`.
    #[inline(always)]
    fn first_end(&self) -> Option<i64> {
        let &(first, _) = self.in_order.front()?;
        Some(self.others.peek().map_or(first, |&Reverse((other, _))| other.min(first)))
    }

    #[inline(always)]
    fn pop_ending_at(&mut self, position: i64) -> Option<N> {
        if self.others.peek().is_some_and(|&Reverse((end, _))| end == position) {
            return self.others.pop().map(|Reverse((_, value))| value);
        }
        self.in_order.front().filter(|(end, _)| *end == position)?;
        self.in_order.pop_front().map(|(_, value)| value)
    }
}
