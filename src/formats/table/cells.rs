//! The types that a record's fields may have, and how a column stores each.

use super::texts::Texts;
use crate::memory::Result;

/// Stands for NULL among counts and flags.
pub const MISSING: i64 = i64::MIN;

#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Text,
    Integer,
    /// An integer that may be [`MISSING`].
    Count,
    /// 0, 1 or [`MISSING`], among the integers.
    Flag,
    /// NaN stands for NULL.
    Number,
    /// The text of some [`Pairs`]. Such a column is there only if `extra` asks for it.
    Map,
}

/// One column's values. Its type tells which of the three holds them.
#[derive(Default)]
pub struct Cells {
    pub texts: Texts,
    pub integers: Vec<i64>,
    pub numbers: Vec<f64>,
}

impl Cells {
    pub fn reserve(&mut self, of_type: Type, rows: usize) -> Result<()> {
        match of_type {
            Type::Text | Type::Map => {}
            Type::Integer | Type::Count | Type::Flag => self.integers.try_reserve(rows)?,
            Type::Number => self.numbers.try_reserve(rows)?,
        }
        Ok(())
    }

    pub fn retain(&mut self, is_kept: &[bool]) {
        fn retain<T>(values: &mut Vec<T>, is_kept: &[bool]) {
            let mut is_kept = is_kept.iter();
            values.retain(|_| is_kept.next() == Some(&true));
        }
        self.texts.retain(is_kept);
        retain(&mut self.integers, is_kept);
        retain(&mut self.numbers, is_kept);
    }

    pub fn clear(&mut self) {
        self.texts.clear();
        self.integers.clear();
        self.numbers.clear();
    }
}

pub trait Cell {
    const TYPE: Type;

    /// The room for a number has been reserved.
    fn push_to(self, cells: &mut Cells, row: usize) -> Result<()>;
}

macro_rules! cell {
    ($rust:ty, $of_type:ident, |$value:ident, $cells:ident, $row:pat_param| $push:expr) => {
        impl Cell for $rust {
            const TYPE: Type = Type::$of_type;

            #[inline(always)]
            fn push_to(self, $cells: &mut Cells, $row: usize) -> Result<()> {
                let $value = self;
                $push;
                Ok(())
            }
        }
    };
}

cell!(&str, Text, |text, cells, row| cells.texts.set_from(row, Some(text))?);
cell!(Option<&str>, Text, |text, cells, row| cells.texts.set_from(row, text)?);
cell!(i64, Integer, |integer, cells, _| cells.integers.push(integer));
cell!(Option<i64>, Count, |count, cells, _| cells.integers.push(count.unwrap_or(MISSING)));
cell!(Option<bool>, Flag, |flag, cells, _| cells.integers.push(flag.map_or(MISSING, i64::from)));
cell!(f64, Number, |number, cells, _| cells.numbers.push(number));
cell!(Extra<'_>, Map, |extra, cells, row| if let Extra(Some(pairs)) = extra {
    cells.texts.set_from(row, Some(&pairs.0))?
});

/// A row's `extra`. Either every row of a scan has one, or none has.
#[derive(Clone, Copy)]
pub struct Extra<'a>(pub Option<&'a Pairs>);

impl Extra<'_> {
    pub const UNASKED: Self = Self(None);
}

/// Keys and values in turn. Each ends in a NUL, which no line may hold.
#[derive(Default)]
pub struct Pairs(String);

impl Pairs {
    /// The key must be new. An empty value and `.` are NULL.
    pub fn push(&mut self, key: &str, value: &str) -> Result<()> {
        self.0.try_reserve(key.len() + value.len() + 2)?;
        self.0.extend([key, "\0", if value == "." { "" } else { value }, "\0"]);
        Ok(())
    }

    /// The pairs in a cell of the type [`Type::Map`].
    pub fn read(text: &str) -> impl Iterator<Item = (&str, Option<&str>)> {
        let mut parts = text.split_terminator('\0');
        std::iter::from_fn(move || Some((parts.next()?, parts.next().filter(|it| !it.is_empty()))))
    }
}
