//! Calls a C function whose signature is known only at run time, under the System V x86-64 ABI.

use std::ffi::c_void;
use std::mem::offset_of;

use smallvec::SmallVec;

/// The arguments of a C call, sorted into the places where the ABI passes them.
#[derive(Default)]
pub struct CCall {
    registers: Registers,
    integers_used: usize,
    floats_used: usize,
    stack: SmallVec<[u64; 8]>,
}

#[derive(Default)]
#[repr(C)]
struct Registers {
    integers: [u64; 6],
    floats: [u64; 8],
}

/// Both result registers. The function's return type says which of them means anything.
#[repr(C)]
pub struct Returned {
    /// `rax`. Bits beyond the width of the return type are undefined.
    pub integer: u64,
    /// `xmm0`. A `float` is in the low half of the bits.
    pub float: f64,
}

impl CCall {
    /// Appends an integer or a pointer.
    pub fn push_integer(&mut self, value: u64) {
        match self.registers.integers.get_mut(self.integers_used) {
            Some(register) => *register = value,
            None => self.stack.push(value),
        }
        self.integers_used += 1;
    }

    /// Appends the bits of a `double`, or those of a `float` in the low half.
    pub fn push_float(&mut self, bits: u64) {
        match self.registers.floats.get_mut(self.floats_used) {
            Some(register) => *register = bits,
            None => self.stack.push(bits),
        }
        self.floats_used += 1;
    }

    /// Makes the call.
    ///
    /// # Safety
    /// `function` is a C function that may be called with the arguments pushed.
    pub unsafe fn invoke(&self, function: *const c_void) -> Returned {
        // SAFETY: by this function's contract; the pointer and the length are those of one slice.
        unsafe { trampoline(function, &self.registers, self.stack.as_ptr(), self.stack.len()) }
    }
}

#[unsafe(naked)]
unsafe extern "C" fn trampoline(
    function: *const c_void,
    registers: &Registers,
    stack: *const u64,
    stack_length: usize,
) -> Returned {
    std::arch::naked_asm!(
        "push rbp",
        "mov rbp, rsp",
        "mov r11, rdi",
        "mov r10, rsi",
        // An odd number of stack arguments needs padding to keep the stack aligned.
        "test cl, 1",
        "jz 3f",
        "push rax",
        "2:",
        "push qword ptr [rdx + 8 * rcx - 8]",
        "dec rcx",
        "3:",
        "test rcx, rcx",
        "jnz 2b",
        ".irp n, 0, 1, 2, 3, 4, 5, 6, 7",
        "movq xmm\\n, qword ptr [r10 + {floats} + 8 * \\n]",
        ".endr",
        "mov rdi, [r10]",
        "mov rsi, [r10 + 8]",
        "mov rdx, [r10 + 16]",
        "mov rcx, [r10 + 24]",
        "mov r8, [r10 + 32]",
        "mov r9, [r10 + 40]",
        "call r11",
        "leave",
        "ret",
        floats = const offset_of!(Registers, floats),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    extern "C" fn digits(
        a: u8,
        b: i16,
        c: i32,
        x: f32,
        d: i64,
        e: u16,
        f: i32,
        g: i8,
        h: i32,
        y: f64,
    ) -> f64 {
        [a.into(), b.into(), c.into(), x.into(), d as f64, e.into(), f.into(), g.into(), h.into(), y]
            .iter()
            .fold(0.0, |number, digit| number * 10.0 + digit)
    }

    #[test]
    fn arguments_overflow_to_the_stack_in_order() {
        for surplus in 0..2 {
            let mut call = CCall::default();
            [1, 2, 3, 5, 6, 7, 8, 9].into_iter().chain(0..surplus).for_each(|n| call.push_integer(n));
            call.push_float(4f32.to_bits().into());
            call.push_float(0.5f64.to_bits());
            // SAFETY: the arguments match, and C ignores a surplus one.
            assert_eq!(unsafe { call.invoke(digits as *const c_void) }.float, 1234567890.5);
        }
    }
}
