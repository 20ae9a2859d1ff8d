//! The policy grammar.

use obcheck_abi::policy::Stage;
use obcheck_abi::{Fault, Policy, Rules, Semantic};

use super::output::assert_is_one_line;

pub fn check(text: &[u8]) {
    for stage in [Stage::Compile, Stage::CompileFiniteMath, Stage::LinkOrRun] {
        let start = Policy::initial(stage);
        let whole = start.with_rules(text, stage);
        let mut rules = text.split(|&byte| byte == b',');
        assert_eq!(whole, rules.try_fold(start, |policy, rule| policy.with_rules(rule, stage)));
        assert_eq!(whole, Rules::NONE.followed_by(text, stage).map(|rules| start.with(rules)));
        let shouted: Vec<_> = text.iter().flat_map(|it| [it.to_ascii_uppercase(), b' ']).collect();
        assert_eq!(whole.ok(), start.with_rules(&shouted, stage).ok());
        match whole {
            Ok(policy) => {
                assert_eq!(policy.with_rules(text, stage), whole);
                let trap_types = policy.semantic(Fault::OverflowBehavior);
                assert!(!matches!(trap_types, Semantic::Ignore | Semantic::Assume));
            }
            Err(bad) => {
                assert_is_one_line(bad.to_string().as_bytes());
                let ending = if bad.role() == "selector" { "=observe" } else { "" };
                let mended = format!("{}{ending}", bad.suggestion());
                assert!(start.with_rules(mended.as_bytes(), stage).is_ok(), "{mended}");
            }
        }
    }
}

#[test]
fn holds_for_seeded_inputs() {
    let dictionary = include_str!("../../../fuzz/dictionaries/policy.dict");
    obcheck_abi::seeded::inputs(dictionary, 300).for_each(|input| check(&input));
}
