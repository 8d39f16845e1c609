//! Data as source text.

use std::cell::{OnceCell, RefCell};

use catalyst_frontend::core::{ConstructorId, Language, Program, Role, UnitId};

use crate::datum::{Body, Datum, Lambda, Operator, Shared, Width, is_hidden};

/// Writes as one would at the end of a given file.
pub struct Printer<'p> {
    program: &'p Program,
    unit: UnitId,
    /// Module paths of that file that go by another name: an applied functor's.
    pub aliases: Vec<(Vec<String>, String)>,
    /// The first name written so far that the end of the file does not have.
    pub hidden: OnceCell<String>,
    /// The shared data written so far, each with its definition until that is taken.
    shared: RefCell<Vec<(Shared, Option<String>)>>,
}

/// Arrays of one repeated item that are longer than this are written with `make`.
const LONGEST_SPELT_OUT: usize = 8;

impl<'p> Printer<'p> {
    pub fn new(program: &'p Program, unit: UnitId) -> Printer<'p> {
        Printer {
            program,
            unit,
            aliases: Vec::new(),
            hidden: OnceCell::new(),
            shared: RefCell::default(),
        }
    }

    pub fn is_sml(&self) -> bool {
        self.program.unit(self.unit).language == Language::Sml
    }

    pub fn datum(&self, datum: &Datum) -> String {
        self.text(datum).0
    }

    /// With parentheses, if it needs them as an argument.
    pub fn argument(&self, datum: &Datum) -> String {
        atom(self.text(datum))
    }

    /// A name of this file, behind the modules in `path`.
    pub fn qualified<S: AsRef<str>>(&self, path: &[S], name: &str) -> String {
        let mut parts: Vec<&str> = path.iter().map(AsRef::as_ref).collect();
        let leads = |prefix: &[String]| parts.get(..prefix.len()).is_some_and(|it| it == prefix);
        if let Some((prefix, alias)) = self.aliases.iter().rfind(|(prefix, _)| leads(prefix)) {
            parts.splice(..prefix.len(), [alias.as_str()]);
        }
        parts.push(name);
        parts.join(".")
    }

    /// Whether `path` is within an applied functor.
    pub fn is_aliased<S: AsRef<str>>(&self, path: &[S]) -> bool {
        let plain: String = path.iter().map(|part| format!("{}.", part.as_ref())).collect();
        self.qualified(path, "") != plain
    }

    /// The name of a value, in parentheses if it is an operator.
    pub fn value_name(&self, name: &str) -> String {
        const WORDS: [&str; 8] = ["mod", "land", "lor", "lxor", "lsl", "lsr", "asr", "or"];
        let is_word = name.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '\'');
        match self.is_sml() {
            true if !is_word => format!("(op {name} )"),
            false if !is_word || WORDS.contains(&name) => format!("( {name} )"),
            _ => name.to_owned(),
        }
    }

    /// What has to come before the text written since the last call, to name its shared data.
    pub fn take_definitions(&self) -> String {
        self.shared.borrow_mut().iter_mut().filter_map(|(_, text)| text.take()).collect()
    }

    fn name_of(&self, shared: &Shared) -> String {
        let name = |index: usize| format!("part'{}", index + 1);
        let known = self.shared.borrow().iter().position(|(it, _)| it == shared);
        name(known.unwrap_or_else(|| {
            let value = self.datum(shared.get());
            let mut all = self.shared.borrow_mut();
            let definition = match self.is_sml() {
                true => format!("val {} = {value}; ", name(all.len())),
                false => format!("let {} = {value} in ", name(all.len())),
            };
            all.push((shared.clone(), Some(definition)));
            all.len() - 1
        }))
    }

    /// The text, and whether it is an atom.
    fn text(&self, datum: &Datum) -> (String, bool) {
        let sml = self.is_sml();
        match datum {
            Datum::Int(n) => self.number(n.to_string()),
            Datum::Wide(Width::Int32, n) => self.number(format!("{n}l")),
            Datum::Wide(Width::Int64, n) => self.number(format!("{n}L")),
            Datum::Wide(Width::Native, n) => self.number(format!("{n}n")),
            Datum::Float(x) => self.float(x.get()),
            Datum::Bool(value) => (value.to_string(), true),
            Datum::Char(c) if sml => (format!("#\"{}\"", escaped(&[*c], b'"')), true),
            Datum::Char(c) => (format!("'{}'", escaped(&[*c], b'\'')), true),
            Datum::String(text) => match text.iter().all(|c| Some(c) == text.first()) {
                true if text.len() > 4 * LONGEST_SPELT_OUT && !sml => {
                    let filler = self.datum(&Datum::Char(text[0]));
                    (format!("String.make {} {filler}", text.len()), false)
                }
                _ => (format!("\"{}\"", escaped(text, b'"')), true),
            },
            Datum::Bytes(text) => {
                (format!("Bytes.of_string {}", self.argument(&Datum::String(text.clone()))), false)
            }
            Datum::Tuple(parts) => (format!("({})", self.parts(parts.iter()).join(", ")), true),
            Datum::Constant(id) => self.construct(*id, Vec::new()),
            Datum::Data(ConstructorId::CONS, _) => {
                let (mut items, end) = datum.items();
                items.extend(Some(end).filter(|end| matches!(end, Datum::Opaque(_))));
                (self.list(self.parts(items.into_iter())), true)
            }
            Datum::Data(id, fields) if is_hidden(self.program, *id) => {
                let source = if let Datum::String(_) = fields[1] { "String" } else { "List" };
                let (make, items) = (self.member(*id, "of_seq"), self.argument(&fields[1]));
                (format!("{make} ({source}.to_seq {items})"), false)
            }
            Datum::Data(id, fields) => {
                self.construct(*id, fields.iter().map(|field| self.part(field)).collect())
            }
            Datum::Array(items) => self.array(items),
            Datum::Lazy(inner) => (format!("lazy {}", self.argument(inner)), false),
            Datum::Function(lambda) => self.lambda(lambda),
            Datum::Shared(shared) => (self.name_of(shared), true),
            Datum::Recorded(_) => ("<fun>".to_owned(), true),
            Datum::Opaque(text) => ((*text).to_owned(), true),
        }
    }

