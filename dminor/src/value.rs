//! M's values. They display as expressions that evaluate to them.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use catalyst_smt::BigInt;

use crate::ast::Label;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    Null,
    Logical(bool),
    Integer(BigInt),
    Text(Arc<str>),
    Entity(Arc<BTreeMap<Label, Value>>),
    /// A multiset, kept in order so that equal ones are equal structures.
    Collection(Arc<[Value]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Null,
    Logical,
    Integer,
    Text,
    Entity,
    Collection,
}

impl Value {
    pub fn collection(mut items: Vec<Value>) -> Value {
        items.sort();
        Value::Collection(items.into())
    }

    pub fn kind(&self) -> Kind {
        match self {
            Value::Null => Kind::Null,
            Value::Logical(_) => Kind::Logical,
            Value::Integer(_) => Kind::Integer,
            Value::Text(_) => Kind::Text,
            Value::Entity(_) => Kind::Entity,
            Value::Collection(_) => Kind::Collection,
        }
    }

    pub fn field(&self, label: &str) -> Option<&Value> {
        match self {
            Value::Entity(fields) => fields.get(label),
            _ => None,
        }
    }

    /// None, unless it is a collection.
    pub fn items(&self) -> &[Value] {
        match self {
            Value::Collection(items) => items,
            _ => &[],
        }
    }

    /// Its text, cut short for a message.
    pub fn brief(&self) -> String {
        self.text(2000)
    }

    /// Its text, cut short after about `most` bytes. Sharing can make it exponentially long.
    pub fn text(&self, most: usize) -> String {
        struct Limited(String, usize);
        impl fmt::Write for Limited {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                self.0.push_str(text);
                if self.0.len() > self.1 { Err(fmt::Error) } else { Ok(()) }
            }
        }
        let mut text = Limited(String::new(), most);
        match fmt::write(&mut text, format_args!("{self}")) {
            Ok(()) => text.0,
            Err(_) => text.0 + "...",
        }
    }
}

impl Kind {
    pub fn with_article(self) -> &'static str {
        match self {
            Kind::Null => "null",
            Kind::Logical => "true or false",
            Kind::Integer => "an integer",
            Kind::Text => "a text",
            Kind::Entity => "an entity",
            Kind::Collection => "a collection",
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let separator = |index: usize| if index == 0 { "" } else { ", " };
        match self {
            Value::Null => f.write_str("null"),
            Value::Logical(value) => write!(f, "{value}"),
            Value::Integer(value) => write!(f, "{value}"),
            Value::Text(text) => {
                let escaped = text.replace('\\', "\\\\").replace('"', "\\\"");
                write!(
                    f,
                    "\"{}\"",
                    escaped.replace('\n', "\\n").replace('\r', "\\r").replace('\t', "\\t")
                )
            }
            Value::Entity(fields) if fields.is_empty() => f.write_str("{=>}"),
            Value::Entity(fields) => {
                f.write_str("{")?;
                for (index, (label, value)) in fields.iter().enumerate() {
                    write!(f, "{}{label} => {value}", separator(index))?;
                }
                f.write_str("}")
            }
            Value::Collection(items) => {
                f.write_str("{")?;
                for (index, item) in items.iter().enumerate() {
                    write!(f, "{}{item}", separator(index))?;
                }
                f.write_str("}")
            }
        }
    }
}
