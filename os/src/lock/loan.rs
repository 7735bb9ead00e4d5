//! Lending one's priority to a thread that holds no lock, but whose progress one waits for.
//!
//! A loan is a priority-inheriting futex that the *lender* marks as held by the borrower, and then waits to
//! lock. The kernel runs the borrower at the lender's priority until it repays, by unlocking.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::SeqCst;

use crate::futex;
use crate::sched::thread_id;

/// A place for one loan at a time.
#[derive(Default, Debug)]
pub struct Loan(AtomicU32);

impl Loan {
    /// Lends the caller's priority to the thread with the kernel id `borrower`, and waits until that
    /// [repays](Self::repay) it. Only one thread may lend here at a time.
    ///
    /// `will_repay` runs once the loan stands. It says whether the borrower is sure to repay later; if not, the
    /// loan is withdrawn. The call also returns early if the kernel refuses, so the caller checks its condition.
    pub fn lend(&self, borrower: u32, will_repay: impl FnOnce() -> bool) {
        self.0.store(borrower, SeqCst);
        if will_repay() {
            let _ = futex::lock_inheriting(&self.0);
        }
        self.0.store(0, SeqCst);
    }

    /// Ends the loan, if there is one and the caller is its borrower.
    pub fn repay(&self) {
        let me = thread_id();
        if self.0.compare_exchange(me, 0, SeqCst, SeqCst) == Err(me | futex::HAS_WAITERS) {
            // This fails only if the lender has given up meanwhile.
            let _ = futex::unlock_inheriting(&self.0);
        }
    }
}
