//! Keeps the sites of pending assertions in the module, so that a later `opt` can finish them.
//!
//! An assertion names its site by an index, and means nothing without the list of sites. A default
//! pipeline holds that list in memory from its start to its end. A stage that is run by name stores
//! the list in the module when it ends, and whatever runs next takes it out again:
//!
//! ```text
//! !obcheck.pending = !{!0}
//! !0 = !{!"RELEASE", !"CHECKSUM", !"DATA"}
//! ```
//!
//! Only the release that wrote the data can read it. The data is hexadecimal, and `format` says what
//! it encodes. The checksum lets the later stages trust each site as they would trust their own.

mod calls;
mod format;

pub use calls::has_assertions;
pub use format::Settings;

use crate::assertion::Sites;
use crate::llvm::Module;

const METADATA: &str = "obcheck.pending";
const RELEASE: &str = env!("CARGO_PKG_VERSION");

pub fn store(module: &Module, settings: Settings, sites: &Sites) {
    let data = format::encode(settings, sites);
    module.add_metadata(METADATA, &[RELEASE, &checksum(data.as_bytes()), &data]);
}

/// Takes out of the module what `store` has put there, if anything. An error is for the user.
pub fn take(module: &Module) -> Result<Option<(Settings, Sites)>, String> {
    let damaged = || format!("!{METADATA} is damaged; insert the checks again");
    let nodes = module.take_metadata(METADATA);
    let [release, stored_checksum, data] = match nodes.as_slice() {
        [] => return Ok(None),
        [only] => only,
        _ => {
            return Err("modules with pending checks were linked together; \
                        run obcheck-lower on each before linking"
                .into());
        }
    };
    if !release.is_empty() && release != RELEASE.as_bytes() {
        return Err(format!(
            "the checks in this IR were inserted by obcheck {}, and this is {RELEASE}; \
             insert them again",
            release.escape_ascii()
        ));
    }
    if release.is_empty() || stored_checksum != checksum(data).as_bytes() {
        return Err(damaged());
    }
    let (settings, sites) = format::decode(data).ok_or_else(damaged)?;
    calls::check(module, &sites).map_err(|function| {
        format!("a use of @{function} does not match the sites in !{METADATA}")
    })?;
    Ok(Some((settings, sites)))
}

fn checksum(data: &[u8]) -> String {
    format!("{:016x}", obcheck_abi::hash_of_name(data))
}
