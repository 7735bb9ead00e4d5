//! Resolves each symbolic reference once. The first outcome stands for good, be it a
//! success or a linkage error.

use std::sync::Arc;

use trestle_barriers::Ref;

use crate::class::{Class, Failure, Kept, Resolved, Site};
use crate::exception::{Exception, Result, Thrown};
use crate::known;
use crate::thread::Thread;
use crate::throwing::message_of;

/// The outcome for a site of `class`, from `resolve` if there is none yet. Never [`Resolved::Failed`].
pub(super) fn once<'a>(
    t: &Thread,
    class: &'a Class,
    site: Site,
    resolve: impl FnOnce(&Thread) -> Result<Resolved<'a>>,
) -> Result<Resolved<'a>> {
    let outcome = match class.resolutions.get(site) {
        Some(earlier) => earlier,
        None => t.scope(|t| {
            class.in_linkage_area(t, || match resolve(t) {
                // SAFETY: what a class resolves is kept by its loader, or has been retained.
                Ok(resolved) => Ok(unsafe { class.resolutions.settle(site, resolved) }),
                Err(thrown) => settle_failure(t, class, site, thrown),
            })
        })?,
    };
    match outcome {
        Resolved::Failed(failure) => Err(t.scope(|t| failure.throw_again(t))),
        resolved => Ok(resolved),
    }
}

/// Records a linkage error and lets it fly on, unless another thread has succeeded first.
fn settle_failure<'a>(t: &Thread, class: &'a Class, site: Site, thrown: Thrown) -> Result<Resolved<'a>> {
    let error = t.catch_only(thrown, Exception::Linkage)?;
    let cause = known::throwable::CAUSE.get(t, error).filter(|&cause| cause != error);
    let cause = cause.map_or(Ref::NULL, |cause| cause.raw());
    class.retain(t, cause)?;
    class.retain(t, error.class().keeper())?;
    // SAFETY: the class has just retained the error's class.
    let standing = unsafe {
        let failure = Failure { error: Kept::new(error.class()), message: message_of(t, error), cause };
        class.resolutions.settle(site, Resolved::Failed(Arc::new(failure)))
    };
    match standing {
        Resolved::Failed(_) => Err(t.throw_object(error.raw())),
        resolved => Ok(resolved),
    }
}

impl Failure {
    fn throw_again(&self, t: &Thread) -> Thrown {
        t.throw_made(t.new_exception(&self.error, self.message.as_deref()).and_then(|error| {
            if !self.cause.is_null() {
                known::throwable::CAUSE.set(t, error, self.cause)?;
            }
            Ok(error)
        }))
    }
}
