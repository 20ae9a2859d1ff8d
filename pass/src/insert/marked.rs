//! Hands each marker to the module that finds its operation, and then removes it. If CodeGen has
//! emitted something unexpected, it is just removed.

use obcheck_abi::Policy;
use obcheck_abi::site::LONGEST_TYPE_NAME;

use super::marker::NumberMarker;
use super::pointers::Pointers;
use super::{Inserter, Origin, events, floats, integers, values};
use crate::assertion::{Text, Unwind};
use crate::frontend::facts::{
    Facts, Language, Mark, NO_MARK, NUMBER_MARKER, Operator, POINTER_MARKER, SIZED_MARKER,
};
use crate::llvm::{Opcode, Value};
use crate::options::PluginOptions;

pub struct Marks {
    language: Language,
    is_throwing: bool,
    marks: Vec<Mark<u32>>,
    strings: Vec<Text>,
    /// For each set of rules in the source, the policy that results.
    policies: Vec<Policy>,
}

/// One marker in the code.
pub(super) struct Marked<'a> {
    pub call: Value,
    pub mark: &'a Mark<u32>,
    pub origin: Origin,
    pub stored_type_name: Text,
    pub language: Language,
}

impl Marks {
    pub fn new(facts: Facts, options: &PluginOptions) -> Self {
        let policies = facts.rules.iter().map(|rules| options.policy.with(rules.get())).collect();
        let strings = facts.strings.into_iter().map(Text::from).collect();
        Self {
            language: facts.language,
            is_throwing: options.is_throwing,
            marks: facts.marks,
            strings,
            policies,
        }
    }

    fn get(&self, call: Value, number: Value, unwind: Unwind) -> Option<Marked<'_>> {
        let number = number.as_i64().expect("a marker's number is a constant") as u32;
        let mark = (number != NO_MARK).then(|| &self.marks[number as usize])?;
        let Mark { file, function, type_name, stored_type_name, line, column, .. } =
            mark.map_text(|index| self.strings[index as usize].clone());
        let policy = self.policies[mark.rules as usize];
        // The marker of an assumption has to be pure, so it knows no landing pad.
        let unwind = if mark.operator == Operator::Assume { Unwind::Never } else { unwind };
        let origin =
            Origin { file, function, type_name: shorten(type_name), line, column, policy, unwind };
        Some(Marked {
            call,
            mark,
            origin,
            stored_type_name: shorten(stored_type_name),
            language: self.language,
        })
    }
}

/// The name of a template's instance can run to kilobytes.
fn shorten(name: Text) -> Text {
    if name.len() <= LONGEST_TYPE_NAME {
        return name;
    }
    let name = String::from_utf8_lossy(&name);
    format!("{}...", &name[..name.floor_char_boundary(LONGEST_TYPE_NAME - 3)]).as_bytes().into()
}

pub(super) fn check_all(inserter: &mut Inserter, marks: &Marks) {
    let (unit, module) = (inserter.unit, inserter.unit.module());
    let [number, sized, pointer] =
        [NUMBER_MARKER, SIZED_MARKER, POINTER_MARKER].map(|name| module.function(name));
    let is_marker =
        |call: &Value| call.callee().is_some() && [number, sized, pointer].contains(&call.callee());
    let may_throw = marks.is_throwing && !unit.has_attribute("nounwind");
    let (mut numbers, mut pointers) = (Vec::new(), Vec::new());
    for call in unit.instructions().filter(is_marker).collect::<Vec<_>>() {
        let (call, unwind) = match call.is(Opcode::Invoke).then(|| call.into_call()) {
            Some((call, pad)) => (call, Unwind::To(pad)),
            None => (call, if may_throw { Unwind::ToCaller } else { Unwind::Never }),
        };
        match call.callee() == pointer {
            true => pointers.push((call, marks.get(call, call.operand(1), unwind))),
            false => numbers.push((call, marks.get(call, call.operand(0), unwind))),
        }
    }

    // The way from a pointer to its use is plain only until checks start to use the pointer too.
    let mut uses = Pointers::trace(pointers.iter().filter_map(|(_, marked)| marked.as_ref()));
    let mut fused = floats::Fused::default();
    for (call, marked) in numbers {
        let is_floating =
            marked.as_ref().is_some_and(|marked| marked.mark.is_on_floating_operand());
        if let Some(marked) = marked {
            check_number(inserter, &marked, &mut uses, &mut fused);
        }
        call.replace_and_erase(call.ty().constant(is_floating.into()));
    }
    for marked in pointers.iter().filter_map(|(_, marked)| marked.as_ref()) {
        uses.check(inserter, marked);
    }
    uses.finish();
    pointers.into_iter().for_each(|(call, _)| call.replace_and_erase(call.operand(0)));
}

fn check_number(
    inserter: &mut Inserter,
    marked: &Marked,
    uses: &mut Pointers,
    fused: &mut floats::Fused,
) {
    use Operator::*;
    if marked.mark.operator as u8 >= FlowOff as u8 {
        return events::check(inserter, marked);
    }
    let Some(marker) = NumberMarker::at(marked.call) else { return };
    match marked.mark.operator {
        Offset | Index => _ = uses.check_index(inserter, marked, &marker),
        LoadBool | LoadEnum | CountZeros | Assume | MemberPointer | MemberFunctionPointer => {
            _ = values::check(inserter, marked, &marker);
        }
        FloatSum | FloatProduct | FloatNarrow | FloatCast | IntegerToFloat => {
            _ = floats::check(inserter, marked, &marker, fused)
        }
        _ => integers::check(inserter, marked, &marker),
    }
    marker.remove();
}
