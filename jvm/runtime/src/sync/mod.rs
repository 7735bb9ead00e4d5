//! How Java threads wait for each other: monitors, parking, sleeping and interrupts.
//!
//! A lock starts *thin*, as its owner's id in the object's header ([`word`]). When a second thread wants it, or
//! the owner waits on it, it is *inflated* into a [`monitor`], whose lock can inherit priority. A blocked
//! thread is in the collector's safe state, and is woken through its [`Doorbell`](crate::thread::Doorbell).

mod entry;
mod monitor;
mod suspension;
mod waiting;
mod word;

pub use entry::{ceiling, enter, exit, holds, set_ceiling};
pub use monitor::Monitor;
pub use suspension::{await_resumption, resume, suspend, unless_suspended};
pub use waiting::{await_wake, notify, notify_all, park, sleep, wait};
pub use word::{try_enter, try_exit};
