//! The module's one table of site records.

use std::collections::HashMap;

use obcheck_abi::site::{Shape, Site, TableWriter};

use crate::assertion::Assertion;
use crate::llvm::{Builder, Module, Value};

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

    /// The address of the assertion's record, which its copies share.
    pub fn record(&mut self, module: &Module, builder: &Builder, assertion: Assertion) -> Value {
        let offset = *self.offsets.entry(assertion.index).or_insert_with(|| {
            let Site { file, function, line, column, shape } = &assertion.site.record;
            let Shape { fault, semantic, operation, operands, .. } = *shape;
            let shape =
                Shape { fault, semantic, operation, operands, type_name: &*shape.type_name };
            self.writer.add(&Site { file, function, line: *line, column: *column, shape })
        });
        let variable = *self.variable.get_or_insert_with(|| module.reserve_bytes());
        builder.offset(variable, builder.integer_type(32).constant(offset as i128))
    }

    pub fn finish(self, module: &Module) {
        if let Some(variable) = self.variable {
            module.define_bytes(variable, "obcheck.sites", self.writer.bytes());
        }
    }
}
