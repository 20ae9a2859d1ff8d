//! The module's one table of site records.

use std::collections::HashMap;

use obcheck_abi::site::TableWriter;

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
        let add = || self.writer.add(&assertion.site.record.map(|text| &**text));
        let offset = *self.offsets.entry(assertion.index).or_insert_with(add);
        let variable = *self.variable.get_or_insert_with(|| module.reserve_bytes());
        (variable, offset)
    }

    pub fn finish(self, module: &Module) {
        if let Some(variable) = self.variable {
            module.define_bytes(variable, "obcheck.sites", self.writer.bytes());
        }
    }
}
