//! Indexing, slicing and copying of arrays, strings and bytes.

use super::Answer;
use crate::Breach;
use crate::machine::value::{Place, Slice};
use crate::machine::{Machine, Obstacle, Stop, Value};

impl<'p> Machine<'p> {
    pub(super) fn on_sequences(&mut self, name: &str, args: &[Value<'p>]) -> Answer<'p> {
        use Value::{Array, Bytes, Char, Int, String};
        let value = match (name, args) {
            ("get" | "unsafe_get", &[Array(all), Int(index)]) => {
                self.index(name, all, index).map(|at| self.heap.cells[at])?
            }
            ("get" | "unsafe_get", &[String(all) | Bytes(all), Int(index)]) => {
                self.index(name, all, index).map(|at| Char(self.heap.bytes[at]))?
            }
            ("set" | "unsafe_set", &[Array(all), Int(index), item]) => {
                let at = self.index(name, all, index)?;
                self.note_write(Place::cell(at));
                self.heap.cells[at] = item;
                Value::UNIT
            }
            ("set" | "unsafe_set", &[Bytes(all), Int(index), Char(c)]) => {
                let at = self.index(name, all, index)?;
                self.note_write(Place::Bytes(at..at + 1));
                self.heap.bytes[at] = c;
                Value::UNIT
            }
            ("array_make", &[Int(length), item]) => {
                let length = self.length(length, "Array.make")?;
                self.heap.array(&vec![item; length])
            }
            ("array_create_float", &[Int(length)]) => {
                // The message depends on the version.
                self.is_inexact |= length < 0;
                let length = self.length(length, "Array.create_float")?;
                self.heap.array(&vec![Value::Hidden; length])
            }
            ("array_append", &[Array(a), Array(b)]) => self.new_array(&[a, b])?,
            ("array_copy", &[Array(all)]) => self.new_array(&[all])?,
            ("array_sub", &[Array(all), Int(start), Int(length)]) => {
                let part = self.part(all, start, length, "Array.sub")?;
                self.new_array(&[part])?
            }
            ("array_blit", &[Array(from), Int(start), Array(onto), Int(at), Int(length)]) => {
                let source = self.part(from, start, length, "Array.blit")?;
                let target = self.part(onto, at, length, "Array.blit")?;
                self.note_write(Place::Cells(target.range()));
                self.heap.cells.copy_within(source.range(), target.start as usize);
                Value::UNIT
            }
            ("array_to_list", &[Array(all)]) => {
                self.reserve(2 * all.length as usize)?;
                let items = self.heap.fields(all).to_vec();
                self.heap.list(&items)
            }
            ("array_of_list", &[list]) => {
                let items = self.heap.items(list);
                self.reserve(items.len())?;
                self.heap.array(&items)
            }
            ("array_sort" | "array_stable_sort", &[order, Array(all)]) => {
                let items = self.heap.fields(all).to_vec();
                let sorted = self.sort(order, &items, name == "array_stable_sort")?;
                self.note_write(Place::Cells(all.range()));
                self.heap.cells[all.range()].copy_from_slice(&sorted);
                Value::UNIT
            }
            ("string_append", &[String(a), String(b)]) => String(self.new_text(&[a, b])?),
            ("format_append", &[String(a), String(b)]) => {
                let separator = self.heap.copy_text(b"%,");
                String(self.new_text(&[a, separator, b])?)
            }
            ("string_of_bytes", &[Bytes(all)]) => String(self.new_text(&[all])?),
            ("bytes_of_string", &[String(all)]) => {
                self.heap.mutables += 1;
                Bytes(self.new_text(&[all])?)
            }
            ("string_make", &[Int(length), Char(c)]) => {
                let length = self.length(length, "Bytes.create")?;
                self.heap.string(&vec![c; length])
            }
            ("bytes_create", &[Int(length)]) => {
                let length = self.length(length, "Bytes.create")?;
                // The real bytes are whatever the memory held.
                self.is_inexact |= length > 0;
                self.heap.new_bytes(&vec![0; length])
            }
            ("string_sub", &[String(all), Int(start), Int(length)]) => {
                let part = self.part(all, start, length, "String.sub / Bytes.sub")?;
                String(self.new_text(&[part])?)
            }
            (
                "string_blit" | "bytes_blit",
                &[String(from) | Bytes(from), Int(start), Bytes(onto), Int(at), Int(length)],
            ) => {
                let is_string = name == "string_blit";
                let name = if is_string { "String.blit / Bytes.blit_string" } else { "Bytes.blit" };
                let source = self.part(from, start, length, name)?;
                let target = self.part(onto, at, length, name)?;
                self.note_write(Place::Bytes(target.range()));
                self.heap.bytes.copy_within(source.range(), target.start as usize);
                Value::UNIT
            }
            _ => return Ok(None),
        };
        Ok(Some(value))
    }

    fn index(&mut self, name: &str, all: Slice, index: i64) -> Result<usize, Stop> {
        if (0..i64::from(all.length)).contains(&index) {
            return Ok(all.start as usize + index as usize);
        }
        if name.starts_with("unsafe") {
            self.corrupted();
            return self.stuck(Obstacle::Other("an unchecked index that is out of bounds"));
        }
        let raised = self.invalid_argument("index out of bounds");
        self.trap(Breach::OutOfBounds(self.site));
        raised
    }

    fn part(&mut self, all: Slice, start: i64, length: i64, name: &str) -> Result<Slice, Stop> {
        if start < 0 || length < 0 || start + length > i64::from(all.length) {
            return self.invalid_argument(name);
        }
        self.charge(length as usize / 16)?;
        Ok(Slice { start: all.start + start as u32, length: length as u32 })
    }

    fn length(&mut self, length: i64, name: &str) -> Result<usize, Stop> {
        let Ok(length) = usize::try_from(length) else { return self.invalid_argument(name) };
        self.reserve(length).map(|()| length)
    }

    fn new_array(&mut self, parts: &[Slice]) -> Result<Value<'p>, Stop> {
        self.reserve(parts.iter().map(|part| part.length as usize).sum())?;
        let items: Vec<_> =
            parts.iter().flat_map(|part| self.heap.fields(*part)).copied().collect();
        Ok(self.heap.array(&items))
    }

    fn new_text(&mut self, parts: &[Slice]) -> Result<Slice, Stop> {
        let length: u32 = parts.iter().map(|part| part.length).sum();
        self.reserve(length as usize / 16)?;
        let start = self.heap.bytes.len() as u32;
        parts.iter().for_each(|part| self.heap.bytes.extend_from_within(part.range()));
        Ok(Slice { start, length })
    }

    /// A merge sort. The order may raise, or be no order at all, so Rust's sorts will not do.
    fn sort(
        &mut self,
        order: Value<'p>,
        items: &[Value<'p>],
        is_stable: bool,
    ) -> Result<Vec<Value<'p>>, Stop> {
        if items.len() < 2 {
            return Ok(items.to_vec());
        }
        let (left, right) = items.split_at(items.len() / 2);
        let (left, right) =
            (self.sort(order, left, is_stable)?, self.sort(order, right, is_stable)?);
        let (mut merged, mut taken) = (Vec::with_capacity(items.len()), 0);
        for item in left {
            while let Some(&other) = right.get(taken) {
                let Value::Int(sign) = self.apply(order, &[item, other])? else {
                    return self.confused();
                };
                if sign == 0 && !is_stable {
                    self.is_inexact |= !self.is_same_data(item, other);
                }
                if sign <= 0 {
                    break;
                }
                merged.push(other);
                taken += 1;
            }
            merged.push(item);
        }
        merged.extend(&right[taken..]);
        Ok(merged)
    }
}
