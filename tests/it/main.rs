//! End-to-end tests, which run the built binary as a user would.

mod build_tools;
mod cache;
mod cases;
mod certify;
mod command_line;
mod docs;
mod dune;
mod files;
mod infer;
mod library;
mod lsp;
mod m;
mod modules;
mod own_rules;
mod projects;
mod prolog;
mod replay;
mod rules;
mod run;
mod samples;
mod sml;
mod soundness;
mod stdlib;
mod support;
