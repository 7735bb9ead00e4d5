//! Pages, the registers of an interrupted thread, and stacks, on x86-64.

use std::arch::naked_asm;
use std::ffi::c_int;
use std::slice;

use yaxpeax_x86::long_mode::{InstDecoder, Instruction, Opcode, Operand};

/// The bytes in a page.
pub const PAGE_SIZE: usize = 4 << 10;
/// The bytes in a huge page.
pub const HUGE_PAGE_SIZE: usize = 2 << 20;

/// The general registers, in the order in which the kernel saves them.
const REGISTER_NAMES: [&str; 17] = [
    "r8", "r9", "r10", "r11", "r12", "r13", "r14", "r15", "rdi", "rsi", "rbp", "rbx", "rdx", "rax", "rcx",
    "rsp", "rip",
];
/// Where the kernel saves each general register, in the order of their numbers in instructions.
const SAVED_REGISTERS: [c_int; 16] = {
    use libc::*;
    [
        REG_RAX, REG_RCX, REG_RDX, REG_RBX, REG_RSP, REG_RBP, REG_RSI, REG_RDI, REG_R8, REG_R9, REG_R10,
        REG_R11, REG_R12, REG_R13, REG_R14, REG_R15,
    ]
};
const LONGEST_INSTRUCTION: usize = 15;
/// The bit of a page fault's error code that is set for a write.
const WRITE_FAULT: i64 = 2;

/// A memory access that faulted, and the registers with which its thread will go on.
pub struct Fault<'a> {
    address: usize,
    context: &'a mut libc::ucontext_t,
}

impl<'a> Fault<'a> {
    pub(crate) fn new(address: usize, context: &'a mut libc::ucontext_t) -> Self {
        Self { address, context }
    }

    /// The address that was accessed.
    pub fn address(&self) -> usize {
        self.address
    }

    /// Whether the access was a write.
    pub fn is_write(&self) -> bool {
        self.context.uc_mcontext.gregs[libc::REG_ERR as usize] & WRITE_FAULT != 0
    }

    /// The address of the faulting instruction.
    pub fn pc(&self) -> usize {
        self.context.uc_mcontext.gregs[libc::REG_RIP as usize] as usize
    }

    /// Makes the thread go on at `pc`.
    pub fn set_pc(&mut self, pc: usize) {
        self.context.uc_mcontext.gregs[libc::REG_RIP as usize] = pc as i64;
    }

    /// The general register with this number in instructions: 0 is `rax`, 4 `rsp`, 5 `rbp`, 15 `r15`.
    pub fn register(&self, number: usize) -> usize {
        self.context.uc_mcontext.gregs[SAVED_REGISTERS[number] as usize] as usize
    }

    /// Changes a general register.
    pub fn set_register(&mut self, number: usize, value: usize) {
        self.context.uc_mcontext.gregs[SAVED_REGISTERS[number] as usize] = value as i64;
    }

    /// The names and values of the general registers.
    pub fn registers(&self) -> impl Iterator<Item = (&'static str, usize)> {
        REGISTER_NAMES.into_iter().zip(self.context.uc_mcontext.gregs.map(|value| value as usize))
    }

    /// Makes the thread go on after the faulting instruction, and returns whether it could.
    pub fn skip(&mut self) -> bool {
        self.instruction().inspect(|instruction| self.step_over(instruction)).is_some()
    }

    /// The whole saved state of the thread.
    pub fn context(&mut self) -> &mut libc::ucontext_t {
        self.context
    }

    /// Finishes the faulting instruction as if it had loaded `value`, if it is a zero-extending load.
    pub fn complete_load(&mut self, value: u8) -> bool {
        let Some(load) = self.instruction() else { return false };
        let (Opcode::MOVZX, Operand::Register { reg }) = (load.opcode(), load.operand(0)) else {
            return false;
        };
        self.set_register(reg.num().into(), value.into());
        self.step_over(&load);
        true
    }

    /// The faulting instruction, unless fetching it was the fault.
    fn instruction(&self) -> Option<Instruction> {
        if self.pc() == self.address {
            return None;
        }
        // SAFETY: the processor has fetched the instruction, and the decoder reads no further than its end.
        let code = unsafe { slice::from_raw_parts(self.pc() as *const u8, LONGEST_INSTRUCTION) };
        InstDecoder::default().decode_slice(code).ok()
    }

    fn step_over(&mut self, instruction: &Instruction) {
        self.set_pc(self.pc() + yaxpeax_arch::LengthedInstruction::len(instruction).to_const() as usize);
    }
}

/// Makes a thread go on after the instruction that faulted at `address`, and returns whether it could. This is
/// for the handlers of other signals.
pub fn skip_instruction(address: usize, context: &mut libc::ucontext_t) -> bool {
    Fault::new(address, context).skip()
}

/// Calls `work` on the stack that ends at `top`, in a frame through which an unwinder finds the old stack.
#[unsafe(naked)]
pub(crate) unsafe extern "C" fn call_on_stack(work: &&dyn Fn(), top: *mut u8) {
    extern "C" fn call(work: &&dyn Fn()) {
        work();
    }
    naked_asm!(
        ".cfi_startproc",
        "push rbp",
        "mov rbp, rsp",
        ".cfi_def_cfa rbp, 16",
        ".cfi_offset rbp, -16",
        "mov rsp, rsi",
        "call {call}",
        "leave",
        "ret",
        ".cfi_endproc",
        call = sym call,
    )
}
