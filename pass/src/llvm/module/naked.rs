//! Functions that consist of inline assembly alone.

use inkwell::module::Linkage;

use super::Module;
use crate::llvm::{Builder, Value};

impl Module {
    /// Defines a private function that is only this assembly, unless the module has it.
    pub fn naked_function(
        &self,
        name: &str,
        text: &str,
        constraints: &str,
        operands: &[Value],
    ) -> Value {
        self.function(name).unwrap_or_else(|| {
            let function =
                self.procedure(name, &[], &["naked", "noinline", "nounwind", "minsize", "optsize"]);
            let (context, defined) =
                (self.0.get_context(), self.0.get_function(name).expect("just declared"));
            defined.set_linkage(Linkage::Private);
            let builder = context.create_builder();
            builder.position_at_end(context.append_basic_block(defined, ""));
            let end = builder.build_unreachable().expect("the builder has a position");
            Builder::before(Value::of(end)).assembly(text, constraints, operands, false);
            function
        })
    }
}
