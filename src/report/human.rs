//! The report that people read.

use catalyst_common::wording;

use super::{Findings, Style};
use crate::outcome::Status;
use crate::output::visible;

pub fn render(findings: &Findings, style: Style) -> String {
    let mut text: String =
        findings.messages.iter().map(|message| message.rendered(style.color)).collect();
    if style.verbose {
        for verdict in &findings.verdicts {
            let status = paint(verdict.status, verdict.status.name(), style);
            let (file, line) = (visible(&verdict.file), verdict.position.line);
            text += &format!("{file}:{line}: {} {status}\n", visible(&verdict.name));
        }
    }
    if findings.is_only_faults() {
        text.trim_end().to_owned() + "\n"
    } else {
        text + &summary(findings, style)
    }
}

/// `Checked 2 files: 7 verified, 1 refuted, 1 assumed, 1 warning`.
fn summary(findings: &Findings, style: Style) -> String {
    let mut parts = vec![];
    for status in Status::ALL {
        let count = findings.verdicts.iter().filter(|verdict| verdict.status == status).count();
        if count > 0 {
            parts.push(paint(status, &format!("{count} {}", status.name()), style));
        }
    }
    let errors = findings.messages.iter().filter(|message| message.is_error).count();
    // Otherwise the errors are those of the definitions that were just counted.
    if errors > 0 && (findings.broken || findings.verdicts.iter().all(|v| v.status.passes())) {
        parts.push(paint(Status::Refuted, &wording::count(errors, "error"), style));
    } else if parts.is_empty() {
        parts.push("no specs to prove".to_owned());
    }
    if findings.messages.len() > errors {
        parts.push(wording::count(findings.messages.len() - errors, "warning"));
    }
    format!("Checked {}: {}\n", wording::count(findings.files, "file"), parts.join(", "))
}

fn paint(status: Status, text: &str, style: Style) -> String {
    let color = match status {
        _ if !style.color => return text.to_owned(),
        Status::Verified => 32,
        Status::Assumed => 33,
        Status::Refuted | Status::Unproved | Status::Unsupported => 31,
    };
    format!("\x1b[1;{color}m{text}\x1b[0m")
}
