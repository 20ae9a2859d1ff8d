//! Looks up what the front end has said about a marker.

use std::collections::{BTreeSet, HashMap};

use obcheck_abi::inventory::Inventory;
use obcheck_abi::site::{ALSO_KNOWN_AS, Context, LONGEST_TYPE_NAME, without_typedefs};
use obcheck_abi::{Fault, Policy};
use obcheck_front::facts::{Facts, Mark, MarkContext, NO_MARK};
use obcheck_front::operation::{OnInteger, Operation};
use obcheck_front::options::PluginOptions;
use obcheck_front::symbols::CLASS_VARIABLE_PREFIX;
use obcheck_front::{FaultSet, Language, NameId};

use super::marker;
use crate::assertion::{Text, Unwind};
use crate::checks::Origin;
use crate::llvm::{Module, Unit, Value};
use crate::semantics::Failure;
use crate::signature;

/// The marks of a module.
pub struct Marks {
    pub language: Language,
    /// Whether the file can get at a const object in order to write to it. C needs no cast for that.
    pub drops_const: bool,
    /// The sizes of the patchable entries that the module's functions have before their code.
    pub patchable_gaps: Vec<usize>,
    pub sanitizers: Sanitizers,
    /// For each function that uses a union through a pointer, the type and the size of the first.
    pub union_users: HashMap<Value, (Text, u64)>,
    marks: Vec<Mark>,
    names: Vec<Text>,
    /// For each set of rules in the source, the policy that results.
    policies: Vec<Policy>,
    faults_under: Vec<FaultSet>,
    system_paths: Text,
}

/// The sanitizers of the module that find what some checks would find again.
pub struct Sanitizers {
    pub address: bool,
    pub memory: bool,
}

/// One marker in the code, with its mark.
pub struct Marked<'a> {
    /// For the mark of a whole function, this is any of its instructions.
    pub call: Value,
    pub operation: Operation,
    pub origin: Origin,
    pub marks: &'a Marks,
    pub type_name: NameId,
}

impl Marked<'_> {
    pub fn faults(&self) -> FaultSet {
        self.operation.faults(self.marks.language)
    }

    /// The name that every spelling of the operation's type shares.
    pub fn canonical_type(&self) -> Text {
        let name = self.marks.name(self.type_name);
        without_typedefs(&name).map_or(name.clone(), Text::from)
    }

    /// The origin for a site whose record has the callee's name after its type name.
    pub fn origin_with_callee(&self, callee: NameId) -> Origin {
        let names = [&*self.origin.type_name, &shortened(&self.marks.name(callee))].join(&0);
        self.origin_with_type(&names)
    }

    /// The origin for a site whose record has this in place of the operation's type name.
    pub fn origin_with_type(&self, name: &[u8]) -> Origin {
        Origin { type_name: name.into(), ..self.origin.clone() }
    }

    /// False if the marker is there only for a replacement behaviour.
    pub fn is_checked(&self) -> bool {
        !self.faults().checked_by(&self.origin.policy).is_empty()
    }
}

impl Marks {
    pub fn new(module: &Module, facts: Facts, options: &PluginOptions) -> Self {
        let policies = facts.rules.iter().map(|rules| options.policy.with(rules.get())).collect();
        let mut classes = take_class_names(module);
        let resolve = |text: Vec<u8>| classes.remove(&text).unwrap_or(text).into();
        let has_cast = facts.marks.iter().any(|mark| mark.what == Operation::DropConst);
        let gaps = module.functions().map(|function| signature::gap_before(function, module));
        Self {
            patchable_gaps: Vec::from_iter(BTreeSet::from_iter(gaps.filter(|&gap| gap != 0))),
            language: facts.language,
            drops_const: has_cast || !facts.language.is_cxx,
            sanitizers: Sanitizers {
                address: module.has_function_with("sanitize_address"),
                memory: module.has_function_with("sanitize_memory"),
            },
            union_users: HashMap::new(),
            marks: facts.marks,
            names: facts.names.into_iter().map(resolve).collect(),
            policies,
            faults_under: facts.faults_under,
            system_paths: facts.system_paths.into(),
        }
    }

