//! Decodes a site.

use super::operation::Operation;
use super::record::{Class, Context, OperandType, Shape, Site, VERSION};
use crate::semantic::Semantic;
use crate::table::Fault;

/// A position in a site table. The runtime has only a pointer, and a tool may have a slice.
pub trait Cursor: Copy {
    /// Reads a byte and steps past it.
    fn next_byte(&mut self) -> u8;

    fn back(self, distance: usize) -> Self;

    /// A position at which an empty string lies.
    fn empty() -> Self;
}

/// A slice and an index into it. Whatever lies outside the slice reads as zero.
#[derive(Clone, Copy)]
pub struct InSlice<'a>(pub &'a [u8], pub usize);

impl Cursor for InSlice<'_> {
    fn next_byte(&mut self) -> u8 {
        let byte = self.0.get(self.1).copied().unwrap_or(0);
        self.1 = self.1.saturating_add(1);
        byte
    }

    fn back(self, distance: usize) -> Self {
        Self(self.0, self.1.checked_sub(distance).unwrap_or(usize::MAX))
    }

    fn empty() -> Self {
        Self(&[], 0)
    }
}

impl<'a> InSlice<'a> {
    pub fn string(&self) -> &'a [u8] {
        let rest = self.0.get(self.1..).unwrap_or_default();
        rest.split(|&byte| byte == 0).next().unwrap_or_default()
    }
}

/// The site comes from a later release.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TooNew {
    Version(u8),
    /// The format is known, but this number for a fault, operation or class is not.
    Number(u8),
}

impl<C: Cursor> Site<C> {
    /// Decodes the site that starts at `start`. Each string comes as a cursor at its first byte.
    pub fn read(start: C) -> Result<Self, TooNew> {
        let mut site = Entry::at(start);
        let version = site.next.next_byte();
        if version != VERSION {
            return Err(TooNew::Version(version));
        }
        let mut scope = Entry::at(site.reference());
        let mut shape = Entry::at(site.reference());
        Ok(Self {
            file: scope.reference(),
            function: scope.reference(),
            line: site.number(),
            column: site.number(),
            shape: Shape {
                fault: shape.one_of(Fault::from_number)?,
                semantic: shape.one_of(Semantic::from_number)?,
                operation: shape.one_of(Operation::from_number)?,
                operands: [shape.operand()?, shape.operand()?],
                type_name: shape.reference(),
            },
            context: Context {
                class: scope.extension(),
                member: scope.extension(),
                system_paths: scope.extension(),
                macro_operation: site.extension(),
            },
        })
    }
}

struct Entry<C> {
    start: C,
    next: C,
    /// Whether a number has ended with a needless byte.
    is_extended: bool,
}

impl<C: Cursor> Entry<C> {
    fn at(start: C) -> Self {
        Self { start, next: start, is_extended: false }
    }

    fn number(&mut self) -> u32 {
        const LONGEST: u32 = 6;
        let mut number = 0;
        for index in 0..LONGEST {
            let byte = self.next.next_byte();
            number |= u64::from(byte & 0x7f) << (7 * index);
            self.is_extended |= byte == 0 && index > 0;
            if byte < 0x80 {
                break;
            }
        }
        number as u32
    }

    fn reference(&mut self) -> C {
        match self.number() {
            0 => C::empty(),
            distance => self.start.back(distance as usize),
        }
    }

    /// Reads the next of the strings that may follow the entry's usual fields.
    #[inline(never)]
    fn extension(&mut self) -> C {
        if self.is_extended { self.reference() } else { C::empty() }
    }

    fn one_of<T>(&mut self, from_number: fn(u8) -> Option<T>) -> Result<T, TooNew> {
        let number = self.next.next_byte();
        from_number(number).ok_or(TooNew::Number(number))
    }

    fn operand(&mut self) -> Result<OperandType, TooNew> {
        Ok(OperandType { class: self.one_of(Class::from_number)?, bits: self.number() })
    }
}
