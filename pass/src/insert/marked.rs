//! Hands each marker to the module that finds its operation, and then removes it. If CodeGen has
//! emitted something unexpected, it is just removed.

use obcheck_abi::site::LONGEST_TYPE_NAME;
use obcheck_abi::{Fault, Policy};

use super::marker::NumberMarker;
use super::pointers::Pointers;
use super::{Inserter, Origin, events, floats, integers, tracked, values};
use crate::assertion::{Text, Unwind};
use crate::frontend::facts::{
    FUNCTION_MARK_PREFIX, Facts, Language, Mark, NO_MARK, NUMBER_MARKER, Operator, POINTER_MARKER,
    SIZED_MARKER,
};
use crate::frontend::faults;
use crate::llvm::{Module, Opcode, Unit, Value};
use crate::options::PluginOptions;
use crate::semantics::Failure;

pub struct Marks {
    language: Language,
    drops_const: bool,
    marks: Vec<Mark<u32>>,
    strings: Vec<Text>,
    /// For each set of rules in the source, the policy that results.
    policies: Vec<Policy>,
}

/// One marker in the code.
pub(super) struct Marked<'a> {
    /// For the mark of a whole function, any instruction.
    pub call: Value,
    pub mark: &'a Mark<u32>,
    pub origin: Origin,
    pub stored_type_name: Text,
    pub symbol: Text,
    pub language: Language,
    /// Whether the file can get at a const object in order to write. C needs no cast for that.
    pub drops_const: bool,
}

impl Marked<'_> {
    /// Whether any fault that its operator can have is checked here.
    pub fn is_checked(&self) -> bool {
        faults::of(self.mark.operator).iter().any(|&fault| self.origin.checks(fault))
    }
}

impl Marks {
    pub fn new(module: &Module, facts: Facts, options: &PluginOptions) -> Self {
        let policies = facts.rules.iter().map(|rules| options.policy.with(rules.get())).collect();
        let mut classes = tracked::objects::take_class_names(module);
        let resolve = |text: Vec<u8>| classes.remove(&text).unwrap_or(text).into();
        let strings = facts.strings.into_iter().map(resolve).collect();
        let casts = facts.marks.iter().any(|mark| mark.operator == Operator::DropConst);
        Self {
            language: facts.language,
            drops_const: casts || !facts.language.is_cxx,
            marks: facts.marks,
            strings,
            policies,
        }
    }

    pub fn is_freestanding(&self) -> bool {
        self.language.is_freestanding
    }

    pub fn policies(&self) -> &[Policy] {
        &self.policies
    }

    /// Whether a marker in this function is under such a policy.
    pub fn has_policy_in(&self, unit: Unit, is_wanted: impl Fn(&Policy) -> bool) -> bool {
        let number_at = |call: Value| match call.callee()?.name() {
            name if name == POINTER_MARKER.as_bytes() => Some(1),
            name => [NUMBER_MARKER, SIZED_MARKER].map(str::as_bytes).contains(&name).then_some(0),
        };
        let marked = |call| self.of_call(call, number_at(call)?, Unwind::Never);
        self.policies.iter().any(&is_wanted)
            && unit.instructions().filter_map(marked).any(|it| is_wanted(&it.origin.policy))
    }

    pub fn checks_anywhere(&self, fault: Fault) -> bool {
        self.policies.iter().any(|policy| Failure::of(policy.semantic(fault)).is_some())
    }

    fn of_call(&self, call: Value, operand: u32, unwind: Unwind) -> Option<Marked<'_>> {
        let number = call.operand(operand).as_i64().expect("a marker's number is a constant");
        self.get(call, number as u32, unwind)
    }

    fn get(&self, call: Value, number: u32, unwind: Unwind) -> Option<Marked<'_>> {
        let mark = (number != NO_MARK).then(|| &self.marks[number as usize])?;
        let Mark { file, function, type_name, stored_type_name, symbol, line, column, .. } =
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
            stored_type_name: match mark.operator {
                Operator::Downcast => stored_type_name,
                _ => shorten(stored_type_name),
            },
            symbol,
            language: self.language,
            drops_const: self.drops_const,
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
    let may_throw = inserter.is_throwing && !unit.has_attribute("nounwind");
    let (mut numbers, mut pointers) = (Vec::new(), Vec::new());
    for call in unit.instructions().filter(is_marker).collect::<Vec<_>>() {
        let (call, unwind) = match call.is(Opcode::Invoke).then(|| call.into_call()) {
            Some((call, pad)) => (call, Unwind::To(pad)),
            None => (call, if may_throw { Unwind::ToCaller } else { Unwind::Never }),
        };
        match call.callee() == pointer {
            true => pointers.push((call, marks.of_call(call, 1, unwind))),
            false => numbers.push((call, marks.of_call(call, 0, unwind))),
        }
    }

    // The way from a pointer to its use is plain only until checks start to use the pointer too.
    let on_pointers: Vec<_> = pointers.iter().filter_map(|(_, marked)| marked.as_ref()).collect();
    let mut uses = Pointers::trace(on_pointers.iter().copied());
    tracked::unions::check(inserter, &on_pointers);
    tracked::variables::check(inserter, &on_pointers);
    let mut fused = floats::Fused::default();
    for (call, marked) in numbers {
        let is_floating =
            marked.as_ref().is_some_and(|marked| marked.mark.is_on_floating_operand());
        if let Some(marked) = marked {
            check_number(inserter, &marked, &mut uses, &mut fused);
        }
        call.replace_and_erase(call.ty().constant(is_floating.into()));
    }
    for marked in on_pointers {
        uses.check(inserter, marked);
    }
    uses.finish();
    pointers.into_iter().for_each(|(call, _)| call.replace_and_erase(call.operand(0)));

    let assumptions = unit.tag("llvm.assume").unwrap_or_default();
    let numbers = assumptions
        .split(',')
        .filter_map(|text| text.strip_prefix(FUNCTION_MARK_PREFIX)?.parse().ok());
    for marked in numbers
        .filter_map(|number| marks.get(unit.entry().terminator(), number, Unwind::Never))
        .collect::<Vec<_>>()
    {
        tracked::define(inserter, &marked);
    }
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