    pub fn name(&self, id: NameId) -> Text {
        self.names[id.index as usize].clone()
    }

    /// If the spelling with typedefs leaves no room for the start of the other, it stands alone.
    pub fn type_name(&self, id: NameId) -> Text {
        const SHORTEST_START: usize = 16;
        let name = self.name(id);
        match without_typedefs(&name).map(|plain| name.len() - plain.len()) {
            Some(start) if start + SHORTEST_START > LONGEST_TYPE_NAME => {
                shortened(&name[..start - ALSO_KNOWN_AS.len()].into())
            }
            _ => shortened(&name),
        }
    }

    pub fn policies(&self) -> &[Policy] {
        &self.policies
    }

    /// Whether a marker in this function is under such a policy.
    pub fn has_policy_in(&self, unit: Unit, is_wanted: impl Fn(&Policy) -> bool) -> bool {
        let policy_at =
            |call| Some(&self.policies[self.mark(marker::number(call)?)?.rules as usize]);
        self.policies.iter().any(&is_wanted)
            && unit.instructions().filter_map(policy_at).any(is_wanted)
    }

    pub fn checks_anywhere(&self, fault: Fault) -> bool {
        self.policies.iter().any(|policy| Failure::of(policy.semantic(fault)).is_some())
    }

    /// Adds the semantics that the source gives to its operations.
    pub fn add_to(&self, inventory: &mut Inventory) {
        for (policy, faults) in self.policies.iter().zip(&self.faults_under) {
            faults.iter().for_each(|fault| inventory.add(fault, policy.semantic(fault), 0));
        }
    }

    fn context(&self, context: MarkContext) -> Context<Text> {
        let system_paths = context.is_in_system_header.then(|| self.system_paths.clone());
        Context {
            class: self.name(context.class_instance),
            member: self.name(context.member_instance),
            macro_operation: self.name(context.macro_operation),
            system_paths: system_paths.unwrap_or_default(),
        }
    }

    fn mark(&self, number: u32) -> Option<&Mark> {
        (number != NO_MARK).then(|| &self.marks[number as usize])
    }

    /// None for a marker that stands for no operation.
    pub fn get(&self, call: Value, number: u32, unwind: Unwind) -> Option<Marked<'_>> {
        let mark = self.mark(number)?;
        // The marker of an assumption has to be pure, so CodeGen gives it no landing pad.
        let is_pure = mark.what == Operation::IntegerOperand(OnInteger::Assume);
        let origin = Origin {
            file: self.name(mark.file),
            function: self.name(mark.function),
            type_name: self.type_name(mark.type_name),
            line: mark.line,
            column: mark.column,
            context: self.context(mark.context),
            policy: self.policies[mark.rules as usize],
            unwind: if is_pure { Unwind::Never } else { unwind },
        };
        Some(Marked { call, operation: mark.what, origin, marks: self, type_name: mark.type_name })
    }
}

/// The name of a template's instance can run to kilobytes, so this cuts it short.
pub fn shortened(name: &Text) -> Text {
    if name.len() <= LONGEST_TYPE_NAME {
        return name.clone();
    }
    let name = String::from_utf8_lossy(name);
    format!("{}...", &name[..name.floor_char_boundary(LONGEST_TYPE_NAME - 3)]).as_bytes().into()
}

/// Takes out the variables that stand for local classes. Gives each one's mangled name.
fn take_class_names(module: &Module) -> HashMap<Vec<u8>, Vec<u8>> {
    let take = |variable: Value| {
        let information = variable.initialiser()?;
        let names = (variable.name().to_vec(), information.name().strip_prefix(b"_ZTI")?.to_vec());
        variable.erase_variable();
        // It refers to those of the bases, which need not exist.
        if information.is_variable() && !information.is_used() {
            information.erase_variable();
        }
        Some(names)
    };
    let is_ours = |variable: &Value| variable.name().starts_with(CLASS_VARIABLE_PREFIX.as_bytes());
    let ours: Vec<_> = module.variables().filter(is_ours).collect();
    ours.into_iter().filter_map(take).collect()
}
