//! OCaml code that calls a function on the edge values of its parameters' types.

use catalyst_syntax::ast::{Label, Type, TypeKind, ValueDeclaration};

/// An expression that makes every such call, unless a parameter has a type with no samples.
pub fn calls(module: &str, value: &ValueDeclaration) -> Option<String> {
    let name = &value.name.text;
    let is_word = name.starts_with(char::is_alphabetic)
        && !"land lor lxor lsl lsr asr or".split(' ').any(|it| it == name);
    let mut call =
        if is_word { format!("{module}.{name}") } else { format!("{module}.( {name} )") };
    let (mut ty, mut loops) = (&value.ty, Vec::new());
    while let TypeKind::Arrow(label, param, rest) = &ty.kind {
        let name = format!("a{}", loops.len());
        match label {
            Label::Optional(_) => {}
            Label::Labelled(label) => call += &format!(" ~{label}:{name}"),
            Label::Positional => call += &format!(" {name}"),
        }
        if !matches!(label, Label::Optional(_)) {
            loops.push((name, samples(module, param)?));
        }
        ty = rest;
    }
    let around = |inner, (name, samples): &(String, Vec<String>)| {
        format!("List.iter (fun {name} -> {inner}) [{}]", samples.join("; "))
    };
    (!loops.is_empty()).then(|| loops.iter().fold(format!("ignore ({call})"), around))
}

/// A type variable is taken to be `int`.
fn samples(module: &str, ty: &Type) -> Option<Vec<String>> {
    let each = |ty, write: &dyn Fn(&String) -> String| {
        Some(samples(module, ty)?.iter().map(write).collect::<Vec<_>>())
    };
    let all = match &ty.kind {
        TypeKind::Variable(_) | TypeKind::Any => vec!["0".to_owned(), "1".to_owned()],
        TypeKind::Arrow(Label::Positional, _, result) => {
            each(result, &|it| format!("fun _ -> {it}"))?
        }
        TypeKind::Arrow(Label::Labelled(label), _, result) => {
            each(result, &|it| format!("fun ~{label}:_ -> {it}"))?
        }
        TypeKind::Tuple(parts) => {
            let first = parts.iter().map(|part| samples(module, part)?.pop());
            vec![first.collect::<Option<Vec<_>>>()?.join(", ")]
        }
        TypeKind::Named(path, args) => {
            let name = match (&path.modules[..], &*path.name) {
                ([], "t") => module.trim_end_matches("Labels"),
                ([other], "t") => other,
                (_, name) => name,
            };
            let item = args.first().and_then(|arg| samples(module, arg)?.pop());
            let texts = named(name)?.split('|');
            let fill = |text: &str| match text.contains('$') {
                true => Some(text.replace('$', item.as_ref()?)),
                false => Some(text.to_owned()),
            };
            texts.map(fill).collect::<Option<_>>()?
        }
        _ => return None,
    };
    Some(all.iter().map(|text| format!("({text})")).collect())
}

/// The samples of a type, or of a module's `t`. `$` stands for a value of its first argument.
fn named(name: &str) -> Option<&'static str> {
    Some(match name {
        "unit" | "Unit" => "()",
        "int" | "Int" | "elt" | "key" => "min_int|-1|0|1|64|300",
        "bool" | "Bool" => "true|false",
        "char" | "Char" => r"'\000'|'a'|'\255'",
        "float" | "Float" => "0.|-1.|nan|infinity",
        "int32" | "Int32" => "0l|-1l|Int32.min_int",
        "int64" | "Int64" => "0L|-1L|Int64.min_int",
        "nativeint" | "Nativeint" => "0n|-1n|Nativeint.min_int",
        "string" | "String" => r#"""|"a"|"/. \255""#,
        "bytes" | "Bytes" => r#"Bytes.empty|Bytes.of_string "a \255""#,
        "list" | "List" => "[]|[$]|[$; $; $]",
        "array" | "Array" => "Array.of_list []|Array.make 3 $",
        "option" | "Option" => "None|Some $",
        "result" => "Ok $|Error 0",
        "Either" => "Either.Left 0|Either.Right 0",
        "ref" => "ref $",
        "Seq" => "Seq.empty|List.to_seq [$; $]",
        "Uchar" => "Uchar.min|Uchar.max",
        "Complex" => "Complex.zero|Complex.i",
        "Buffer" => "Buffer.create 0",
        "Atomic" => "Atomic.make $",
        "Queue" => "Queue.create ()|Queue.of_seq (Seq.return $)",
        "Stack" => "Stack.create ()|Stack.of_seq (Seq.return $)",
        "Hashtbl" => "Hashtbl.create 0|Hashtbl.of_seq (Seq.return (0, 0))",
        "Dynarray" => "Dynarray.create ()|Dynarray.make 2 $",
        "Float.Array" => "Float.Array.make 0 0.|Float.Array.make 2 nan",
        "Random.State" => "Random.State.make (Array.of_list [])",
        "Set.Make" => "Set.Make.empty|Set.Make.singleton 0",
        "Map.Make" => "Map.Make.empty|Map.Make.singleton 0 $",
        _ => return None,
    })
}
