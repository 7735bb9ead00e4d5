//! Functions that both tiers call directly in place of methods of the class library. See [`Leaf`].
//!
//! None reaches a safepoint or throws. One that meets anything unusual, or more work than is allowed between
//! two polls, declines, and the method itself is called.

use trestle_classlib::descriptor::Type;
use trestle_classlib::mutf8::Mutf8;
use trestle_jit::runtime::Leaf;
use trestle_runtime::class::Method;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::Word;

use crate::settings::installed;

/// A leaf function, and the method of the boot loader that it stands in for.
pub struct Entry {
    /// The class, in internal form.
    pub class: &'static str,
    /// The name, and the descriptor up to the end of the parameters.
    pub method: &'static str,
    /// A C function of the thread and the arguments.
    pub function: *const (),
    /// See [`Leaf::has_effects`].
    pub has_effects: bool,
    /// See [`Leaf::may_decline`].
    pub may_decline: bool,
}

/// Makes a table. A function `reads` if it has no effects, and is `partial` if it may decline.
#[doc(hidden)]
#[macro_export]
macro_rules! __leaves {
    ($($class:literal { $($method:literal => $function:path: $effects:ident, $domain:ident;)* })*) => {
        &[$($($crate::leaf::Entry {
            class: $class,
            method: $method,
            function: $function as *const (),
            has_effects: $crate::leaf::leaves!($effects),
            may_decline: $crate::leaf::leaves!($domain),
        },)*)*]
    };
    (reads) => { false };
    (writes) => { true };
    (total) => { false };
    (partial) => { true };
}

#[doc(inline)]
pub use __leaves as leaves;

/// The result of a function that may decline.
#[inline(always)]
pub fn or_decline(attempt: impl FnOnce() -> Option<i64>) -> i64 {
    attempt().unwrap_or(Leaf::DECLINED)
}

impl Entry {
    /// Whether it stands in for the method of its class that has this name and descriptor.
    pub fn names(&self, name: &Mutf8, descriptor: &Mutf8) -> bool {
        let parameters = self.method.as_bytes().strip_prefix(name.as_bytes());
        parameters.is_some_and(|list| list.ends_with(b")") && descriptor.as_bytes().starts_with(list))
    }
}

/// The function in `table` for a method of a trusted class, if there is one.
pub fn find(table: &[Entry], method: &Method) -> Option<Leaf> {
    let entry = table
        .iter()
        .find(|it| method.class().name() == it.class && it.names(method.name(), method.descriptor().0))?;
    Some(Leaf {
        address: entry.function.expose_provenance(),
        has_effects: entry.has_effects,
        may_decline: entry.may_decline,
    })
}

type WordFunction = extern "C" fn(&Thread, Word, Word, Word, Word, Word, Word) -> i64;

/// A leaf function that takes and gives only integers and references, in the form that the interpreter calls.
#[derive(Clone, Copy)]
pub(crate) struct WordLeaf {
    function: WordFunction,
    may_decline: bool,
}

impl WordLeaf {
    const MOST_ARGUMENTS: usize = 6;

    /// The function for a method, if it has one of this sort.
    pub fn find(method: &Method) -> Option<WordLeaf> {
        let leaf = method.class().loader().is_boot().then(|| installed().library.leaf(method))??;
        let mut types = method.argument_types().chain([method.result]);
        let suits = usize::from(method.argument_count) <= Self::MOST_ARGUMENTS
            && types.all(|ty| !matches!(ty, Type::Float | Type::Double));
        // SAFETY: in the C convention each such value takes one word, and a callee ignores surplus ones.
        let function = unsafe {
            std::mem::transmute::<*const (), WordFunction>(std::ptr::with_exposed_provenance(leaf.address))
        };
        suits.then_some(WordLeaf { function, may_decline: leaf.may_decline })
    }

    /// Gives the method's result, unless the function declines.
    ///
    /// # Safety
    /// `arguments` begins with those of a call of the method, whose receiver is not null.
    #[inline(always)]
    pub unsafe fn call(self, t: &Thread, arguments: [Word; Self::MOST_ARGUMENTS]) -> Option<Word> {
        let [a, b, c, d, e, f] = arguments;
        let result = (self.function)(t, a, b, c, d, e, f);
        (result != Leaf::DECLINED || !self.may_decline).then_some(Word(result as u64))
    }
}
