//! The incubating Vector API, whose operations run as the ordinary Java that backs them.

/// The size of the vectors that the API is told to prefer.
pub(crate) const VECTOR_BYTES: usize = 16;
