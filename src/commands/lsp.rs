//! `catalyst lsp`.

use crate::check::Flags;
use crate::exit::{Exit, Failure};

/// Run the language server, for an editor to talk to on standard input and output
#[derive(clap::Args)]
#[command(after_help = "Example, as an editor's server command:\n  catalyst lsp --safety")]
pub struct Arguments {
    #[command(flatten)]
    flags: Flags,

    /// Some editors pass this; there is no other transport
    #[arg(long, hide = true)]
    stdio: bool,
}

pub fn run(arguments: Arguments) -> Result<Exit, Failure> {
    crate::lsp::serve(arguments.flags)
}
