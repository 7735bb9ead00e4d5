//! The list of plans. The first works with every barrier, and so is the one in `Config::default`.

/// Gives the macro `$consumer` each plan's variant of `CollectorKind`, and its folder, which is also its name.
macro_rules! with_plans {
    ($consumer:ident) => {
        $consumer! {
            /// Concurrent mark-sweep of the whole heap, which never moves an object.
            Tricolor = tricolor,
            /// Concurrent copying between two semispaces, behind handles.
            Copy = copy,
            /// Mark-sweep with all threads stopped.
            Stw = stw,
            /// Allocation alone.
            None = none,
            /// Concurrent mark-sweep of two generations, which compacts the heap rather than run out of room.
            Generational = generational,
            /// The manual's example.
            Example = example if test,
        }
    };
}

pub(crate) use with_plans;
