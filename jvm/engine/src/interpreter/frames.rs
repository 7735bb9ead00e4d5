//! A thread's stack of interpreted and native frames.
//!
//! A frame is a [`Header`] and then its slots. Frames grow upwards in one mapping, so their addresses
//! order them. The owner changes them only while it is running; other threads read them only while it is
//! safe, and then each frame's `op` is the one that it is stopped in.

use std::cell::Cell;
use std::marker::PhantomData;
use std::ptr::NonNull;

use memmap2::{MmapOptions, MmapRaw};
use trestle_barriers::Ref;
use trestle_classlib::bytecode::Slot;
use trestle_runtime::class::Method;
use trestle_runtime::handle::Obj;
use trestle_runtime::value::Word;

use super::MethodRoom;
use super::code::{Code, Start};
use super::op::Op;
use crate::settings::{Execution, settings};
use crate::tier::CALL_PERIOD;

/// How far beyond the limit the frames that are rebuilt from one compiled frame may reach.
const RESERVE: usize = 64 << 10;
/// What lies beyond the limit: the reserve, and room for the header and arguments of a call that does not fit.
const MARGIN: usize = RESERVE + 4096;

/// What a frame stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// A call that has not begun, or that compiled code runs. It roots the arguments, and walks pass over it.
    Call,
    /// A native method. It roots the arguments.
    Native,
    /// A method that the interpreter runs.
    Interpreted,
    /// A method that compiled code has taken over in a loop. Only its monitor still counts.
    Replaced,
}

#[repr(C)]
struct Header {
    method: Cell<NonNull<Method>>,
    op: Cell<*const Op>,
    caller: Option<NonNull<Header>>,
    /// What a synchronized method has locked.
    monitor: Cell<Ref>,
    slots: Cell<u32>,
    role: Cell<Role>,
    /// Whether returning takes more than going on in the interpreted caller.
    returns_to_driver: Cell<bool>,
}

/// A frame of some thread. It keeps its method loaded, and the interpreter uses one only until it is popped.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub(super) struct Frame<'t>(NonNull<Header>, PhantomData<&'t Frames>);

impl<'t> Frame<'t> {
    /// Writes a header at `place`.
    ///
    /// # Safety
    /// `place` is the end of `caller`, or the start of the stack, and is within the reserve.
    #[inline(always)]
    unsafe fn at(place: NonNull<Word>, caller: Option<Self>, method: &Method, slots: u32) -> Self {
        let header = Header {
            method: Cell::new(method.into()),
            op: Cell::new(std::ptr::null()),
            caller: caller.map(|frame| frame.0),
            monitor: Ref::NULL.into(),
            slots: slots.into(),
            role: Role::Call.into(),
            returns_to_driver: false.into(),
        };
        // SAFETY: the margin has room for a header.
        unsafe { place.cast().write(header) };
        Frame(place.cast(), PhantomData)
    }

    /// Starts a frame above this interpreted one, for `arguments` that the caller goes on to write.
    #[inline(always)]
    pub fn callee(self, method: &Method, arguments: u32) -> Self {
        // SAFETY: an interpreted frame ends within the reserve, and the margin holds any call's arguments.
        unsafe { Frame::at(self.end(), Some(self), method, arguments) }
    }

    #[inline(always)]
    fn header(&self) -> &Header {
        // SAFETY: `Frame::at` wrote it, and the frame has not been popped.
        unsafe { self.0.as_ref() }
    }

    #[inline(always)]
    fn first_slot(self) -> NonNull<Word> {
        // SAFETY: the slots follow the header within the mapping.
        unsafe { self.0.add(1).cast() }
    }

    #[inline(always)]
    fn end(self) -> NonNull<Word> {
        // SAFETY: as above.
        unsafe { self.first_slot().add(self.header().slots.get() as usize) }
    }

    /// Orders the frames of one thread; never zero.
    pub fn depth(self) -> usize {
        self.0.addr().get()
    }

    #[inline(always)]
    pub fn caller(self) -> Option<Self> {
        self.header().caller.map(|header| Frame(header, PhantomData))
    }