    /// A function would swallow the `,` or `;` that follows it.
    fn part(&self, datum: &Datum) -> (String, bool) {
        match datum {
            Datum::Function(_) => (self.argument(datum), true),
            _ => self.text(datum),
        }
    }

    fn parts<'d>(&self, data: impl Iterator<Item = &'d Datum>) -> Vec<String> {
        data.map(|datum| self.part(datum).0).collect()
    }

    fn list(&self, items: Vec<String>) -> String {
        format!("[{}]", items.join(if self.is_sml() { ", " } else { "; " }))
    }

    fn array(&self, items: &[Datum]) -> (String, bool) {
        let sml = self.is_sml();
        if items.len() > LONGEST_SPELT_OUT
            && matches!(items[0], Datum::Int(_))
            && items.iter().all(|item| *item == items[0])
        {
            let (length, item) = (items.len(), self.argument(&items[0]));
            let ocaml = format!("Array.make {length} {item}");
            return (if sml { format!("Array.array ({length}, {item})") } else { ocaml }, false);
        }
        let items = self.parts(items.iter());
        match sml {
            true => (format!("Array.fromList {}", self.list(items)), false),
            false => (format!("[|{}|]", items.join("; ")), true),
        }
    }

    fn number(&self, text: String) -> (String, bool) {
        let is_atom = !text.starts_with('-');
        if self.is_sml() { (text.replace('-', "~"), true) } else { (text, is_atom) }
    }

    fn float(&self, x: f64) -> (String, bool) {
        let (ocaml, sml) = match x {
            f64::INFINITY => ("infinity", "Real.posInf"),
            f64::NEG_INFINITY => ("neg_infinity", "Real.negInf"),
            _ if x.is_nan() => ("nan", "(0.0 / 0.0)"),
            _ => {
                let text = format!("{x:?}");
                let short = text.strip_suffix(".0").filter(|_| !self.is_sml());
                return self.number(short.map_or(text.clone(), |whole| format!("{whole}.")));
            }
        };
        (if self.is_sml() { sml } else { ocaml }.to_owned(), true)
    }

    fn construct(&self, id: ConstructorId, mut fields: Vec<(String, bool)>) -> (String, bool) {
        let constructor = self.program.constructor(id);
        let name = match id {
            ConstructorId::NIL => return ("[]".to_owned(), true),
            ConstructorId::NONE if self.is_sml() => "NONE".to_owned(),
            ConstructorId::SOME if self.is_sml() => "SOME".to_owned(),
            ConstructorId::REF => "ref".to_owned(),
            _ if &*constructor.name == "::" => self.member(id, "( :: )"),
            _ => self.member(id, &constructor.name),
        };
        // Standard ML's records need no declaration.
        if self.program.hidden_constructors.contains(&id)
            && !(constructor.is_record && self.is_sml())
        {
            self.hidden.get_or_init(|| name.clone());
        }
        let is_named = constructor.fields.first().is_some_and(|field| field.name.is_some());
        if is_named && id != ConstructorId::REF {
            let names = constructor.fields.iter().filter_map(|field| field.name.as_deref());
            let entries = names.zip(fields).enumerate().map(|(index, (label, (value, _)))| {
                let needs_path = index == 0 && constructor.is_record && !self.is_sml();
                let label = if needs_path { self.member(id, label) } else { label.to_owned() };
                format!("{label} = {value}")
            });
            let separator = if self.is_sml() { ", " } else { "; " };
            let record = format!("{{{}}}", entries.collect::<Vec<_>>().join(separator));
            let inline = format!("{name} {record}");
            return if constructor.is_record { (record, true) } else { (inline, false) };
        }
        match fields.len() {
            0 => (name, true),
            1 => (format!("{name} {}", atom(fields.remove(0))), false),
            _ => {
                let fields: Vec<_> = fields.into_iter().map(|(text, _)| text).collect();
                (format!("{name} ({})", fields.join(", ")), false)
            }
        }
    }

    /// `name`, behind the modules that define the constructor.
    fn member(&self, id: ConstructorId, name: &str) -> String {
        let constructor = self.program.constructor(id);
        let path = &self.program.type_def(constructor.owner).path;
        let file = constructor.span.file;
        // A type that one of the library's functors made is named after the application.
        let is_applied = is_hidden(self.program, id) && !path.is_empty();
        if id.0 <= ConstructorId::REF.0 || is_applied || file == self.program.unit(self.unit).file {
            return self.qualified(path, name);
        }
        let unit = self.program.units.iter().find(|unit| unit.file == file);
        let module = unit.and_then(|unit| match (unit.role, &*unit.name) {
            (Role::Library, "Stdlib") => None,
            (Role::Library, "Stdlib__base") => Some("Seq"),
            (_, name) => Some(name).filter(|_| !self.is_sml()),
        });
        let parts = module.into_iter().chain(path.iter().map(|part| &**part)).chain([name]);
        parts.collect::<Vec<_>>().join(".")
    }

    fn lambda(&self, lambda: &Lambda) -> (String, bool) {
        if lambda.is_compare() {
            return (if self.is_sml() { "Int.compare" } else { "compare" }.to_owned(), true);
        }
        let name = |index| if lambda.body.uses(index) { param(index) } else { "_".to_owned() };
        let params: Vec<_> = (0..lambda.arity).map(name).collect();
        let body = self.body(&lambda.body).0;
        match self.is_sml() {
            true => (format!("fn {} => {body}", params.join(" => fn ")), false),
            false => (format!("fun {} -> {body}", params.join(" ")), false),
        }
    }

    fn body(&self, body: &Body) -> (String, bool) {
        let operand = |body: &Body| atom(self.body(body));
        let text = match body {
            Body::Param(index) => return (param(*index), true),
            Body::Constant(datum) => return self.part(datum),
            Body::Project(pair, index) => {
                let names = if self.is_sml() { ["#1", "#2"] } else { ["fst", "snd"] };
                format!("{} {}", names[*index], operand(pair))
            }
            Body::Binary(operator, left, right) => {
                let (left, right) = (operand(left), operand(right));
                let symbol = match operator {
                    Operator::Compare => return (format!("compare {left} {right}"), false),
                    Operator::Equal => "=",
                    Operator::NotEqual => "<>",
                    Operator::Less => "<",
                    Operator::LessEqual => "<=",
                    Operator::Greater => ">",
                    Operator::Add => "+",
                    Operator::Subtract => "-",
                };
                format!("{left} {symbol} {right}")
            }
            Body::Tuple(parts) => {
                let parts: Vec<_> = parts.iter().map(|part| self.body(part).0).collect();
                return (format!("({})", parts.join(", ")), true);
            }
            Body::Construct(ConstructorId::CONS, parts) => match &parts[1] {
                Body::Constant(Datum::Constant(_)) => {
                    return (format!("[{}]", self.body(&parts[0]).0), true);
                }
                tail => format!("{} :: {}", operand(&parts[0]), operand(tail)),
            },
            Body::Construct(id, fields) => {
                return self.construct(*id, fields.iter().map(|field| self.body(field)).collect());
            }
            Body::Call(function, arg) => format!("{} {}", param(*function), operand(arg)),
            Body::If(test, then, otherwise) => {
                let [test, then, otherwise] = [test, then, otherwise].map(|it| self.body(it).0);
                format!("if {test} then {then} else {otherwise}")
            }
        };
        (text, false)
    }
}

