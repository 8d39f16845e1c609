//! The interpreter: depth-first search over erased code.

use super::code::{CLOSURE, Code, ENV, Field, Guard, Op, Procedure, Register, Switch, Tag, Word};
use super::collect::{Mark, collect};
use super::heap::Heap;
use crate::limits::{Limits, Stop};

/// Steps between looks at the clock and at the stacks.
const FUEL: isize = 1 << 14;
/// Bytes in use before the first collection. Small enough to stay in the processor's cache.
const NURSERY: usize = 1 << 20;

pub struct Machine<'a> {
    code: &'a Code,
    limits: Limits,
    heap: Heap<'a>,
    registers: Vec<Word>,
    choices: Vec<Choice>,
    /// The registers that the choice points saved, oldest first.
    saved: Vec<Word>,
    /// The decisions that led to the current state, if they are being recorded.
    path: Option<Vec<Decision>>,
    /// The bytes in use at which to collect.
    threshold: usize,
    started: bool,
}

/// What became of some `push_bt` instructions that ran one after another.
#[derive(Clone, Copy)]
pub struct Decision {
    /// The failure continuations of this many were taken,
    pub taken: u32,
    /// and then, if this is set, control went on past one.
    pub passed: bool,
}

struct Choice {
    mark: Mark,
    path: u32,
    procedure: u32,
    /// The clause to try next. A plain `push_bt` has none, and enters the procedure afresh.
    clause: Option<u32>,
}

/// Where control goes.
enum Next {
    Enter(usize),
    Backtrack,
    Succeed,
}

impl<'a> Machine<'a> {
    pub fn new(code: &'a Code, limits: Limits, record: bool) -> Self {
        Machine {
            code,
            limits,
            heap: Heap::new(&code.arities),
            registers: vec![Word::constant(0); code.registers],
            choices: Vec::new(),
            saved: Vec::new(),
            path: record.then(Vec::new),
            threshold: NURSERY.min(limits.bytes),
            started: false,
        }
    }

    /// Runs until the next answer, and says whether there was one.
    pub fn run(&mut self) -> Result<bool, Stop> {
        let code = self.code;
        let mut next = if std::mem::replace(&mut self.started, true) {
            Next::Backtrack
        } else {
            Next::Enter(code.entry)
        };
        loop {
            let start = match next {
                Next::Succeed => return Ok(true),
                Next::Enter(id) => {
                    self.tick(&code.procedures[id].live)?;
                    self.select(id, None)
                }
                Next::Backtrack => {
                    let Some(Choice { mark, path, procedure, clause }) = self.choices.pop() else {
                        return Ok(false);
                    };
                    self.heap.unwind(mark.trail as usize);
                    self.heap.cells.truncate(mark.cells as usize);
                    self.heap.boundary =
                        self.choices.last().map_or(0, |choice| choice.mark.cells as usize);
                    if let Some(decisions) = &mut self.path {
                        decisions.truncate(path as usize);
                    }
                    if clause.is_none() {
                        self.restore(&[ENV]);
                        self.record(1, false);
                        next = Next::Enter(procedure as usize);
                        continue;
                    }
                    let saved = &code.procedures[procedure as usize].saved;
                    self.restore(saved);
                    self.tick(saved)?;
                    self.select(procedure as usize, clause)
                }
            };
            next = match start {
                Some(start) => self.execute(&code.ops[start..]),
                None => Next::Backtrack,
            };
        }
    }

    /// The value of the query's variable at `index`, after an answer.
    pub fn answer(&self, index: usize) -> Word {
        self.registers[self.code.answer_registers[index] as usize]
    }

    /// A term's shape, with its arguments pushed on `arguments`, or else the address of a free variable.
    pub fn view(&self, word: Word, arguments: &mut Vec<Word>) -> Result<usize, usize> {
        let word = self.heap.end(word);
        if word.tag() == Tag::Object {
            arguments.extend(&self.heap.cells[self.heap.fields(word.address())]);
        }
        self.heap.shape(word).ok_or(word.address())
    }

    pub fn path(&self) -> Option<&[Decision]> {
        self.path.as_deref()
    }

