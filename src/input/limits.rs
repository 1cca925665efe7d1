//! The arguments that hold for a whole group: `wmin`, `wmax`, and a plural's `k` and `min_density`.

use std::ops::Range;
use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::Column;
use super::cell::{Cell, Notation, show};
use crate::error::{Error, Result, Rule};
use crate::search::{Bounds, Exact, Query, Shape, Tuning};

type Stated = [Option<Cell>; 4];

/// A query, with the arguments that it was made from.
#[derive(Debug)]
pub struct Request {
    stated: Stated,
    pub query: Query,
}

impl Request {
    pub fn require_same(&self, other: &Self) -> Result<()> {
        self.require_stated(&other.stated)
    }

    fn require_stated(&self, stated: &Stated) -> Result<()> {
        match (0..stated.len()).find(|&limit| self.stated[limit] != stated[limit]) {
            None => Ok(()),
            Some(limit) => Err(Error::Changes {
                name: Limits::NAMES[limit],
                from: show(self.stated[limit]),
                to: show(stated[limit]),
            }),
        }
    }
}

/// Those arguments for one batch.
pub struct Limits<'a> {
    columns: &'a [Column],
    /// What every row states, if they agree, as they nearly always do.
    constant: Option<Stated>,
    latest: Option<Arc<Request>>,
    shape: Shape,
    value_notation: Notation,
    width_notation: Notation,
    tuning: Tuning,
}

impl<'a> Limits<'a> {
    /// A singular takes the first two.
    pub const NAMES: [&'static str; 4] = ["wmin", "wmax", "k", "min_density"];

    pub fn new(columns: &'a [Column], shape: Shape, tuning: Tuning) -> Self {
        let constant =
            columns.iter().all(|column| column.is_constant(tuning.arch)).then(|| read(columns, 0));
        let (value_notation, width_notation) = (Notation::WHOLE, Notation::WHOLE);
        Self { columns, constant, latest: None, shape, value_notation, width_notation, tuning }
    }

    /// For values and widths that are not whole numbers.
    pub fn with_notation(self, value_notation: Notation, width_notation: Notation) -> Self {
        Self { value_notation, width_notation, ..self }
    }

    pub fn request(&mut self, row: usize) -> Result<Arc<Request>> {
        let stated = self.constant.unwrap_or_else(|| read(self.columns, row));
        let request = match self.latest.take() {
            Some(latest) if latest.stated == stated => latest,
            _ => Arc::new(Request { stated, query: self.query(row, &stated)? }),
        };
        Ok(Arc::clone(self.latest.insert(request)))
    }

    /// Fails unless all of `rows` state `request`.
    pub fn require(&self, request: &Request, mut rows: Range<usize>) -> Result<()> {
        match &self.constant {
            Some(stated) => request.require_stated(stated),
            None => rows.try_for_each(|row| request.require_stated(&read(self.columns, row))),
        }
    }

    fn query(&self, row: usize, &[wmin, wmax, k, min_density]: &Stated) -> Result<Query> {
        let blame = |limit: usize, rule| self.columns[limit].blame(row, rule);
        let wmin = wmin.filter(|wmin| (0.0..f64::INFINITY).contains(&wmin.stored.rough));
        let wmin = wmin.ok_or_else(|| blame(0, Rule::LowerBound))?;
        let wmax = wmax.filter(|wmax| wmax.stored.rough != f64::INFINITY);
        if wmax.is_some_and(|wmax| !wmax.stored.rough.is_finite()) {
            return Err(blame(1, Rule::UpperBound));
        }
        let k = match (k, min_density) {
            (Some(k), _) => count(k).ok_or_else(|| blame(2, Rule::Count))?,
            (None, Some(_)) => usize::MAX,
            (None, None) if self.columns.len() == Self::NAMES.len() => return Err(Error::Endless),
            (None, None) => 1,
        };
        let min_density = min_density.map_or(f64::NEG_INFINITY, Cell::to_double);
        if min_density.is_nan() {
            return Err(blame(3, Rule::Threshold));
        }
        Ok(Query {
            shape: self.shape,
            bounds: self.bounds(wmin, wmax)?,
            k,
            min_density,
            value_unit: Exact::whole(self.value_notation.unit()),
            width_unit: Exact::whole(self.width_notation.unit()),
            tuning: self.tuning,
        })
    }

    /// Both cells are finite.
    fn bounds(&self, wmin: Cell, wmax: Option<Cell>) -> Result<Bounds> {
        let (min, max, crossed) = if self.width_notation == Notation::Floating {
            let (min, max) = (wmin.to_double(), wmax.map(Cell::to_double));
            (Exact::from_double(min), max.map(Exact::from_double), max.is_some_and(|max| min > max))
        } else {
            let unit = BigInt::from(self.width_notation.unit());
            let stored = |bound: Cell| bound.to_ratio().unwrap_or_default() * &unit;
            let (min, max) = (stored(wmin), wmax.map(stored));
            let crossed = max.as_ref().is_some_and(|max| min > *max);
            let min = min.ceil().to_integer().max(1.into());
            (Exact::whole(min), max.map(|max| Exact::whole(max.floor().to_integer())), crossed)
        };
        if crossed {
            return Err(Error::MinAboveMax { wmin: wmin.to_string(), wmax: show(wmax) });
        }
        Ok(Bounds::new(self.shape, min, max))
    }
}

fn read(columns: &[Column], row: usize) -> Stated {
    std::array::from_fn(|limit| columns.get(limit)?.cell(row))
}

fn count(k: Cell) -> Option<usize> {
    let k = k.to_ratio().filter(|k| k.is_integer() && k.is_positive())?;
    Some(k.to_integer().to_usize().unwrap_or(usize::MAX))
}