    #[inline(always)]
    pub fn method(self) -> &'t Method {
        // SAFETY: a frame roots the keeper of its method's class.
        unsafe { self.header().method.get().as_ref() }
    }

    /// Makes this a call of another method, which takes the same arguments or all but the last.
    pub fn retarget(self, method: &Method) {
        self.header().method.set(method.into());
        self.header().slots.update(|slots| slots.min(method.argument_count.into()));
    }

    #[inline(always)]
    pub fn role(self) -> Role {
        self.header().role.get()
    }

    pub fn set_role(self, role: Role) {
        self.header().role.set(role);
    }

    /// The code of an interpreted frame.
    #[inline]
    pub fn code(self) -> &'t Code {
        self.method().interpreted().code().expect("an interpreted frame has code")
    }

    /// The op that an interpreted frame is at.
    #[inline(always)]
    pub fn op(self) -> *const Op {
        self.header().op.get()
    }

    #[inline(always)]
    pub fn set_op(self, op: *const Op) {
        self.header().op.set(op);
    }

    /// The index of the instruction that an interpreted frame is at.
    #[inline]
    pub fn insn(self) -> usize {
        (self.op().addr() - self.code().ops.as_ptr().addr()) / size_of::<Op>()
    }

    pub fn go_to(self, insn: usize) {
        self.set_op(self.code().ops.as_ptr().wrapping_add(insn));
    }

    /// Operand `a` of the op that an interpreted frame is at.
    #[inline]
    pub fn operand(self) -> Slot {
        // SAFETY: it is null or an op of the frame's method, which the frame keeps alive.
        unsafe { self.op().as_ref() }.expect("an interpreted frame is at an op").a
    }

    /// Gives the frame's instruction its result, and moves on to the next.
    #[inline]
    pub fn complete(self, result: Word) {
        self.set(self.operand(), result);
        self.advance();
    }

    #[inline]
    pub fn advance(self) {
        self.set_op(self.op().wrapping_add(1));
    }

    /// The values of all slots. Nothing may write the frame while they are in use.
    #[inline]
    pub fn slots(&self) -> &[Word] {
        // SAFETY: they lie within the mapping, where any bits are a valid word.
        unsafe {
            NonNull::slice_from_raw_parts(self.first_slot(), self.header().slots.get() as usize).as_ref()
        }
    }

    #[inline]
    pub fn get(self, slot: Slot) -> Word {
        self.slots()[slot.index()]
    }

    /// The object in a slot.
    ///
    /// # Safety
    /// The slot holds a reference that is live at the frame's instruction, and so is one of its roots.
    #[inline]
    pub unsafe fn object(self, slot: Slot) -> Option<Obj<'t>> {
        // SAFETY: the caller's promise.
        unsafe { Obj::held_elsewhere(self.get(slot).reference()) }
    }

    #[inline]
    pub fn set(self, slot: Slot, value: Word) {
        assert!(slot.index() < self.slots().len());
        // SAFETY: just checked.
        unsafe { self.set_unchecked(slot.index(), value) }
    }

    /// # Safety
    /// The frame has this slot.
    #[inline(always)]
    pub unsafe fn get_unchecked(self, slot: usize) -> Word {
        // SAFETY: the caller's promise.
        unsafe { self.first_slot().add(slot).read() }
    }

    /// # Safety
    /// The frame has this slot.
    #[inline(always)]
    pub unsafe fn set_unchecked(self, slot: usize, value: Word) {
        // SAFETY: the caller's promise.
        unsafe { self.first_slot().add(slot).write(value) }
    }

    /// What must be unlocked when the frame is left.
    pub fn monitor(self) -> Option<Obj<'t>> {
        // SAFETY: it is one of the frame's roots.
        unsafe { Obj::held_elsewhere(self.header().monitor.get()) }
    }

    pub fn hold(self, monitor: Option<Obj>) {
        if let Some(monitor) = monitor {
            self.header().monitor.set(monitor.raw());
            self.return_to_driver();
        }
    }

    pub fn return_to_driver(self) {
        self.header().returns_to_driver.set(true);
    }

    #[inline(always)]
    pub fn returns_to_driver(self) -> bool {
        self.header().returns_to_driver.get()
    }

    #[inline(always)]
    fn start_within(self, limit: usize, start: Start) -> bool {
        let fits = self.first_slot().addr().get() + start.slots as usize * size_of::<Word>() <= limit;
        if fits {
            self.header().slots.set(start.slots);
            self.set_role(Role::Interpreted);
            self.set_op(start.op);
        }
        fits
    }

    fn visit_roots(self, visit: &mut dyn FnMut(Ref)) {
        let mut visit = |root: Ref| {
            if !root.is_null() {
                visit(root);
            }
        };
        visit(self.method().class().keeper());
        visit(self.header().monitor.get());
        match self.role() {
            Role::Interpreted => {
                self.code()
                    .body
                    .references(self.insn())
                    .iter()
                    .for_each(|slot| visit(self.get(slot).reference()));
            }
            Role::Call | Role::Native => {
                let arguments = self.method().argument_types().zip(self.slots());
                arguments.filter(|(ty, _)| ty.is_reference()).for_each(|(_, word)| visit(word.reference()));
            }
            Role::Replaced => {}
        }
    }
}

/// An interpreted or native frame, as a stack walk sees it.
#[derive(Clone, Copy)]
pub struct VisibleFrame<'t>(Frame<'t>);