/// The inside of a literal that `quote` delimits.
pub fn escaped(text: &[u8], quote: u8) -> String {
    let one = |&c: &u8| match c {
        b'\n' => "\\n".to_owned(),
        b'\t' => "\\t".to_owned(),
        b'\r' => "\\r".to_owned(),
        8 => "\\b".to_owned(),
        _ if c == quote || c == b'\\' => format!("\\{}", c as char),
        b' '..=b'~' => (c as char).to_string(),
        _ => format!("\\{c:03}"),
    };
    text.iter().map(one).collect()
}

impl Lambda {
    pub fn is_compare(&self) -> bool {
        let [first, second] = [0, 1].map(|index| Body::Param(index).into());
        self.arity == 2 && self.body == Body::Binary(Operator::Compare, first, second)
    }
}

impl Body {
    fn uses(&self, param: usize) -> bool {
        match self {
            Body::Param(index) => *index == param,
            Body::Constant(_) => false,
            Body::Project(inner, _) => inner.uses(param),
            Body::Call(function, arg) => *function == param || arg.uses(param),
            Body::Binary(_, left, right) => left.uses(param) || right.uses(param),
            Body::Tuple(parts) | Body::Construct(_, parts) => parts.iter().any(|it| it.uses(param)),
            Body::If(test, then, otherwise) => {
                [test, then, otherwise].iter().any(|it| it.uses(param))
            }
        }
    }
}

fn param(index: usize) -> String {
    ["x", "y", "z"].get(index).map_or_else(|| format!("x{index}"), |name| (*name).to_owned())
}

fn atom((text, is_atom): (String, bool)) -> String {
    if is_atom { text } else { format!("({text})") }
}
