//! Leaf functions for entering and leaving memory areas.

use trestle_barriers::RegionId;
use trestle_engine::leaf::{Entry, leaves, or_decline};
use trestle_runtime::thread::Thread;

use crate::memory::{self, Push};

/// The functions, by the methods that they stand in for.
pub const LEAVES: &[Entry] = leaves! {
    "javax/realtime/Areas" {
        "enter(I)" => enter: writes, partial;
        "visit(I)" => visit: writes, partial;
        "tryLeave(I)" => try_leave: writes, total;
    }
};

#[inline(always)]
fn push(t: &Thread, region: i32, how: Push) -> i64 {
    let area = RegionId::from_index(region as usize).filter(|&area| area != RegionId::NULL);
    or_decline(|| Some(memory::try_push(t, area?, how).ok()? as i64))
}

extern "C" fn enter(t: &Thread, region: i32) -> i64 {
    push(t, region, Push::Enter)
}

extern "C" fn visit(t: &Thread, region: i32) -> i64 {
    push(t, region, Push::Visit)
}

extern "C" fn try_leave(t: &Thread, height: i32) -> i64 {
    memory::try_leave(t, height as usize).into()
}
