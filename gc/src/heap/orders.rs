//! What the collector asks of every thread. It fits the one word that a handshake posts.

use trestle_barriers::{Colour, Tint, Tints};

use crate::space::Epoch;
use crate::sync::Request;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) struct Orders {
    /// The tint of new objects.
    pub tint: Tint,
    /// What to mark the lines of new buffers with. Buffers of an earlier epoch are given up.
    pub epoch: Epoch,
    /// What the barrier shades.
    pub shade: Tints,
    /// Those among them whose fate this cycle settles, so that a weak reference may have to deny them.
    pub judged: Tints,
    /// Whether a cycle has begun to judge new objects, which thus no longer count as young.
    pub turning: bool,
    /// Whether to report the roots.
    pub scan: bool,
    /// Whether to mark a step ahead from them, as rounds keep finding more.
    pub run_ahead: bool,
    /// Whether objects are being moved, so that writes go through the plan.
    pub moving: bool,
    /// Whether objects are going to move, so that the plan sees every store of a reference.
    pub tracking: bool,
}

impl Orders {
    /// The orders before the first cycle.
    pub(crate) fn first(has_generations: bool) -> Self {
        let (tint, epoch) = match has_generations {
            true => (Tint::young(Colour::Even), Epoch::FIRST_YOUNG),
            false => (Tint::old(Colour::Even), Epoch::FIRST),
        };
        Self { tint, epoch, ..Self::unpack(0) }
    }

    /// The same, for a thread that takes no part in marking.
    pub(crate) fn at_rest(self) -> Self {
        Self { shade: Tints::NONE, judged: Tints::NONE, scan: false, run_ahead: false, ..self }
    }

    /// The tint of the objects that the next cycle will judge.
    pub(super) fn young(self) -> Tint {
        if self.turning { self.tint.opposite() } else { self.tint }
    }

    pub(super) fn pack(self) -> u32 {
        let flags = [self.turning, self.scan, self.run_ahead, self.moving, self.tracking];
        let flags = flags.iter().rfold(0, |bits, &flag| bits << 1 | u8::from(flag));
        u32::from_le_bytes([self.tint.bits() | flags << 3, self.epoch.0, self.shade.0, self.judged.0])
    }

    fn unpack(word: u32) -> Self {
        let [first, epoch, shade, judged] = word.to_le_bytes();
        let [turning, scan, run_ahead, moving, tracking] = [3, 4, 5, 6, 7].map(|bit| first >> bit & 1 != 0);
        let (tint, epoch, shade, judged) =
            (Tint::from_bits(first), Epoch(epoch), Tints(shade), Tints(judged));
        Self { tint, epoch, shade, judged, turning, scan, run_ahead, moving, tracking }
    }

    pub(crate) fn of(request: Request) -> Self {
        Self::unpack(request.orders)
    }
}
