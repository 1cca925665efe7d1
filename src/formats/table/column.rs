//! Derives a format's columns from the struct of its record.

use super::cells::{Cells, Type};
use crate::memory::Result;

#[derive(Clone, Copy)]
pub struct Column {
    pub name: &'static str,
    pub of_type: Type,
    /// Where a table keeps it, which need not be where it is shown.
    pub slot: usize,
}

pub const CHROM: Column = Column { name: "chrom", of_type: Type::Text, slot: 0 };

impl Column {
    /// A field that is called like a keyword, as `r#type` is, loses its prefix.
    pub const fn of_field(field: &'static str, of_type: Type, slot: usize) -> Self {
        let is_raw = matches!(field.as_bytes(), [b'r', b'#', ..]);
        Self { name: if is_raw { field.split_at(2).1 } else { field }, of_type, slot }
    }
}

/// Shows a record's first field, its sample, before `chrom`.
pub const fn sample_first<const N: usize>(mut columns: [Column; N]) -> [Column; N] {
    columns.swap(0, 1);
    columns
}

/// A row, less its chromosome. [`record!`] implements it.
pub trait Record {
    fn reserve(cells: &mut [Cells], rows: usize) -> Result<()>;
    fn push_to(self, cells: &mut [Cells], row: usize) -> Result<()>;
}

macro_rules! record {
    (
        $(#[$about:meta])*
        $visibility:vis struct $name:ident $(<$life:lifetime>)? { $($field:ident: $rust:ty),+ $(,)? }
    ) => {
        $(#[$about])*
        $visibility struct $name $(<$life>)? { $(pub $field: $rust),+ }

        const _: () = {
            use $crate::formats::table::{CHROM, Cell, Cells, Column, Record};
            use $crate::memory::Result;

            #[expect(non_camel_case_types, reason = "it numbers the fields, by their own names")]
            enum Slot { _Chrom, $($field,)+ Count }

            impl $(<$life>)? $name $(<$life>)? {
                pub const COLUMNS: [Column; Slot::Count as usize] = [
                    CHROM,
                    $(Column::of_field(stringify!($field), <$rust>::TYPE, Slot::$field as usize)),+
                ];
            }

            impl $(<$life>)? Record for $name $(<$life>)? {
                fn reserve(cells: &mut [Cells], rows: usize) -> Result<()> {
                    $(cells[Slot::$field as usize].reserve(<$rust>::TYPE, rows)?;)+
                    Ok(())
                }

                #[inline(always)]
                fn push_to(self, cells: &mut [Cells], row: usize) -> Result<()> {
                    $(self.$field.push_to(&mut cells[Slot::$field as usize], row)?;)+
                    Ok(())
                }
            }
        };
    };
}

pub(crate) use record;