    #[inline(always)]
    fn execute(&mut self, ops: &[Op]) -> Next {
        for op in ops {
            let (heap, registers) = (&mut self.heap, &mut self.registers[..]);
            match *op {
                Op::Move { to, from } => registers[to as usize] = registers[from as usize],
                Op::PutConstant { to, constant } => registers[to as usize] = constant,
                Op::PutVar { to } => registers[to as usize] = heap.new_variable(),
                Op::PutObject { to, header, ref spine } => {
                    let object = Word::object(heap.cells.len());
                    heap.cells.push(header);
                    for field in spine {
                        match *field {
                            Field::Var(to) => registers[to as usize] = heap.new_variable(),
                            Field::Val(from) => heap.cells.push(registers[from as usize]),
                        }
                    }
                    registers[to as usize] = object;
                }
                Op::GetVal { left, right } => {
                    if !heap.unify(registers[left as usize], registers[right as usize]) {
                        break;
                    }
                }
                Op::GetConstant { from, constant } => match heap.end(registers[from as usize]) {
                    word if word.tag() == Tag::Reference => heap.set(word.address(), constant),
                    word if word == constant => {}
                    _ => break,
                },
                Op::GetStr { from, header, ref spine } => {
                    if !get_str(heap, registers, from, header, spine) {
                        break;
                    }
                }
                Op::Proj { to, from, index } => {
                    registers[to as usize] =
                        heap.cells[registers[from as usize].address() + index as usize]
                }
                Op::Close { to, env, procedure } => {
                    let closure = Word::object(heap.cells.len());
                    heap.cells.extend([
                        Word::header(CLOSURE),
                        Word::constant(procedure as usize),
                        registers[env as usize],
                    ]);
                    registers[to as usize] = closure;
                }
                Op::PushBt { env, procedure } => {
                    self.push_choice(procedure as usize, None, &[env]);
                    self.record(0, true);
                }
                Op::Jump { procedure } => return Next::Enter(procedure as usize),
                Op::JumpTo { from } => {
                    let mut target = registers[from as usize];
                    if target.tag() == Tag::Object {
                        registers[ENV as usize] = heap.cells[target.address() + 2];
                        target = heap.cells[target.address() + 1];
                    }
                    return Next::Enter(target.id());
                }
                Op::Succeed => return Next::Succeed,
                Op::Fail => break,
            }
        }
        Next::Backtrack
    }

    /// Picks the first clause that may match, or the one to retry, and leaves a choice point if another may too.
    #[inline(always)]
    fn select(&mut self, id: usize, retry: Option<u32>) -> Option<usize> {
        let procedure = &self.code.procedures[id];
        if let [clause] = &procedure.clauses[..] {
            return Some(clause.start);
        }
        let key = procedure.switches.iter().find_map(|switch| {
            Some((switch, self.heap.shape(self.registers[switch.register as usize])?))
        });
        if let Some((switch, shape)) = key
            && let Some(&Some(start)) = switch.sole.get(shape.wrapping_sub(switch.least_shape))
            && self.path.is_none()
        {
            return Some(start as usize);
        }
        self.search_clauses(id, key, retry)
    }

    /// `key` is a switch whose register is bound, and the shape that it holds.
    #[inline(never)]
    fn search_clauses(
        &mut self,
        id: usize,
        key: Option<(&Switch, usize)>,
        retry: Option<u32>,
    ) -> Option<usize> {
        let procedure = &self.code.procedures[id];
        let end = procedure.clauses.len() as u32;
        let first = |(switch, shape): (&Switch, usize)| {
            *switch.first.get(shape.wrapping_sub(switch.least_shape)).unwrap_or(&switch.otherwise)
        };
        let after =
            |clause: u32| match key.map(|(switch, shape)| (switch.links[clause as usize], shape)) {
                Some(((Some(demanded), next), shape)) if demanded == shape => next,
                _ => clause + 1,
            };
        let mut clause = retry.unwrap_or_else(|| key.map_or(0, first));
        if clause == end {
            return None;
        }
        let mut other = after(clause);
        // The last candidate needs no test: it fails by itself.
        while other != end && retry.is_none() && !self.may_match(procedure, clause) {
            (clause, other) = (other, after(other));
        }
        while other != end && !self.may_match(procedure, other) {
            other = after(other);
        }
        if other != end {
            self.push_choice(id, Some(other), &procedure.saved);
        }
        self.record(clause, clause + 1 < end);
        Some(procedure.clauses[clause as usize].start)
    }

