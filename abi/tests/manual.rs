//! Writes the parts of the manual that derive from the table of checks, and fails if a page is out
//! of date. This command rewrites the pages:
//!
//! ```text
//! UPDATE_EXPECT=1 cargo test -p obcheck-abi --test manual
//! ```

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use expect_test::expect_file;
use obcheck_abi::check::{Check, Enabled, FaultRow, Group};
use obcheck_abi::{TOPICS, checks, ubsan};

#[test]
fn checks_md_describes_every_check() {
    let contents = TOPICS.iter().map(|topic| {
        let links = topic.checks.iter().map(|check| link_from("", check));
        [topic.title.to_owned(), list(links)]
    });
    let sections = TOPICS.iter().map(|topic| {
        let entries = topic.checks.iter().map(entry).collect::<Vec<_>>().join("\n");
        let notes = if topic.notes.is_empty() { "" } else { &format!("{}\n\n", topic.notes) };
        format!("## {}\n\n{notes}{entries}", topic.title)
    });
    assert_page_has(
        "checks.md",
        &[
            ("contents", table(["topic", "checks"], contents)),
            ("checks", sections.collect::<Vec<_>>().join("\n")),
        ],
    );
}

#[test]
fn policy_md_lists_every_group() {
    let groups = Group::ALL.iter().map(|group| {
        let members = checks().filter(|check| check.groups.contains(group));
        [code(group.name()), list(members.map(|check| code(check.name)))]
    });
    assert_page_has("policy.md", &[("groups", table(["group", "checks"], groups))]);
}

#[test]
fn ubsan_md_translates_every_name() {
    let known: BTreeSet<_> = ubsan::CHECKS.iter().map(|check| check.name).collect();
    for name in checks().flat_map(|check| check.in_ubsan) {
        assert!(known.contains(name), "UBSan has no check {name}; move it to `exempted_by`");
    }
    let counterparts = known.iter().map(|name| {
        let ours = list(checks().filter(|check| check.in_ubsan.contains(name)).map(link));
        [code(name), if ours.is_empty() { "not provided".to_owned() } else { ours }]
    });
    let additions = list(checks().filter(|check| check.in_ubsan.is_empty()).map(link));
    assert_page_has(
        "ubsan.md",
        &[
            ("counterparts", table(["`-fsanitize=`", "obcheck"], counterparts)),
            ("additions", format!("UBSan has no counterpart of these: {additions}.\n")),
        ],
    );
}

#[test]
fn abi_md_gives_every_fault_number() {
    let mut in_order: Vec<_> = checks().collect();
    in_order.sort_by_key(|check| check.faults[0].number);
    let numbered = |fault: &FaultRow| match fault.identifier {
        "" => fault.number.to_string(),
        identifier => format!("{} {}", fault.number, code(identifier)),
    };
    let rows = in_order.iter().map(|check| {
        [code(check.name), list(check.faults.iter().map(numbered)), check.record.to_owned()]
    });
    assert_page_has("abi.md", &[("faults", table(["check", "faults", "record"], rows))]);
}

/// One check's section of `checks.md`.
fn entry(check: &Check) -> String {
    let default = match check.default {
        Enabled::On => "On by default",
        Enabled::OnRequest => "On request",
        Enabled::UnderFiniteMath => "On request, or on by default with `-ffinite-math-only`",
        Enabled::Always => "Always on",
        Enabled::WithSanitizer => "On in a build with its sanitizer",
    };
    let mut items = vec![format!("**Checks:** {}", check.operations)];
    items.extend(check.replacement.map(|text| format!("**Replacement:** {text}")));
    let mut identifiers = Vec::from_iter(check.faults.iter().map(|fault| fault.identifier));
    identifiers.dedup();
    let identifiers = list(identifiers.into_iter().filter(|name| !name.is_empty()).map(code));
    if !identifiers.is_empty() {
        items.push(format!("**P3100:** {identifiers}"));
    }
    match check.limits {
        [] => {}
        [limit] => items.push(format!("**Limit:** {limit}")),
        limits => items.push(format!("**Limits:**\n  - {}", limits.join("\n  - "))),
    }
    // The summary is plain text, in which Markdown would take two underscores for emphasis.
    let summary = check.summary.replace("__", r"\_\_");
    format!("### {}\n\n{summary} *{default}.*\n\n- {}\n", check.name, items.join("\n- "))
}

fn link(check: &Check) -> String {
    link_from("checks.md", check)
}

fn link_from(page: &str, check: &Check) -> String {
    let note = match check.default {
        Enabled::OnRequest | Enabled::UnderFiniteMath => "†",
        Enabled::On | Enabled::Always | Enabled::WithSanitizer => "",
    };
    format!("[`{0}`]({page}#{0}){note}", check.name)
}

fn code(text: &str) -> String {
    format!("`{text}`")
}

fn list(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

fn table<const COLUMNS: usize>(
    headings: [&str; COLUMNS],
    rows: impl IntoIterator<Item = [String; COLUMNS]>,
) -> String {
    let top = [headings, ["---"; COLUMNS]].map(|row| row.map(String::from));
    top.into_iter().chain(rows).map(|row| format!("| {} |\n", row.join(" | "))).collect()
}

/// Compares the text between each pair of the page's comments with the part of that name.
fn assert_page_has(page: &str, parts: &[(&str, String)]) {
    const END: &str = "<!-- end of generated text -->";
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs").join(page);
    let mut text = fs::read_to_string(&path).unwrap();
    for (name, part) in parts {
        let opening = format!("<!-- {name}: generated from abi/src/table/ -->");
        let (before, rest) =
            text.split_once(&opening).unwrap_or_else(|| panic!("{page} lacks {opening}"));
        let (_, after) = rest.split_once(END).unwrap_or_else(|| panic!("{page} lacks {END}"));
        text = format!("{before}{opening}\n\n{part}\n{END}{after}");
    }
    expect_file![path].assert_eq(&text);
}
