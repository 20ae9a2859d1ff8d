//! What the user can say to the plugin or the pass.

use obcheck_abi::policy::{Stage, nearest};
use obcheck_abi::{Policy, Rules};

use crate::share::Share;
use crate::warnings::Warnings;

fn quoted(text: &[u8]) -> String {
    String::from_utf8_lossy(text).escape_debug().to_string()
}

/// `outer`, and then the rules of a flag, a pragma or an attribute.
pub fn parse_rules(outer: Rules, text: &[u8], stage: Stage) -> Result<Rules, String> {
    let parsed = outer.followed_by(text, stage);
    parsed.map_err(|word| format!("bad policy '{}': {word}", quoted(text)))
}

fn add_rules(policy: Policy, text: &[u8], stage: Stage) -> Result<Policy, String> {
    Ok(policy.with(parse_rules(Rules::NONE, text, stage)?))
}

fn parse_share(percent: &[u8]) -> Result<Share, String> {
    Share::parse(percent).ok_or_else(|| {
        format!(
            "bad percentage '{}' for skip-hot: expected a number from 0 to 100 with at most four \
             decimals, such as 90 or 99.5",
            quoted(percent)
        )
    })
}

pub struct PluginOptions {
    pub stage: Stage,
    pub is_throwing: bool,
    pub copies_loops: bool,
    pub verifies: bool,
    pub merges_traps: bool,
    /// The share of all executions of checks that is to be left out. It is never zero.
    pub skip_hot: Option<Share>,
    pub policy: Policy,
    pub ignore_lists: Vec<Vec<u8>>,
    pub warnings: Warnings,
}

impl PluginOptions {
    pub fn new(stage: Stage) -> Self {
        Self {
            stage,
            is_throwing: false,
            copies_loops: true,
            verifies: false,
            merges_traps: false,
            skip_hot: None,
            policy: Policy::initial(stage),
            ignore_lists: Vec::new(),
            warnings: Warnings::default(),
        }
    }

    /// Applies what follows `-fplugin-arg-obcheck-`.
    pub fn apply(&mut self, option: &[u8]) -> Result<(), String> {
        if let Some(rules) = option.strip_prefix(b"semantic=") {
            self.policy = add_rules(self.policy, rules, self.stage)?;
        } else if option == b"throwing" {
            self.is_throwing = true;
        } else if option == b"no-loop-copies" {
            self.copies_loops = false;
        } else if option == b"verify" {
            self.verifies = true;
        } else if option == b"merge-traps" {
            self.merges_traps = true;
        } else if let Some(percent) = option.strip_prefix(b"skip-hot=") {
            self.skip_hot = Some(parse_share(percent)?).filter(|share| share.millionths() > 0);
        } else if option == b"as-ubsan" {
            // Only `Plugin.cpp` acts on this option, which `obcheck cc` passes.
        } else if let Some(path) = option.strip_prefix(b"ignorelist=") {
            self.ignore_lists.push(path.to_vec());
        } else if let Some(warning) = option.strip_prefix(b"W") {
            let (name, is_on) =
                warning.strip_prefix(b"no-").map_or((warning, true), |name| (name, false));
            self.warnings.set(name, is_on).map_err(|nearest| {
                format!("unknown warning '{}'; did you mean '{nearest}'?", quoted(name))
            })?;
        } else {
            let name = option.split_inclusive(|&byte| byte == b'=').next().unwrap_or_default();
            return Err(format!(
                "unknown option '-fplugin-arg-obcheck-{}'; did you mean '-fplugin-arg-obcheck-{}'?",
                quoted(option),
                nearest(
                    name,
                    [
                        "semantic=",
                        "ignorelist=",
                        "skip-hot=",
                        "throwing",
                        "no-loop-copies",
                        "merge-traps",
                        "verify"
                    ]
                    .into_iter()
                )
            ));
        }
        Ok(())
    }
}

/// Applies what follows the name of the pass: `<POLICY>`, or nothing. LLVM's passes put
/// `name=` before a parameter and `;` between two, so those are accepted too.
pub fn apply_pass_parameter(
    policy: Policy,
    parameter: &[u8],
    stage: Stage,
) -> Result<Policy, String> {
    let inner = match parameter {
        [] => return Ok(policy),
        [b'<', inner @ .., b'>'] => inner,
        _ => return Err(format!("the pass parameter '{}' lacks its '>'", quoted(parameter))),
    };
    inner.split(|&byte| byte == b';').try_fold(policy, |policy, rules| {
        let named = rules.strip_prefix(b"semantic=").or(rules.strip_prefix(b"policy="));
        add_rules(policy, named.unwrap_or(rules), stage)
    })
}

#[cfg(test)]
mod tests {
    use obcheck_abi::{Fault, Semantic};

    use super::*;

    #[test]
    fn a_later_flag_outranks_an_earlier_one_and_the_pass_parameter_both() {
        let mut options = PluginOptions::new(Stage::Compile);
        options.apply(b"semantic=enforce").unwrap();
        options.apply(b"semantic=null=observe,bool=observe").unwrap();
        let policy =
            apply_pass_parameter(options.policy, b"<bool=ignore>", Stage::Compile).unwrap();
        let semantics = [Fault::Enum, Fault::Null, Fault::Bool].map(|it| policy.semantic(it));
        assert_eq!(semantics, [Semantic::Enforce, Semantic::Observe, Semantic::Ignore]);
    }

    #[test]
    fn a_misspelt_option_is_answered_with_the_nearest() {
        let message = PluginOptions::new(Stage::Compile).apply(b"semantics=observe").unwrap_err();
        assert!(message.ends_with("did you mean '-fplugin-arg-obcheck-semantic='?"), "{message}");
    }
}