    #[inline(always)]
    fn may_match(&mut self, procedure: &Procedure, clause: u32) -> bool {
        self.heap.fuel -= 1;
        let heap = &self.heap;
        let fits = |guard: &Guard| {
            let mut word = heap.end(self.registers[guard.register as usize]);
            for index in &guard.path {
                if word.tag() != Tag::Object {
                    return true;
                }
                word = heap.end(heap.cells[word.address() + index]);
            }
            heap.shape(word).is_none_or(|shape| shape == guard.shape)
        };
        procedure.clauses[clause as usize].guards.iter().all(fits)
    }

    fn push_choice(&mut self, procedure: usize, clause: Option<u32>, registers: &[Register]) {
        self.save(registers);
        self.heap.boundary = self.heap.cells.len();
        let mark =
            Mark { cells: self.heap.cells.len() as u32, trail: self.heap.trail.len() as u32 };
        let path = self.path.as_ref().map_or(0, Vec::len) as u32;
        self.choices.push(Choice { mark, path, procedure: procedure as u32, clause });
    }

    fn save(&mut self, registers: &[Register]) {
        self.saved.extend(registers.iter().map(|&register| self.registers[register as usize]));
    }

    fn restore(&mut self, registers: &[Register]) {
        let start = self.saved.len() - registers.len();
        for (&register, &word) in registers.iter().zip(&self.saved[start..]) {
            self.registers[register as usize] = word;
        }
        self.saved.truncate(start);
    }

    #[inline(always)]
    fn record(&mut self, taken: u32, passed: bool) {
        if let Some(path) = &mut self.path {
            path.push(Decision { taken, passed });
        }
    }

    /// Every loop passes through here, with only `live` among the registers still needed.
    #[inline(always)]
    fn tick(&mut self, live: &[Register]) -> Result<(), Stop> {
        self.heap.fuel -= 1;
        if self.heap.fuel < 0 || size_of_val(&self.heap.cells[..]) > self.threshold {
            self.enforce_limits(live)
        } else {
            Ok(())
        }
    }

    #[cold]
    fn enforce_limits(&mut self, live: &[Register]) -> Result<(), Stop> {
        self.heap.fuel = FUEL;
        self.limits.check_time()?;
        if self.bytes_used() <= self.threshold {
            return Ok(());
        }
        self.save(live);
        collect(
            &mut self.heap,
            &mut self.saved,
            self.choices.iter_mut().map(|choice| &mut choice.mark),
        );
        self.restore(live);
        // With less than an eighth free, the search would do little but collect.
        let used = self.bytes_used();
        if used > self.limits.bytes / 8 * 7 {
            return Err(Stop::OutOfMemory);
        }
        self.threshold = used.saturating_mul(3).max(NURSERY).min(self.limits.bytes);
        Ok(())
    }

    fn bytes_used(&self) -> usize {
        size_of_val(&self.heap.cells[..])
            + size_of_val(&self.heap.trail[..])
            + size_of_val(&self.choices[..])
            + size_of_val(&self.saved[..])
            + self.path().map_or(0, size_of_val)
    }
}

#[inline(always)]
fn get_str(
    heap: &mut Heap,
    registers: &mut [Word],
    from: Register,
    header: Word,
    spine: &[Field],
) -> bool {
    let word = heap.end(registers[from as usize]);
    match word.tag() {
        // Read mode.
        Tag::Object if heap.cells[word.address()].with_ground(false) == header => {
            for (field, address) in spine.iter().zip(word.address() + 1..) {
                match *field {
                    Field::Var(to) => registers[to as usize] = heap.cells[address],
                    Field::Val(from)
                        if heap.unify(registers[from as usize], heap.cells[address]) => {}
                    Field::Val(_) => return false,
                }
            }
            true
        }
        // Write mode. The variable is bound last, so the occurs check never meets half a structure.
        Tag::Reference => {
            let object = Word::object(heap.cells.len());
            heap.cells.push(header);
            for field in spine {
                match *field {
                    Field::Var(to) => registers[to as usize] = heap.new_variable(),
                    Field::Val(from) => {
                        let value = heap.end(registers[from as usize]);
                        if heap.occurs(word, value) {
                            return false;
                        }
                        heap.cells.push(value);
                    }
                }
            }
            heap.set(word.address(), object);
            true
        }
        _ => false,
    }
}
