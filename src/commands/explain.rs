//! `catalyst explain`.

use catalyst_common::wording::did_you_mean;

use crate::exit::{Exit, Failure};
use crate::{explanations, output};

/// Say what a kind of message means, and what to do about it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  catalyst explain postcondition")]
pub struct Arguments {
    /// The word in brackets, as in `error[postcondition]`. Without it, all are listed
    code: Option<String>,
}

pub fn run(arguments: &Arguments) -> Result<Exit, Failure> {
    let text = match &arguments.code {
        None => {
            explanations::all().map(|one| format!("{:<16} {}\n", one.code, one.summary())).collect()
        }
        Some(written) => {
            let code = written.rsplit('[').next().unwrap_or(written).trim_end_matches([']', ':']);
            let found = explanations::find(&code.to_lowercase()).ok_or_else(|| {
                let hint = did_you_mean(code, explanations::all().map(|one| one.code));
                let hint = hint.unwrap_or_else(|| "`catalyst explain` lists them".to_owned());
                format!("no message has the code `{written}`; {hint}")
            })?;
            format!("{}\n\n{}\n", found.code, found.text)
        }
    };
    output::print(&text)?;
    Ok(Exit::Success)
}
