//! The list of plans. The first is the default.

/// Gives the macro `$consumer` each plan's variant of `CollectorKind`, and its folder, which is also its name.
macro_rules! with_plans {
    ($consumer:ident) => {
        $consumer! {
            /// Concurrent mark-sweep, which never moves an object or stops all threads.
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
