//! Which instruction pushed each entry of the operand stack.

use trestle_classlib::bytecode::{Bytecode, Kind, Shuffle, instructions};
use trestle_classlib::classfile::{Code, ConstantPool};
use trestle_classlib::descriptor::{MethodDescriptor, Type};

/// What is known just before an instruction.
#[derive(Clone, Default)]
pub struct State {
    /// The offset of each entry's producer, unless paths disagree. A `long` or `double` is two entries.
    stack: Vec<Option<u32>>,
    /// A bit for each of the first 64 locals that has been stored to.
    written: u64,
}

impl State {
    /// The producer of the entry `depth` below the top.
    pub fn source(&self, depth: usize) -> Option<u32> {
        *self.stack.iter().rev().nth(depth)?
    }

    /// Whether `local` surely still holds what it held on entry.
    pub fn is_unwritten(&self, local: u16) -> bool {
        local < 64 && self.written >> local & 1 == 0
    }

    fn merge(&mut self, other: &State) {
        self.written |= other.written;
        for (mine, theirs) in self.stack.iter_mut().zip(&other.stack) {
            mine.take_if(|source| Some(*source) != *theirs);
        }
    }

    fn step(&mut self, pool: &ConstantPool<'_>, bci: u32, bytecode: Bytecode<'_>) -> Option<()> {
        let top = self.stack.len();
        match bytecode {
            Bytecode::Shuffle(Shuffle::Swap) => self.stack.swap(top.checked_sub(2)?, top - 1),
            Bytecode::Shuffle(Shuffle::Dup { count, skip }) => {
                let place = top.checked_sub((count + skip).into())?;
                self.stack.extend_from_within(top - usize::from(count)..);
                self.stack[place..].rotate_right(count.into());
            }
            Bytecode::Store(kind, local) => {
                let bits = if kind.is_wide() { 0b11_u64 } else { 0b1 };
                self.written |= bits.unbounded_shl(local.into());
            }
            _ => {}
        }
        let (pops, pushes) = effect(pool, bytecode)?;
        self.stack.truncate(self.stack.len().checked_sub(pops)?);
        self.stack.extend(std::iter::repeat_n(Some(bci), pushes));
        Some(())
    }
}

/// The state before each instruction, by offset, for at least all that lead to `goal`.
pub fn trace(code: &Code<'_>, pool: &ConstantPool<'_>, goal: u32) -> Option<Vec<Option<State>>> {
    let mut states = vec![None; code.bytecode.len() + 1];
    states[0] = Some(State::default());
    for entry in code.handlers() {
        let stack = vec![Some(entry.handler.into())];
        *states.get_mut(usize::from(entry.handler))? = Some(State { stack, written: 0 });
    }
    let mut progress = true;
    while std::mem::take(&mut progress) {
        let mut listing = instructions(code.bytecode).map_while(Result::ok).peekable();
        while let Some((bci, bytecode)) = listing.next() {
            let Some(mut state) = states[bci as usize].clone() else { continue };
            if bci == goal {
                return Some(states);
            }
            let mut flow = |target: u32, state: &State| match &mut states[target as usize] {
                Some(known) => known.merge(state),
                unknown => {
                    *unknown = Some(state.clone());
                    progress = true;
                }
            };
            state.step(pool, bci, bytecode)?;
            bytecode.for_each_target(|target| flow(target, &state));
            let comes_back = matches!(bytecode, Bytecode::Jsr(_)) && state.stack.pop().is_some();
            if let Some(&(next, _)) = listing.peek().filter(|_| bytecode.falls_through() || comes_back) {
                flow(next, &state);
            }
        }
    }
    None
}

/// How many entries an instruction replaces, and by how many new ones.
pub fn effect(pool: &ConstantPool<'_>, bytecode: Bytecode<'_>) -> Option<(usize, usize)> {
    use Bytecode::*;
    let width = |kind: Kind| 1 + usize::from(kind.is_wide());
    let field = |index| pool.member(index).map(|field| Type::of(field.descriptor).slots());
    Some(match bytecode {
        Shuffle(self::Shuffle::Pop(count)) => (count.into(), 0),
        Nop | Increment(..) | Shuffle(_) | Goto(_) | Ret(_) | Return(_) | CheckCast(_) => (0, 0),
        Const(literal) => (0, width(literal.kind())),
        Ldc(_) | Jsr(_) | New(_) => (0, 1),
        Ldc2(_) => (0, 2),
        Load(kind, _) => (0, width(kind)),
        Store(kind, _) => (width(kind), 0),
        ArrayLoad(element) => (2, width(element.kind())),
        ArrayStore(element) => (2 + width(element.kind()), 0),
        Binary(kind, op) => (width(kind) + if op.is_shift() { 1 } else { width(kind) }, width(kind)),
        Negate(kind) => (width(kind), width(kind)),
        Convert(from, to) => (width(from), width(to)),
        Compare(kind, _) => (2 * width(kind), 1),
        Narrow(_) | NewArray(_) | NewObjectArray(_) | ArrayLength | InstanceOf(_) => (1, 1),
        IfZero(..) | Switch(_) | Throw | MonitorEnter | MonitorExit => (1, 0),
        If(..) => (2, 0),
        GetStatic(index) => (0, field(index)?),
        PutStatic(index) => (field(index)?, 0),
        GetField(index) => (1, field(index)?),
        PutField(index) => (1 + field(index)?, 0),
        NewMultiArray(_, dimensions) => (dimensions.into(), 1),
        Invoke(kind, index, _) => {
            let descriptor = MethodDescriptor(pool.descriptor_of(index)?);
            (
                usize::from(kind.has_receiver()) + descriptor.parameter_slots(),
                descriptor.return_type().slots(),
            )
        }
    })
}