impl<'t> VisibleFrame<'t> {
    /// The method.
    pub fn method(self) -> &'t Method {
        self.0.method()
    }

    /// The offset of the bytecode that it is at; zero in a native method.
    pub fn bci(self) -> u16 {
        if self.0.role() == Role::Native { 0 } else { self.0.code().body.bcis[self.0.insn()] }
    }

    /// An argument of a native method.
    pub fn native_argument(self, position: usize) -> Option<Word> {
        self.0.slots().get(position).copied().filter(|_| self.0.role() == Role::Native)
    }

    /// A number that is greater for newer frames. Compiled activations are marked with that of the frame below.
    pub fn depth(self) -> usize {
        self.0.depth()
    }
}

/// The interpreted and native frames of one thread.
pub struct Frames {
    top: Cell<Option<NonNull<Header>>>,
    /// The address that no interpreted frame reaches beyond, unless it was compiled at first.
    limit: usize,
    /// The compiler hears of a call when the method's count has none of these bits.
    pub(super) report_mask: u32,
    memory: MmapRaw,
}

/// The memory for one thread's frames. Whoever starts the thread reserves it, and so can report a failure.
pub struct FrameMemory(MmapRaw);

impl FrameMemory {
    /// Reserves the frames of a thread whose stack is to be `stack_size` bytes.
    pub fn reserve(stack_size: usize) -> std::io::Result<FrameMemory> {
        // Programs are sized for the frames of compiled code, which are about half as large.
        let size = stack_size.saturating_mul(2).saturating_add(MARGIN);
        Ok(FrameMemory(MmapOptions::new().len(size).no_reserve_swap().map_anon()?.into()))
    }
}

impl Frames {
    /// An empty stack.
    pub fn new(FrameMemory(memory): FrameMemory) -> Frames {
        let size = memory.len() - MARGIN;
        let report_mask = match settings().execution {
            Execution::Interpreted => u32::MAX,
            Execution::Mixed => CALL_PERIOD - 1,
            Execution::Compiled => 0,
        };
        Frames { top: Cell::new(None), limit: memory.as_ptr().addr() + size, report_mask, memory }
    }

    /// The frames that a stack walk shows, newest first. The thread must not run meanwhile.
    pub fn visible(&self) -> impl Iterator<Item = VisibleFrame<'_>> {
        self.all().filter(|frame| matches!(frame.role(), Role::Native | Role::Interpreted)).map(VisibleFrame)
    }

    /// Reports the references in all frames. The thread must not run meanwhile.
    pub fn visit_roots(&self, visit: &mut dyn FnMut(Ref)) {
        self.all().for_each(|frame| frame.visit_roots(visit));
    }

    /// Whether the thread is in a native method, or in none at all. It must not run meanwhile.
    pub fn is_outside_java(&self) -> bool {
        self.top().is_none_or(|frame| frame.role() == Role::Native)
    }

    fn all(&self) -> impl Iterator<Item = Frame<'_>> {
        std::iter::successors(self.top(), |frame| frame.caller())
    }

    #[inline(always)]
    pub(super) fn top(&self) -> Option<Frame<'_>> {
        self.top.get().map(|header| Frame(header, PhantomData))
    }

    /// Prepares a call above the newest frame, if there is room. It counts once it is [linked](Self::link).
    #[inline]
    pub(super) fn push_call(
        &self,
        method: &Method,
        arguments: impl Iterator<Item = Word>,
    ) -> Option<Frame<'_>> {
        self.push_within(self.limit, method, arguments)
    }

    /// Like [`Self::push_call`] and then [`Self::start`], but with the use of the reserve.
    pub(super) fn push_resumed(&self, method: &Method, slots: &[Word], start: Start) -> Option<Frame<'_>> {
        let limit = self.limit + RESERVE;
        self.push_within(limit, method, slots.iter().copied())
            .filter(|&frame| frame.start_within(limit, start))
    }

    #[inline(always)]
    fn push_within(
        &self,
        limit: usize,
        method: &Method,
        arguments: impl Iterator<Item = Word>,
    ) -> Option<Frame<'_>> {
        let place = self.top().map(Frame::end).or(NonNull::new(self.memory.as_mut_ptr().cast()))?;
        let count = arguments.size_hint().0;
        if place.addr().get() + count * size_of::<Word>() > limit {
            return None;
        }
        // SAFETY: the place is right, and the arguments fit.
        unsafe {
            let frame = Frame::at(place, self.top(), method, count as u32);
            (0..count).zip(arguments).for_each(|(slot, word)| frame.set_unchecked(slot, word));
            Some(frame)
        }
    }

    /// Makes `frame` the newest.
    #[inline(always)]
    pub(super) fn link<'t>(&self, frame: Frame<'t>) -> Frame<'t> {
        self.top.set(Some(frame.0));
        frame
    }

    /// Pops every frame above `frame`.
    #[inline(always)]
    pub(super) fn cut_back(&self, frame: Option<Frame>) {
        self.top.set(frame.map(|frame| frame.0));
    }

    /// Turns the newest call into an interpreted frame at its `start`, if there is room.
    #[inline(always)]
    pub(super) fn start(&self, frame: Frame, start: Start) -> bool {
        frame.start_within(self.limit, start)
    }
}
