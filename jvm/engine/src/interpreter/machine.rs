//! The registers of the interpreter's inner loop, and the steps that its ops are made of.
//!
//! Slots and jumps are not checked: ops come from a [`Body`](trestle_classlib::bytecode::Body), whose
//! slots all lie in the frame and whose every path ends in a jump, return or throw. Nor are types, which the
//! verifier has seen to. Nothing here reaches a safepoint, but for a refused store as it throws.

use trestle_barriers::object::{ARRAY_DATA_OFFSET, ARRAY_LENGTH_OFFSET};
use trestle_barriers::{Ref, RegionId};
use trestle_classlib::bytecode::Slot;
use trestle_classlib::descriptor::Type;
use trestle_runtime::class::{Hub, Method};
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::{Order, Primitive};
use trestle_runtime::thread::Thread;
use trestle_runtime::value::{IntoWord, Word};

use super::call::CallSite;
use super::frames::Frame;
use super::op::Op;
use super::{MethodRoom, ThreadRoom};
use crate::tier::LOOP_PERIOD;

/// Why the machine has stopped. Its frame is then the newest, and is at the op in question.
#[derive(Clone, Copy)]
pub enum Stop {
    /// The op needs the slow path, and has done nothing yet.
    Slow,
    /// The op has thrown.
    Thrown,
    /// A loop has come round to this op, and the collector or the compiler wants to know.
    Loop,
    /// The frame is a call that needs more than being interpreted.
    Call,
    /// The op is a return that the driver must make.
    Return,
}

/// The outcome of one op.
pub type Step<T = ()> = Result<T, Stop>;

/// Passes if `condition` holds, and else leaves the op to the slow path.
#[inline(always)]
pub fn require(condition: bool) -> Step {
    if condition { Ok(()) } else { stop(Stop::Slow) }
}

#[inline(always)]
fn stop<T>(why: Stop) -> Step<T> {
    std::hint::cold_path();
    Err(why)
}

#[inline(always)]
fn present<T>(value: Option<T>) -> Step<T> {
    value.map_or_else(|| stop(Stop::Slow), Ok)
}

/// Kept out of line, so that other threads never branch on where a loaded object is.
#[inline(never)]
fn is_allowed_without_heap(value: Ref) -> bool {
    value.region() != RegionId::HEAP
}

/// A type that arithmetic is done in.
pub trait Operand: IntoWord {
    fn from(word: Word) -> Self;
}

macro_rules! operands {
    ($($type:ty = $read:ident),*) => {$(
        impl Operand for $type {
            #[inline(always)]
            fn from(word: Word) -> Self {
                word.$read()
            }
        }
    )*};
}
operands!(i32 = int, i64 = long, f32 = float, f64 = double, Ref = reference);

/// A field or an array element.
#[derive(Clone, Copy)]
pub struct Place<'t> {
    pub holder: Obj<'t>,
    offset: usize,
}

pub struct Machine<'t> {
    pub t: &'t Thread,
    frame: Frame<'t>,
    op: *const Op,
}

impl<'t> Machine<'t> {
    /// Takes over the thread's newest frame, which is an interpreted one.
    #[inline(always)]
    pub fn new(t: &'t Thread, frame: Frame<'t>) -> Self {
        Machine { t, frame, op: frame.op() }
    }

    /// Makes the thread's frames say where the machine is.
    #[inline(always)]
    pub fn save(&self) {
        self.t.frames().link(self.frame).set_op(self.op);
    }

