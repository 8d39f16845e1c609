//! The types of format strings.

use super::Typer;
use crate::core::TypeId;
use crate::types::{Node, Passing, Ty};

impl Typer<'_> {
    /// The type of a string literal, if a format is expected of it.
    pub(super) fn format_type(&mut self, text: &[u8], expected: Ty) -> Option<Ty> {
        let Node::Con(id, args) = self.store.node(expected) else { return None };
        if &*self.store.tycon(id).name != "format6" || self.store.parts(args).len() != 6 {
            return None;
        }
        let [channel, output, reader, result] = [(); 4].map(|()| self.store.fresh());
        let types = match self.format_parameters(text, channel, output) {
            Some(parameters) => {
                [self.curried(&parameters, result), channel, output, reader, reader, result]
            }
            None => [(); 6].map(|()| self.store.guess()),
        };
        Some(self.store.con(id, &types))
    }

    pub(super) fn curried(&mut self, parameters: &[Ty], result: Ty) -> Ty {
        parameters.iter().rfold(result, |to, &from| self.store.arrow(Passing::Positional, from, to))
    }

    /// What a format takes, or `None` if it has one of the rare conversions.
    fn format_parameters(&mut self, text: &[u8], channel: Ty, output: Ty) -> Option<Vec<Ty>> {
        let mut parameters = Vec::new();
        let mut bytes = text.iter().copied().peekable();
        while let Some(byte) = bytes.next() {
            if byte == b'@' && bytes.next_if(|next| b"@%".contains(next)) == Some(b'%') {
                return None;
            }
            if byte != b'%' {
                continue;
            }
            while let Some(flag) = bytes.next_if(|next| b"-+ #.*0123456789".contains(next)) {
                parameters.extend((flag == b'*').then(|| self.builtin(TypeId::INT)));
            }
            let conversion = bytes.next()?;
            let is_sized = b"lnL".contains(&conversion)
                && bytes.next_if(|next| b"diuxXo".contains(next)).is_some();
            let id = match conversion {
                b'l' if is_sized => TypeId::INT32,
                b'n' if is_sized => TypeId::NATIVEINT,
                b'L' if is_sized => TypeId::INT64,
                b'd' | b'i' | b'u' | b'x' | b'X' | b'o' | b'l' | b'n' | b'L' | b'N' => TypeId::INT,
                b'f' | b'F' | b'e' | b'E' | b'g' | b'G' | b'h' | b'H' => TypeId::FLOAT,
                b's' | b'S' => TypeId::STRING,
                b'c' | b'C' => TypeId::CHAR,
                b'b' | b'B' => TypeId::BOOL,
                b'%' | b'@' | b'!' | b',' => continue,
                b'a' => {
                    let value = self.store.fresh();
                    parameters.extend([self.curried(&[channel, value], output), value]);
                    continue;
                }
                b't' => {
                    parameters.push(self.curried(&[channel], output));
                    continue;
                }
                _ => return None,
            };
            parameters.push(self.builtin(id));
        }
        Some(parameters)
    }
}
