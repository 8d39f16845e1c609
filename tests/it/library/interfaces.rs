//! The values that the installed OCaml's standard library declares.

use std::collections::BTreeMap;
use std::fs;

use catalyst_syntax::ast::{
    ModuleType, ModuleTypeKind, SignatureItem, SignatureItemKind, ValueDeclaration,
};
use catalyst_syntax::{FileId, decode, parse_signature};

use crate::cases::standard_library;

pub struct Declared {
    /// `Float.Array`. The path of a functor stands for its results.
    pub module: String,
    pub value: ValueDeclaration,
}

pub fn declared_values() -> Vec<Declared> {
    let folder = standard_library("");
    let read = |module: &str| {
        let file = format!("{}{}.mli", module[..1].to_lowercase(), &module[1..]);
        let text = decode(&fs::read(folder.join(file)).unwrap()).unwrap();
        parse_signature(FileId(0), &text).unwrap().tree
    };
    let stdlib = read("Stdlib");
    let aliases = stdlib.iter().filter_map(|item| match &item.kind {
        SignatureItemKind::Module(name, ty) if matches!(ty.kind, ModuleTypeKind::Alias(_)) => {
            Some(&*name.text)
        }
        _ => None,
    });
    // `Pervasives` has no interface. `Hashtbl` comes first, since others include its module types.
    let others = aliases.filter(|name| !["Hashtbl", "Pervasives"].contains(name));
    let mut reader = Reader::default();
    for module in ["Stdlib", "Hashtbl"].into_iter().chain(others) {
        reader.file = module.to_owned();
        reader.signature(module, &read(module));
    }
    reader.values
}

#[derive(Default)]
struct Reader {
    file: String,
    module_types: BTreeMap<String, ModuleType>,
    values: Vec<Declared>,
}

impl Reader {
    fn signature(&mut self, module: &str, items: &[SignatureItem]) {
        for item in items {
            match &item.kind {
                SignatureItemKind::Value(value) => {
                    self.values.push(Declared { module: module.into(), value: (**value).clone() });
                }
                SignatureItemKind::Module(name, ty) => {
                    self.module_type(&format!("{module}.{}", name.text), ty);
                }
                SignatureItemKind::ModuleType(name, Some(ty)) => {
                    self.module_types
                        .insert(format!("{}.{}", self.file, name.text), (**ty).clone());
                }
                SignatureItemKind::Include(ty) => self.module_type(module, ty),
                _ => {}
            }
        }
    }

    fn module_type(&mut self, module: &str, ty: &ModuleType) {
        match &ty.kind {
            ModuleTypeKind::Signature(items) => self.signature(module, items),
            ModuleTypeKind::Functor(_, inner) | ModuleTypeKind::With(inner, _) => {
                self.module_type(module, inner);
            }
            ModuleTypeKind::Path(path) => {
                let file = path.modules.first().unwrap_or(&self.file);
                let ty = self.module_types[&format!("{file}.{}", path.name)].clone();
                self.module_type(module, &ty);
            }
            _ => {}
        }
    }
}
