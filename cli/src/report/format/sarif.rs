//! SARIF 2.1.0.

use std::io::{self, Write};
use std::path::Path;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use serde_json::{Value, json};

use super::json::write_array;
use crate::catalogue;
use crate::report::contents::Report;
use crate::report::findings::Finding;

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
    write_array(out, report.count_by(|it| it.check).into_iter().map(|(check, _)| rule(check)))?;
    write!(out, r#"}}}},"results":"#)?;
    write_array(out, report.findings.iter().map(|finding| result(report, &finding)))?;
    writeln!(out, "}}]}}")
}

fn uri(path: &Path) -> String {
    let scheme = if path.is_absolute() { "file://" } else { "" };
    format!("{scheme}{}", percent_encode(path.as_os_str().as_encoded_bytes(), NOT_IN_A_PATH))
}

fn rule(check: &str) -> Value {
    let mut rule = json!({ "id": check });
    if let Some(row) = catalogue::check_named(check) {
        rule["shortDescription"] = json!({ "text": row.summary });
        rule["help"] = json!({ "text": row.fix });
    }
    rule
}

fn result(report: &Report, finding: &Finding) -> Value {
    let mut result = json!({
        "ruleId": finding.check,
        "level": "error",
        "message": { "text": if finding.comment.is_empty() { finding.check } else { finding.comment } },
        "locations": [location(report, finding)],
        "occurrenceCount": finding.count,
        "properties": { "identifier": finding.identifier, "semantic": finding.semantic },
    });
    if report.known.is_some() {
        result["baselineState"] = "new".into();
    }
    if !finding.stack.is_empty() {
        let frames = finding.stack.iter().map(|frame| {
            let text = format!("{} {}", frame.function, frame.location);
            json!({ "location": { "message": { "text": text } } })
        });
        result["stacks"] = json!([{ "frames": Value::from_iter(frames) }]);
    }
    result
}

/// SARIF counts from 1, so what is unknown is left out.
fn location(report: &Report, finding: &Finding) -> Value {
    let path = report.sources.path(finding.file);
    let mut physical = json!({ "artifactLocation": { "uri": uri(&path) } });
    if path.is_relative() {
        physical["artifactLocation"]["uriBaseId"] = ROOT.into();
    }
    if finding.line > 0 {
        physical["region"]["startLine"] = finding.line.into();
        if finding.column > 0 {
            physical["region"]["startColumn"] = report.sources.column_in_characters(finding).into();
        }
    }
    let function = json!({ "fullyQualifiedName": finding.function, "kind": "function" });
    json!({ "physicalLocation": physical, "logicalLocations": [function] })
}
