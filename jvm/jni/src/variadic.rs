//! C's variable argument lists under the System V x86-64 ABI, which stable Rust cannot define.

/// The state of a `va_list`. C passes a pointer to it.
#[repr(C)]
pub struct VaList {
    /// Offset in `registers` of the next integer argument.
    integer_offset: u32,
    /// Offset in `registers` of the next floating-point argument.
    float_offset: u32,
    /// The next argument that was passed on the stack.
    stack: *const u64,
    /// Six integer registers, then eight vector registers.
    registers: *const u8,
}

const INTEGERS_END: u32 = 6 * 8;
const FLOATS_END: u32 = INTEGERS_END + 8 * 16;

impl VaList {
    /// The next argument, an integer or a pointer. Bits beyond the width of its type are undefined.
    ///
    /// # Safety
    /// The caller of the variadic function passed such an argument next.
    pub unsafe fn integer(&mut self) -> u64 {
        let offset = self.integer_offset;
        self.integer_offset = (offset + 8).min(INTEGERS_END);
        // SAFETY: by this function's contract.
        unsafe { self.read(offset, INTEGERS_END) }
    }

    /// The next argument, a `double` or a `float` promoted to one.
    ///
    /// # Safety
    /// The caller of the variadic function passed such an argument next.
    pub unsafe fn double(&mut self) -> f64 {
        let offset = self.float_offset;
        self.float_offset = (offset + 16).min(FLOATS_END);
        // SAFETY: by this function's contract.
        f64::from_bits(unsafe { self.read(offset, FLOATS_END) })
    }

    /// Reads the saved register at `offset`, or the stack once the registers up to `end` are used up.
    unsafe fn read(&mut self, offset: u32, end: u32) -> u64 {
        // SAFETY: the argument exists, and the ABI puts it in one of these two places.
        unsafe {
            if offset < end {
                return self.registers.add(offset as usize).cast::<u64>().read();
            }
            self.stack = self.stack.add(1);
            self.stack.sub(1).read()
        }
    }
}

/// The body of a naked variadic function with `$fixed` named integer parameters, from two to four.
/// It calls `$target` with those and a `*mut VaList` of the rest, and returns what that returns.
macro_rules! forward_as_va_list {
    (2, $target:path) => { forward_as_va_list!(@ 2, "rdx", $target) };
    (3, $target:path) => { forward_as_va_list!(@ 3, "rcx", $target) };
    (4, $target:path) => { forward_as_va_list!(@ 4, "r8", $target) };
    (@ $fixed:literal, $register:literal, $target:path) => {
        std::arch::naked_asm!(
            "push rbp",
            "mov rbp, rsp",
            // 176 bytes of saved registers, then the `VaList`.
            "sub rsp, 208",
            "mov [rsp + 16], rdx",
            "mov [rsp + 24], rcx",
            "mov [rsp + 32], r8",
            "mov [rsp + 40], r9",
            ".irp n, 0, 1, 2, 3, 4, 5, 6, 7",
            "movaps [rsp + 48 + 16 * \\n], xmm\\n",
            ".endr",
            "mov dword ptr [rsp + 176], {integer_offset}",
            "mov dword ptr [rsp + 180], 48",
            "lea rax, [rbp + 16]",
            "mov [rsp + 184], rax",
            "mov [rsp + 192], rsp",
            concat!("lea ", $register, ", [rsp + 176]"),
            "call {target}",
            "leave",
            "ret",
            integer_offset = const $fixed * 8,
            target = sym $target,
        )
    };
}
pub(crate) use forward_as_va_list;
