//! Finds an access through the end of an array, whose address was formed in the same function:
//! `int *p = &s.a[n]; return *p;`. The address may be formed, so only the access is a violation.

use std::collections::HashMap;

use obcheck_front::operation::{OnPointer, Operation};

use super::inserter::Inserter;
use super::marked::Marked;
use super::marker;
use crate::assertion::Text;
use crate::checks::{Origin, pointer};
use crate::llvm::{Builder, IntPredicate, Opcode, Value};

/// The address of an element, which its own check has allowed to be the end.
struct Formed {
    index: Value,
    count: Value,
    type_name: Text,
}

#[derive(Default)]
pub struct Ends {
    formed: HashMap<Value, Formed>,
    /// For a local pointer, the variables that hold the index and the count of its present value.
    shadows: HashMap<Value, Option<Shadow>>,
}

struct Shadow {
    index: Value,
    count: Value,
    type_name: Text,
    /// The markers of the accesses that have been checked.
    checked: Vec<Value>,
    is_set_once: bool,
}

impl Ends {
    /// `index` and `count` have 64 bits.
    pub fn note(&mut self, address: Value, index: Value, count: Value, type_name: Text) {
        self.formed.insert(address, Formed { index, count, type_name });
    }

    /// Checks a use if its pointer is read from a local variable that holds only such addresses.
    pub fn check_use(&mut self, inserter: &mut Inserter, marked: &Marked, steps: &[Value]) {
        let is_access = matches!(marked.operation, Operation::PointerOperand(OnPointer::Use(it)) if it.may_be_null);
        let read = marker::unwrapped(marked.call);
        if self.formed.is_empty()
            || !is_access
            || !read.is(Opcode::Load)
            || steps.iter().any(moves_by_elements)
        {
            return;
        }
        let variable = marker::unwrapped(read.operand(0));
        let formed = &self.formed;
        let Some(shadow) =
            self.shadows.entry(variable).or_insert_with(|| Shadow::new(variable, formed))
        else {
            return;
        };
        // One report for each value of the pointer is enough, and keeps the code small.
        if shadow.is_set_once
            && shadow.checked.iter().any(|&it| inserter.unit.dominates(it, marked.call))
        {
            return;
        }
        shadow.checked.push(marked.call);
        let origin = Origin { type_name: shadow.type_name.clone(), ..marked.origin.clone() };
        let mut guard = inserter.guard(marked.call, &origin);
        let (builder, word) = (&guard.builder, guard.builder.integer_type(64));
        let [index, count] = [shadow.index, shadow.count].map(|it| builder.load(word, it));
        // An index beyond the end was reported when the address was formed.
        let is_beyond = builder.compare(IntPredicate::UGT, index, count);
        let [index, count] = [(0, index), (1, count)]
            .map(|(fine, it)| builder.select(is_beyond, word.constant(fine), it));
        pointer::in_bounds(&mut guard, (index, true), count, true);
    }
}

/// Whether a step of a path is pointer arithmetic, which may lead back into the array.
fn moves_by_elements(step: &Value) -> bool {
    step.is(Opcode::GetElementPtr) && !step.operand(1).is_zero()
}

impl Shadow {
    /// None unless each store to the variable is of a formed address or of null. A pointer that walks
    /// would need a test at each step.
    fn new(variable: Value, formed: &HashMap<Value, Formed>) -> Option<Self> {
        let mut stores = marker::stores_to(variable)?;
        stores.retain(|store| !store.operand(0).is_zero());
        let sources: Vec<_> =
            stores.iter().map(|store| formed.get(&store.operand(0))).collect::<Option<_>>()?;
        let type_name = sources.first()?.type_name.clone();

        let entry = Builder::before(variable);
        let word = entry.integer_type(64);
        let [index, count] = [0, 1].map(|first| {
            let slot = entry.alloca(word);
            entry.store(word.constant(first), slot);
            slot
        });
        for (&store, source) in stores.iter().zip(sources) {
            let builder = Builder::before(store);
            builder.store(source.index, index);
            builder.store(source.count, count);
        }
        Some(Self { index, count, type_name, checked: Vec::new(), is_set_once: stores.len() == 1 })
    }
}
