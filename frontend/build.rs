//! Embeds the ML files of `library/`.

use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=library");
    let mut names = Vec::new();
    for folder in ["", "sml/"] {
        for entry in fs::read_dir(format!("library/{folder}"))? {
            names.push(format!("{folder}{}", entry?.file_name().to_string_lossy()));
        }
    }
    names.retain(|name| [".ml", ".mli", ".sml"].iter().any(|end| name.ends_with(end)));
    names.sort();
    let mut table = String::from("&[\n");
    for name in names {
        let path = format!(r#"concat!(env!("CARGO_MANIFEST_DIR"), "/library/", {name:?})"#);
        writeln!(table, "({name:?}, include_str!({path})),")?;
    }
    table.push(']');
    Ok(fs::write(PathBuf::from(env::var("OUT_DIR")?).join("library.rs"), table)?)
}
