//! Reads what each copy of the runtime said at start-up, to find programs that cannot report.

use std::collections::BTreeMap;

use obcheck_abi::{Fault, Semantic};

/// What the copies in one program, and in its shared libraries, said between them.
#[derive(Default)]
struct Program {
    has_checks: bool,
    has_own_handler: bool,
    semantics: Vec<Semantic>,
}

fn parse(text: &str) -> BTreeMap<&str, Program> {
    let mut programs = BTreeMap::<_, Program>::new();
    for (digits, name) in text.lines().filter_map(|line| line.split_once(' ')) {
        let [has_checks, has_own_handler, semantics @ ..] = digits.as_bytes() else { continue };
        let program = programs.entry(name).or_default();
        program.has_checks |= *has_checks == b'1';
        program.has_own_handler |= *has_own_handler == b'1';
        for (number, digit) in semantics.iter().enumerate() {
            let is_mandatory = Fault::ALL.get(number).is_some_and(|fault| fault.is_mandatory());
            match Semantic::from_number(digit.wrapping_sub(b'0')) {
                None | Some(Semantic::Deferred) => {}
                // A mandatory check turns ignore and assume into quick-enforce, so this need not be
                // what the link asked for.
                Some(Semantic::QuickEnforce) if is_mandatory => {}
                Some(semantic) if program.semantics.contains(&semantic) => {}
                Some(semantic) => program.semantics.push(semantic),
            }
        }
    }
    programs
}

pub fn warnings(text: &str, has_records: bool) -> Vec<String> {
    let programs = parse(text);
    let mut warnings = Vec::new();
    if !has_records && !programs.values().any(|program| program.has_checks) {
        warnings.push(
            "no program that ran has a check that can report. Build it with obcheck-cc or \
             obcheck-c++, and not as ignore, assume or quick-enforce"
                .to_owned(),
        );
    }
    for (name, program) in programs.iter().filter(|(_, program)| program.has_checks) {
        let has = |semantic| program.semantics.contains(&semantic);
        let names: Vec<_> = program.semantics.iter().map(|semantic| semantic.name()).collect();
        let linked = format!("{name} was linked with {}", names.join(" and "));
        let remedy = "Link it with -lobcheck_rt and no OBCHECK_POLICY";
        if has(Semantic::Enforce) && !has(Semantic::Observe) {
            warnings.push(format!("{linked}, so it stops at its first violation. {remedy}"));
        } else if !has(Semantic::Observe) && !names.is_empty() {
            warnings.push(format!("{linked}, so its deferred checks cannot report. {remedy}"));
        } else if program.has_own_handler && !has_records {
            warnings.push(format!(
                "{name} has its own handler, so it cannot report unless that calls \
                 obcheck_default_handler"
            ));
        }
    }
    warnings
}
