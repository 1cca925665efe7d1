//! What is being asked: the bounds on the width, and where the list stops.

use super::pick::Pick;
use crate::number::Exact;
use crate::search::MAX_RESULTS;
use crate::track::{Layout, Shape, Span};

#[derive(Debug)]
pub struct Query {
    pub layout: Layout,
    pub bounds: Bounds,
    /// The most picks to return.
    pub k: usize,
    pub min_density: f64,
}

impl Query {
    /// Whether only `min_density` ends the list.
    pub fn takes_all(&self) -> bool {
        self.k > MAX_RESULTS
    }

    pub fn pick(&self, span: Span, total: Exact, width: Exact) -> Pick {
        Pick { span, density: self.layout.density(&total, &width), total, width }
    }
}

/// The least and greatest width of a segment, as widths are stored.
///
/// A segment that can be cut into two feasible parts is never picked, because one of the parts
/// ranks above it. That limits how far a pick can extend from any of its rows: its *reach*.
#[derive(Debug)]
pub struct Bounds {
    pub min: Exact,
    pub max: Option<Exact>,
    /// The nearest double to `min`.
    pub rough_min: f64,
    /// About the greatest width that a pick can have.
    pub rough_max: f64,
}

/// Outweighs the rounding in a sum of billions of widths.
const SLACK: f64 = 1.0 + 1e-6;

impl Bounds {
    pub fn new(shape: Shape, min: Exact, max: Option<Exact>) -> Self {
        let rough = |bound: &Exact| bound.over(&Exact::ONE);
        let rough_min = rough(&min);
        let uncuttable = if shape == Shape::Weighted { f64::INFINITY } else { 2.0 * rough_min };
        let rough_max = max.as_ref().map_or(f64::INFINITY, rough).min(uncuttable);
        Self { min, max, rough_min, rough_max }
    }

    /// How many of the rows that lead away from a boundary a pick that crosses it can include.
    pub fn reach(&self, widths: impl Iterator<Item = f64>) -> usize {
        let (min, max) = (self.rough_min * SLACK, self.rough_max * SLACK);
        let (mut rows, mut total, mut part, mut feasible_parts) = (0, 0.0, 0.0, 0);
        for width in widths {
            rows += 1;
            total += width;
            part += width;
            if part > min {
                (part, feasible_parts) = (0.0, feasible_parts + 1);
            }
            if feasible_parts == 2 || total > max {
                break;
            }
        }
        rows
    }

    /// [`Self::reach`] over endless rows of one width.
    pub fn even_reach(&self, width: f64) -> usize {
        let rows_to_pass = |bound: f64| (bound / width * SLACK).floor() + 1.0;
        // The cast saturates.
        rows_to_pass(self.rough_max).min(2.0 * rows_to_pass(self.rough_min)) as usize
    }
}
