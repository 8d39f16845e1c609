//! The report of `--format sarif`: SARIF 2.1.0.

use std::collections::BTreeSet;
use std::path::Path;

use serde_json::{Value, json};

use super::{Findings, Message, Place};
use crate::{explanations, uri};

pub fn render(findings: &Findings) -> String {
    // A fault in no file is about the run, and code scanning refuses a result with no location.
    let (placed, faults): (Vec<_>, Vec<_>) =
        findings.messages.iter().partition(|message| !message.place.file.is_empty());
    let codes: BTreeSet<&str> = placed.iter().map(|message| message.code.as_str()).collect();
    let notifications = faults
        .iter()
        .map(|fault| json!({ "level": fault.severity(), "message": text(&fault.text) }));
    let document = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": {
                "name": "catalyst",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": codes.into_iter().map(rule).collect::<Vec<_>>(),
            } },
            "columnKind": "unicodeCodePoints",
            "invocations": [{
                "executionSuccessful": !findings.broken,
                "exitCode": findings.exit() as u8,
                "toolExecutionNotifications": notifications.collect::<Vec<_>>(),
            }],
            "results": placed.into_iter().map(result).collect::<Vec<_>>(),
        }],
    });
    format!("{document:#}\n")
}

fn rule(code: &str) -> Value {
    let Some(explanation) = explanations::find(code) else {
        return json!({ "id": code, "shortDescription": text(code), "fullDescription": text(code) });
    };
    let first_paragraph = explanation.text.split("\n\n").next().unwrap_or_default();
    let help = escaped(explanation.text);
    json!({
        "id": code,
        "shortDescription": text(&explanation.summary()),
        "fullDescription": text(&first_paragraph.replace('\n', " ")),
        "help": { "text": help, "markdown": help },
    })
}

fn result(message: &Message) -> Value {
    let related = message.labels.iter().enumerate().map(|(id, (place, label))| {
        json!({ "id": id, "physicalLocation": location(place), "message": text(label) })
    });
    json!({
        "ruleId": message.code,
        "level": message.severity(),
        "message": text(&message.text),
        "locations": [{ "physicalLocation": location(&message.place) }],
        "relatedLocations": related.collect::<Vec<_>>(),
    })
}

fn text(text: &str) -> Value {
    json!({ "text": escaped(text) })
}

/// In a message string, single braces mark a placeholder.
fn escaped(text: &str) -> String {
    text.replace('{', "{{").replace('}', "}}")
}

fn location(Place { file, start, end }: &Place) -> Value {
    json!({
        "artifactLocation": { "uri": uri::from_path(Path::new(file)) },
        "region": {
            "startLine": start.line,
            "startColumn": start.column,
            "endLine": end.line,
            "endColumn": end.column,
        },
    })
}
