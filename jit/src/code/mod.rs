//! Machine code once it is made: the memory that it runs in, and the metadata that describes its frames.

mod cache;
mod deopt;
mod extents;
mod metadata;

pub use cache::{CodeCache, Installed};
pub(crate) use deopt::Source;
#[doc(hidden)]
pub use deopt::{Deopt as Exit, DeoptFrame as ExitFrame};
pub use deopt::{Deopt, DeoptFrame, ObjectPlan, Reason, Restored};
pub use metadata::{CallSite, Metadata};
pub(crate) use metadata::{Position, PositionId, Request, SiteRecord};
use trestle_barriers::Ref;

use crate::abi::Stub;

/// A compiled method that has no address yet.
pub struct Compiled {
    /// The machine code.
    pub code: Vec<u8>,
    /// The objects that the code and its metadata refer to. They must live as long as it can run.
    pub objects: Vec<Ref>,
    /// What describes its frames.
    pub metadata: Metadata,
    /// The offset of each 32-bit displacement that is to lead to a stub.
    pub(crate) stub_calls: Vec<(u32, Stub)>,
}
