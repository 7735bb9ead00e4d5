//! What holds of the classes of version 17, though their files do not say so.

use trestle_runtime::class::{Class, Module};

/// The beginnings of the names of classes in `java.base` that a warm-up may initialise before `main`.
const SELF_CONTAINED: &[&str] =
    &["java/lang/", "java/math/", "java/text/", "java/util/", "jdk/internal/", "sun/invoke/"];

/// Those among them whose initialisers read system properties that programs set for themselves.
const CONFIGURABLE: &[&str] = &[
    "java/lang/Process",
    "java/util/Currency",
    "java/util/concurrent/CompletableFuture",
    "java/util/concurrent/ForkJoin",
    "java/util/stream/AbstractTask",
    "jdk/internal/logger/",
];

/// Whether a class is one of the JDK's whose initialiser reads no settings that `main` is likely to change.
pub fn may_initialise_early(class: &Class) -> bool {
    let is_in = |prefixes: &[&str]| prefixes.iter().any(|prefix| class.name().starts_with(prefix));
    class.module() == Module::base() && is_in(SELF_CONTAINED) && !is_in(CONFIGURABLE)
}

/// Whether the final fields of a class of the JDK never change, where that differs from what is usual.
pub fn keeps_finals(class: &Class) -> Option<bool> {
    if !class.loader().is_trusted() {
        return None;
    }
    match class.name().as_bytes() {
        // `setOut` and its like assign them.
        b"java/lang/System" => Some(false),
        b"java/lang/Integer" | b"java/lang/Long" | b"java/lang/Boolean" | b"java/lang/String" => Some(true),
        // These forbid reflection on themselves, and are built to be folded by a compiler.
        name => (name.starts_with(b"java/lang/invoke/") || name.starts_with(b"sun/invoke/")).then_some(true),
    }
}
