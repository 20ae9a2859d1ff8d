//! What the user can say to the plugin or the pass.

use obcheck_abi::Policy;
use obcheck_abi::policy::Stage;

fn quoted(text: &[u8]) -> String {
    String::from_utf8_lossy(text).escape_debug().to_string()
}

fn add_rules(policy: Policy, rules: &[u8]) -> Result<Policy, String> {
    let parsed = policy.with_rules(rules, Stage::Compile);
    parsed.map_err(|word| format!("bad policy '{}': {word}", quoted(rules)))
}

/// Applies what follows `-fplugin-arg-obcheck-`.
pub fn apply_plugin_option(policy: Policy, option: &[u8]) -> Result<Policy, String> {
    match option.strip_prefix(b"semantic=") {
        Some(rules) => add_rules(policy, rules),
        None => Err(format!(
            "unknown option '-fplugin-arg-obcheck-{}'; did you mean \
             '-fplugin-arg-obcheck-semantic=POLICY'?",
            quoted(option)
        )),
    }
}

/// Applies what follows the name of the pass: `<POLICY>`, or nothing. LLVM's passes put
/// `name=` before a parameter and `;` between two, so those are accepted too.
pub fn apply_pass_parameter(policy: Policy, parameter: &[u8]) -> Result<Policy, String> {
    let inner = match parameter {
        [] => return Ok(policy),
        [b'<', inner @ .., b'>'] => inner,
        _ => return Err(format!("the pass parameter '{}' lacks its '>'", quoted(parameter))),
    };
    inner.split(|&byte| byte == b';').try_fold(policy, |policy, rules| {
        let named = rules.strip_prefix(b"semantic=").or(rules.strip_prefix(b"policy="));
        add_rules(policy, named.unwrap_or(rules))
    })
}
