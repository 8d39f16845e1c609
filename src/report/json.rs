//! The report of `--format json`.

use serde::Serialize;

use super::{Findings, Place, Verdict};

#[derive(Serialize)]
struct Document<'a> {
    definitions: &'a [Verdict],
    diagnostics: Vec<Entry<'a>>,
}

#[derive(Serialize)]
struct Entry<'a> {
    #[serde(flatten)]
    range: Range<'a>,
    severity: &'a str,
    code: &'a str,
    message: &'a str,
    labels: Vec<Label<'a>>,
}

#[derive(Serialize)]
struct Label<'a> {
    #[serde(flatten)]
    range: Range<'a>,
    message: &'a str,
}

#[derive(Serialize)]
struct Range<'a> {
    file: &'a str,
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
}

pub fn render(findings: &Findings) -> String {
    let entries = findings.messages.iter().map(|message| Entry {
        range: range(&message.place),
        severity: message.severity(),
        code: &message.code,
        message: &message.text,
        labels: (message.labels.iter())
            .map(|(place, message)| Label { range: range(place), message })
            .collect(),
    });
    let document = Document { definitions: &findings.verdicts, diagnostics: entries.collect() };
    serde_json::to_string_pretty(&document).expect("every key is a string") + "\n"
}

fn range(Place { file, start, end }: &Place) -> Range<'_> {
    Range {
        file,
        line: start.line,
        column: start.column,
        end_line: end.line,
        end_column: end.column,
    }
}
