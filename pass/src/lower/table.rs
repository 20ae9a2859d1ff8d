//! The module's one table of site records.

use std::collections::HashMap;

use obcheck_abi::site::{Shape, Site, TableWriter};

use crate::assertion::Assertion;
use crate::llvm::{Module, Value};

#[derive(Default)]
pub struct SiteTable {
    variable: Option<Value>,
    writer: TableWriter,
    offsets: HashMap<usize, usize>,
}

impl SiteTable {
    pub fn is_empty(&self) -> bool {
        self.variable.is_none()
    }

    /// Returns the table, and the offset in it of the record for the assertion's site.
    pub fn record(&mut self, module: &Module, assertion: Assertion) -> (Value, usize) {
        let offset = *self.offsets.entry(assertion.index).or_insert_with(|| {
            let Site { file, function, line, column, shape } = &assertion.site.record;
            let Shape { fault, semantic, operation, operands, .. } = *shape;
            let shape =
                Shape { fault, semantic, operation, operands, type_name: &*shape.type_name };
            self.writer.add(&Site { file, function, line: *line, column: *column, shape })
        });
        let variable = *self.variable.get_or_insert_with(|| module.reserve_bytes());
        (variable, offset)
    }

    pub fn finish(self, module: &Module) {
        if let Some(variable) = self.variable {
            module.define_bytes(variable, "obcheck.sites", self.writer.bytes());
        }
    }
}
