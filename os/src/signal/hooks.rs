//! The handler of SIGSEGV, which offers each fault to a few hooks, and then to the handler that was there before.
//!
//! All state here is written once and then only read, and nothing allocates or locks, so any number of
//! threads may fault at once.

use std::sync::{Once, OnceLock};

use super::{Delivery, Handler, Signal};
use crate::arch::Fault;

/// Looks at a fault, and returns true if it has dealt with it so that the thread can go on.
///
/// It runs in a signal handler, so it must neither allocate nor lock.
pub type Hook = fn(&mut Fault<'_>) -> bool;

static HOOKS: [OnceLock<Hook>; 9] = [const { OnceLock::new() }; 9];
static PREVIOUS: OnceLock<libc::sigaction> = OnceLock::new();

/// Offers `hook` every fault that earlier hooks decline.
///
/// # Panics
/// If there are nine hooks already, that of the probes included.
pub fn add_hook(hook: Hook) {
    assert!(HOOKS.iter().any(|slot| slot.set(hook).is_ok()), "too many fault hooks");
    install();
}

/// Installs the handler, unless that has been done. It runs on a thread's alternate stack if it has one.
pub fn install() {
    static INSTALL: Once = Once::new();
    INSTALL.call_once(|| {
        PREVIOUS.get_or_init(|| super::action_of(Signal::SIGSEGV as i32));
        super::install::<Dispatch>(Signal::SIGSEGV);
    });
}

struct Dispatch;

impl Handler for Dispatch {
    fn handle(delivery: &mut Delivery<'_>) {
        let is_claimed = |mut fault| HOOKS.iter().filter_map(OnceLock::get).any(|hook| hook(&mut fault));
        if delivery.fault().is_some_and(is_claimed) {
            return;
        }
        // SAFETY: the action is one that the signal has had.
        if !PREVIOUS.get().is_some_and(|previous| unsafe { delivery.forward(previous) }) {
            delivery.take_default_action();
        }
    }
}
