//! Values as a program writes them, so that what is printed can be read back.

use std::fmt::Write;

use crate::definitions::{Constructor, Definitions, Role};
use crate::eval::Context;
use crate::ir::{RelationId, Symbol};
use crate::stack::deeper;
use crate::types::{Type, TypeId};
use crate::value::{Node, RuleSet, Store, Value, View};

pub struct Printer<'c> {
    defs: &'c Definitions,
    store: &'c Store,
    text: String,
    /// Values that start beyond this length are left out.
    limit: usize,
    quoted: bool,
}

impl<'c> Printer<'c> {
    pub fn new(context: &'c Context) -> Self {
        let (defs, store) = (&*context.defs, &context.store);
        Self { defs, store, text: String::new(), limit: usize::MAX, quoted: false }
    }

    /// The type tells a constant from the formula that is that constant.
    pub fn value(mut self, value: Value, ty: Option<&Type>) -> String {
        self.write(value, ty);
        self.text
    }

    /// For a message.
    pub fn brief(self, value: Value) -> String {
        Self { limit: 200, ..self }.value(value, None)
    }

    pub fn fact(mut self, relation: RelationId, row: &[Value]) -> String {
        self.write_fact(relation, row);
        self.text
    }

    pub fn tab_separated(mut self, relation: RelationId, row: &[Value]) -> String {
        let relation = &self.defs.relations[relation];
        self.write_all(["", "\t", ""], &row[..relation.arity], &relation.columns);
        self.text
    }

    fn write_fact(&mut self, relation: RelationId, row: &[Value]) {
        let relation = &self.defs.relations[relation];
        self.text += &relation.name;
        self.write_args(&row[..relation.arity], &relation.columns);
    }

    fn write_args(&mut self, args: &[Value], types: &[Type]) {
        if !args.is_empty() {
            self.write_all(["(", ", ", ")"], args, types);
        }
    }

    /// `types` may be short, if they are not known.
    fn write_all(&mut self, [open, between, close]: [&str; 3], values: &[Value], types: &[Type]) {
        self.text += open;
        for (index, value) in values.iter().enumerate() {
            self.text += if index == 0 { "" } else { between };
            self.write(*value, types.get(index));
            if self.text.len() > self.limit {
                break;
            }
        }
        self.text += close;
    }

    fn write(&mut self, value: Value, ty: Option<&Type>) {
        if self.text.len() > self.limit {
            return self.text.push_str("...");
        }
        let view = self.store.view(value);
        let head = ty.and_then(Type::head);
        let is_formula = head == Some(TypeId::SMT)
            || matches!(view, View::Apply(symbol, _) if needs_quotes(self.defs.constructor(symbol)));
        if is_formula && !self.quoted {
            self.text.push('`');
            self.within(true, |printer| printer.write(value, None));
            return self.text.push('`');
        }
        match view {
            View::I32(number) => self.put(format_args!("{number}")),
            View::Apply(symbol, args) => deeper(|| self.write_application(value, symbol, args, ty)),
            View::Other(node) => deeper(|| self.write_node(value, node, ty)),
        }
    }

    fn write_node(&mut self, value: Value, node: &Node, ty: Option<&Type>) {
        match node {
            Node::I64(number) => self.put(format_args!("{number}L")),
            Node::F32(bits) => {
                self.write_float(format!("{:?}", f32::from_bits(*bits)), "fp32", "F")
            }
            Node::F64(bits) => self.write_float(format!("{:?}", f64::from_bits(*bits)), "fp64", ""),
            Node::String(text) => self.write_string(text),
            Node::Opaque(number) => self.put(format_args!("<host value {number}>")),
            Node::Set(members) => {
                let types = repeated(ty, members.len());
                self.write_all(["opaque_set_from_list([", ", ", "])"], members, &types);
            }
            Node::Model(pairs) => {
                self.text += "<model";
                pairs.chunks(2).for_each(|pair| self.write_all([" ", " = ", ";"], pair, &[]));
                self.text += ">";
            }
            Node::Rules(_) => self.write_rule_set(value),
            Node::I32(_) | Node::Apply(..) => unreachable!("a view opens these"),
        }
    }

