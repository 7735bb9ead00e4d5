//! The list of plans. The default is the first that works with the barrier mode.

/// Gives the macro `$consumer` each plan's variant of `CollectorKind`, and its folder, which is also its name.
macro_rules! with_plans {
    ($consumer:ident) => {
        $consumer! {
            /// Concurrent mark-sweep of two generations, which compacts the heap rather than run out of room.
            Generational = generational,
            /// Concurrent mark-sweep of the whole heap, which never moves an object.
            Tricolor = tricolor,
            /// Concurrent copying between two semispaces, behind handles.
            Copy = copy,
            /// Mark-sweep with all threads stopped.
            Stw = stw,
            /// Allocation alone.
            None = none,
            /// The manual's example.
            Example = example if test,
        }
    };
}

pub(crate) use with_plans;