    #[inline(always)]
    pub fn op(&self) -> &'t Op {
        // SAFETY: it is an op of the frame's method, which the frame keeps alive.
        unsafe { &*self.op }
    }

    #[inline(always)]
    pub fn word(&self, slot: Slot) -> Word {
        // SAFETY: see the module's comment.
        unsafe { self.frame.get_unchecked(slot.index()) }
    }

    #[inline(always)]
    pub fn get<T: Operand>(&self, slot: Slot) -> T {
        T::from(self.word(slot))
    }

    /// The object in a slot, or none for null.
    #[inline(always)]
    pub fn nullable(&self, slot: Slot) -> Option<Obj<'t>> {
        // SAFETY: a slot that an op reads as an object is one of the frame's roots.
        unsafe { Obj::held_elsewhere(self.get(slot)) }
    }

    /// The object in a slot; null is left to the slow path.
    #[inline(always)]
    pub fn object(&self, slot: Slot) -> Step<Obj<'t>> {
        present(self.nullable(slot))
    }

    /// The hub that the op's data names.
    #[inline(always)]
    pub fn hub(&self) -> &'t Hub {
        // SAFETY: the class was resolved from the method's own, which keeps it loaded.
        unsafe { Hub::at(self.op().data() as u32) }
    }

    /// Goes on to the next op.
    #[inline(always)]
    pub fn next(&mut self) -> Step {
        self.op = self.op.wrapping_add(1);
        Ok(())
    }

    /// `a = value`
    #[inline(always)]
    pub fn finish(&mut self, value: impl IntoWord) -> Step {
        // SAFETY: see the module's comment.
        unsafe { self.frame.set_unchecked(self.op().a.index(), value.into_word()) };
        self.next()
    }

    /// `a = apply(b)`
    #[inline(always)]
    pub fn unary<T: Operand, R: IntoWord>(&mut self, apply: impl FnOnce(T) -> R) -> Step {
        self.finish(apply(self.get(self.op().b)))
    }

    /// `a = apply(b, c)`
    #[inline(always)]
    pub fn binary<T: Operand, R: IntoWord>(&mut self, apply: impl FnOnce(T, T) -> R) -> Step {
        self.finish(apply(self.get(self.op().b), self.get(self.op().c())))
    }

    /// `a = apply(b, c)`, unless `c` is zero.
    #[inline(always)]
    pub fn divide<T: Operand + Default + PartialEq>(&mut self, apply: impl FnOnce(T, T) -> T) -> Step {
        let divisor = self.get(self.op().c());
        require(divisor != T::default())?;
        self.finish(apply(self.get(self.op().b), divisor))
    }

    /// Jumps by `c` if `test(a, b)`.
    #[inline(always)]
    pub fn branch<T: Operand>(&mut self, test: impl FnOnce(T, T) -> bool) -> Step {
        let op = self.op();
        if test(self.get(op.a), self.get(op.b)) {
            op.count_branch(true);
            self.jump(op.number())
        } else {
            op.count_branch(false);
            self.next()
        }
    }

    #[inline(always)]
    pub fn jump(&mut self, distance: isize) -> Step {
        self.op = self.op.wrapping_offset(distance);
        if distance <= 0 {
            let count = self.frame.method().interpreted().back_edges.bump();
            if count.is_multiple_of(LOOP_PERIOD) || self.t.mutator.poll_requested() {
                return stop(Stop::Loop);
            }
        }
        Ok(())
    }

    /// Jumps by switch `c` on `a`.
    #[inline(always)]
    pub fn switch(&mut self) -> Step {
        let (code, table) = (self.frame.code(), self.op().number() as usize);
        let switch = &code.body.switches[table];
        let way = switch.find(self.get(self.op().a)).unwrap_or(switch.cases.len());
        code.switch_counts[table][way].bump();
        let target = switch.cases.get(way).map_or(switch.default, |case| case.1);
        self.jump(code.body.block(target).start as isize - self.op().data() as isize)
    }

    /// The field at offset `c` of `b`.
    #[inline(always)]
    pub fn field(&self) -> Step<Place<'t>> {
        Ok(Place { holder: self.object(self.op().b)?, offset: self.op().number() as usize })
    }

    /// The static field at offset `c` of the holder that the op's data names.
    #[inline(always)]
    pub fn global(&self) -> Step<Place<'t>> {
        // SAFETY: the method's class keeps the field's class loaded.
        let holder = present(unsafe { Obj::held_elsewhere(Word(self.op().data()).reference()) })?;
        Ok(Place { holder, offset: self.op().number() as usize })
    }

    #[inline(always)]
    pub fn length(&self, array: Obj) -> usize {
        // SAFETY: only ops on arrays ask, and every array has a length there.
        unsafe { array.load::<u32>(self.t, ARRAY_LENGTH_OFFSET) as usize }
    }

    /// Element `c` of `b`, an array of `T`.
    #[inline(always)]
    pub fn element<T>(&self) -> Step<Place<'t>> {
        let (holder, index) = (self.object(self.op().b)?, self.word(self.op().c()).0 as u32 as usize);
        require(index < self.length(holder))?;
        Ok(Place { holder, offset: ARRAY_DATA_OFFSET + index * size_of::<T>() })
    }

    /// `a = place`. On x86 this load is ordered enough for a volatile field.
    #[inline(always)]
    pub fn load<T: Primitive + IntoWord>(&mut self, place: Place) -> Step {
        // SAFETY: a place has been linked or checked, and the op has its type.
        self.finish(unsafe { place.holder.load::<T>(self.t, place.offset) })
    }

    /// `a = place`
    #[inline(always)]
    pub fn load_ref(&mut self, place: Place) -> Step {
        // SAFETY: a place has been linked or checked, and the op has its type.
        let value = unsafe { place.holder.load_ref_unchecked(self.t, place.offset) };
        if self.t.mutator.barrier().checks_loads() {
            std::hint::cold_path();
            require(is_allowed_without_heap(value))?;
        }
        self.finish(value)
    }

    /// `place = narrow(a)`
    #[inline(always)]
    pub fn store<T: Primitive>(&mut self, place: Place, narrow: impl FnOnce(u64) -> T) -> Step {
        self.store_in(place, Order::Plain, narrow)
    }

    #[inline(always)]
    pub fn store_in<T: Primitive>(
        &mut self,
        place: Place,
        order: Order,
        narrow: impl FnOnce(u64) -> T,
    ) -> Step {
        // SAFETY: a place has been linked or checked, and the op has its type.
        unsafe { place.holder.store_in(self.t, place.offset, narrow(self.word(self.op().a).0), order) };
        self.next()
    }

    /// `place = a`, in an array of bytes or booleans.
    #[inline(always)]
    pub fn store_byte_element(&mut self, place: Place) -> Step {
        let mask = if place.holder.hub().element_type() == Type::Boolean { 1 } else { u8::MAX };
        self.store(place, |bits| bits as u8 & mask)
    }

    /// `place = a`
    #[inline(always)]
    pub fn store_ref(&mut self, place: Place, order: Order) -> Step {
        self.save();
        // SAFETY: a place has been linked or checked, and the op has its type.
        unsafe { place.holder.store_ref_in(self.t, place.offset, self.get(self.op().a), order) }
            .or_else(|_| stop(Stop::Thrown))?;
        self.next()
    }

    /// Counts the op that is about to run.
    pub fn count(&mut self) {
        self.save();
        let code = self.frame.code();
        code.census.iter().for_each(|census| census.count(&code.body, self.frame.insn()));
    }

    /// `a = new`, of the class that the op's data names.
    #[inline(always)]
    pub fn allocate(&mut self) -> Step {
        self.finish(present(self.t.mutator.try_allocate(&self.hub().shape))?)
    }

    /// `a = new [b]`, of the array class that the op's data names.
    #[inline(always)]
    pub fn allocate_array(&mut self) -> Step {
        let length = present(u32::try_from(self.get::<i32>(self.op().b)).ok())?;
        self.finish(present(self.t.mutator.try_allocate_array(&self.hub().shape, length))?)
    }

    /// Whether `b` is an instance of the class that the op's data names; none if it is null.
    #[inline(always)]
    pub fn is_instance(&self) -> Option<bool> {
        self.nullable(self.op().b).map(|object| object.hub().is_subtype_of(self.hub()))
    }

    /// The site of a quickened call.
    #[inline(always)]
    pub fn site(&self) -> &'t CallSite<'t> {
        // SAFETY: only the ops of quickened calls ask.
        unsafe { CallSite::of(self.op()) }
    }

    /// Calls the method for the class of the receiver `b`, which `select` finds unless the site has it cached.
    #[inline(always)]
    pub fn dispatch(&mut self, select: impl FnOnce(&'t Hub) -> Option<&'t Method>) -> Step {
        let hub = self.object(self.op().b)?.hub();
        self.call(present(self.site().receivers.target(hub, select))?, None)
    }

    /// Offers the site's arguments to its leaf function, which may decline.
    #[inline(always)]
    pub fn try_leaf(&self) -> Option<Word> {
        let CallSite { arguments, leaf, .. } = self.site();
        let words = std::array::from_fn(|position| {
            arguments.get(position).map_or(Word::ZERO, |&slot| self.word(slot))
        });
        self.save();
        // SAFETY: they are the arguments of the method that it stands in for, and any receiver has been checked.
        unsafe { leaf.as_ref()?.call(self.t, words) }
    }

    /// Calls `target` with the site's arguments, and then `appendix`. The result will go to `a`.
    #[inline(always)]
    pub fn call(&mut self, target: &Method, appendix: Option<Word>) -> Step {
        let CallSite { first_arguments, arguments, .. } = self.site();
        let callee = self.frame.callee(target, arguments.len() as u32 + u32::from(appendix.is_some()));
        // SAFETY: the callee was made with that many slots, and the margin of the stack holds any surplus.
        unsafe {
            for (position, &slot) in first_arguments.iter().enumerate() {
                callee.set_unchecked(position, self.word(slot));
            }
            for (position, &slot) in arguments.iter().enumerate().skip(first_arguments.len()) {
                std::hint::cold_path();
                callee.set_unchecked(position, self.word(slot));
            }
            appendix.into_iter().for_each(|word| callee.set_unchecked(arguments.len(), word));
        }
        self.frame.set_op(self.op);
        self.frame = callee;

        let (frames, state) = (&self.t.frames(), &target.interpreted());
        let calls = state.calls.get().wrapping_add(1);
        match state.plain_start() {
            Some(start)
                if !target.is_compiled_for(self.t)
                    && calls & frames.report_mask != 0
                    && !self.t.mutator.poll_requested()
                    && frames.start(callee, start) =>
            {
                state.calls.set(calls);
                self.op = start.op;
                Ok(())
            }
            _ => Err(Stop::Call),
        }
    }

    /// Returns `a`.
    #[inline(always)]
    pub fn leave(&mut self) -> Step {
        let result = self.word(self.op().a);
        match self.frame.caller() {
            Some(caller) if !self.frame.returns_to_driver() => {
                (self.frame, self.op) = (caller, caller.op());
                self.finish(result)
            }
            _ => stop(Stop::Return),
        }
    }
}