    fn write_float(&mut self, digits: String, ty: &str, suffix: &str) {
        match &*digits {
            "NaN" => self.put(format_args!("{ty}_nan")),
            "inf" => self.put(format_args!("{ty}_pos_infinity")),
            "-inf" => self.put(format_args!("{ty}_neg_infinity")),
            _ => self.put(format_args!("{digits}{suffix}")),
        }
    }

    fn write_string(&mut self, text: &str) {
        self.text.push('"');
        for c in text.chars() {
            match c {
                '"' | '\\' | '\n' | '\r' | '\t' => self.text.extend(c.escape_default()),
                _ => self.text.push(c),
            }
        }
        self.text.push('"');
    }

    fn write_application(
        &mut self,
        value: Value,
        symbol: Symbol,
        args: &[Value],
        ty: Option<&Type>,
    ) {
        let constructor = self.defs.constructor(symbol);
        let types = match ty.filter(|ty| self.defs.variants(ty).is_some()) {
            Some(ty) if symbol != Symbol::CONS => self.defs.fields(symbol, ty),
            _ => vec![],
        };
        match &constructor.role {
            _ if matches!(symbol, Symbol::NIL | Symbol::CONS) => self.write_list(value, ty),
            Role::Tuple => self.write_all(["(", ", ", ")"], args, &types),
            Role::Record(labels) => {
                for (index, (label, arg)) in labels.iter().zip(args).enumerate() {
                    self.put(format_args!("{} {label} = ", if index == 0 { "{" } else { ";" }));
                    self.write(*arg, types.get(index));
                }
                self.text += " }";
            }
            Role::Variable => {
                let name = &constructor.params[1..];
                self.within(false, |printer| printer.write_all(["#{", "", "}"], args, name));
                self.put(format_args!("[{}]", self.defs.show(&constructor.params[0])));
            }
            role => {
                self.text += &constructor.name;
                if matches!(role, Role::Theory(_)) && !constructor.params.is_empty() {
                    let params: Vec<_> =
                        constructor.params.iter().map(|it| self.defs.show(it)).collect();
                    self.put(format_args!("[{}]", params.join(", ")));
                }
                self.write_args(args, &types);
            }
        }
    }

    /// In a formula, a list can end in something other than `nil`.
    fn write_list(&mut self, mut list: Value, ty: Option<&Type>) {
        let mut items = vec![];
        while let View::Apply(Symbol::CONS, &[item, rest]) = self.store.view(list) {
            items.push(item);
            list = rest;
        }
        if list == Value::NIL {
            return self.write_all(["[", ", ", "]"], &items, &repeated(ty, items.len()));
        }
        items.push(list);
        self.write_all(["(", " :: ", ")"], &items, &[]);
    }

    fn write_rule_set(&mut self, set: Value) {
        let pieces = self.store.pieces(set);
        let fact = |(id, row)| Self { text: String::new(), ..*self }.fact(id, row) + ".";
        let rule = |closure: &crate::value::Closure| {
            let head = self.defs.set_rules[closure.rule].rule.head.relation;
            format!("{}(..) :- ...", self.defs.relations[head].name)
        };
        let facts = pieces.iter().copied().flat_map(RuleSet::facts).take(self.limit).map(fact);
        let mut clauses: Vec<_> =
            facts.chain(pieces.iter().flat_map(|it| it.rules()).map(rule)).collect();
        clauses.sort();
        clauses.dedup();
        self.text += "rules { ";
        clauses.iter().for_each(|clause| self.put(format_args!("{clause} ")));
        self.text += "}";
    }

    fn within(&mut self, quoted: bool, write: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.quoted, quoted);
        write(self);
        self.quoted = outer;
    }

    fn put(&mut self, text: std::fmt::Arguments<'_>) {
        self.text.write_fmt(text).expect("a string takes any text");
    }
}

fn needs_quotes(constructor: &Constructor) -> bool {
    constructor.is_formula() && constructor.role != Role::Variable
}

/// The type of a collection's members, once for each.
fn repeated(collection: Option<&Type>, count: usize) -> Vec<Type> {
    collection.and_then(|ty| ty.args().first()).map_or(vec![], |item| vec![item.clone(); count])
}
