//! SARIF 2.1.0.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::Path;

use obcheck_abi::hash_of_name;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use serde_json::{Value, json};

use crate::catalogue;
use crate::json::write_array;
use crate::report::baseline::without_positions;
use crate::report::contents::Report;
use crate::report::findings::Finding;
use crate::report::record::Position;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const ROOT: &str = "SRCROOT";
const NOT_IN_A_PATH: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let (version, root) = (env!("CARGO_PKG_VERSION"), uri(&report.sources.root().join("")));
    write!(out, r#"{{"$schema":"{SCHEMA}","version":"2.1.0","runs":[{{"#)?;
    write!(out, r#""columnKind":"unicodeCodePoints","#)?;
    write!(out, r#""originalUriBaseIds":{},"#, json!({ ROOT: { "uri": root } }))?;
    write!(out, r#""tool":{{"driver":{{"name":"obcheck","version":"{version}","rules":"#)?;
    write_array(out, report.count_by(|it| [it.check]).into_iter().map(|(check, _)| rule(check)))?;
    write!(out, r#"}}}},"results":"#)?;
    let mut alike = HashMap::new();
    write_array(out, report.findings.iter().map(|it| result(report, &it, &mut alike)))?;
    writeln!(out, "}}]}}")
}

fn uri(path: &Path) -> String {
    let scheme = if path.is_absolute() { "file://" } else { "" };
    format!("{scheme}{}", percent_encode(path.as_os_str().as_encoded_bytes(), NOT_IN_A_PATH))
}

/// A single brace would start a placeholder.
fn message(text: &str) -> Value {
    json!({ "text": text.replace('{', "{{").replace('}', "}}") })
}

fn rule(check: &str) -> Value {
    let row = catalogue::check_named(check);
    let (summary, fix) =
        row.map_or((check, "See 'obcheck explain' of a later release."), |it| (it.summary, it.fix));
    json!({
        "id": check,
        "shortDescription": message(summary),
        "fullDescription": message(&format!("{summary} {fix}")),
        "help": message(fix),
    })
}

/// A hash that stays the same when lines move, and a number among the findings that share it.
fn fingerprint(report: &Report, finding: &Finding, alike: &mut HashMap<u64, u32>) -> String {
    let position = finding.own_position();
    let line = String::from_iter(
        report.sources.line(position).iter().flat_map(|it| it.split_whitespace()),
    );
    let file = report.sources.path(position.file);
    let traits = [
        &*file.to_string_lossy(),
        finding.check,
        finding.function,
        &without_positions(finding.instance),
        &line,
    ]
    .join("\n");
    let hash = hash_of_name(traits.as_bytes());
    format!("{hash:016x}:{}", alike.entry(hash).and_modify(|count| *count += 1).or_insert(1))
}

fn result(report: &Report, finding: &Finding, alike: &mut HashMap<u64, u32>) -> Value {
    let mut text =
        if finding.comment.is_empty() { finding.check } else { finding.comment }.to_owned();
    if !finding.instance.is_empty()
        || !finding.macro_operation.is_empty()
        || finding.caller.is_some()
    {
        text = [vec![text], finding.context()].concat().join("; ");
    }
    let function = finding
        .caller
        .filter(|_| finding.caller_position.is_some())
        .map_or(finding.function, |it| &it.function);
    let mut result = json!({
        "ruleId": finding.check,
        "level": "error",
        "message": message(&text),
        "locations": [location(report, finding.own_position(), function)],
        "partialFingerprints": { "primaryLocationLineHash": fingerprint(report, finding, alike) },
        "occurrenceCount": finding.count,
        "properties": { "identifier": finding.identifier, "semantic": finding.semantic, "hits": finding.hits },
    });
    if finding.caller_position.is_some() {
        result["relatedLocations"] =
            json!([location(report, finding.position(), finding.function)]);
    }
    if report.comparison.is_some() {
        result["baselineState"] = "new".into();
    }
    if !finding.stack.is_empty() {
        let frames = finding.stack.iter().map(|frame| {
            let text = format!("{} {}", frame.function, frame.location);
            json!({ "location": { "message": message(&text) } })
        });
        result["stacks"] = json!([{ "frames": Value::from_iter(frames) }]);
    }
    result
}

/// SARIF counts from 1, so what is unknown is left out.
fn location(report: &Report, position: Position, function: &str) -> Value {
    let path = report.sources.path(position.file);
    let mut physical = json!({ "artifactLocation": { "uri": uri(&path) } });
    if path.is_relative() {
        physical["artifactLocation"]["uriBaseId"] = ROOT.into();
    }
    if position.line > 0 {
        physical["region"]["startLine"] = position.line.into();
        if position.column > 0 {
            physical["region"]["startColumn"] =
                report.sources.column_in_characters(position).into();
        }
    }
    let function = json!({ "fullyQualifiedName": function, "kind": "function" });
    json!({ "physicalLocation": physical, "logicalLocations": [function] })
}
