//! The four colours of objects, and the write-barrier vector that says which pairs of them trap.

/// The two bits of collector state in an object's header.
///
/// Black and white trade places at the start of each cycle, which whitens the heap without touching it.
/// So the header holds [`Even`](Self::Even) or [`Odd`](Self::Odd), and the collector knows which is black.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[repr(u8)]
pub enum Colour {
    /// Black in even cycles and white in odd ones.
    Even = 0,
    /// Black in odd cycles and white in even ones.
    Odd = 1,
    /// Reached, but not yet scanned.
    Grey = 2,
    /// Outside the heap: in immortal memory or a scope.
    Red = 3,
}

impl Colour {
    /// Every colour, in the order of their bits.
    pub const ALL: [Self; 4] = [Self::Even, Self::Odd, Self::Grey, Self::Red];

    /// The colour in the low two bits of `bits`.
    #[inline]
    pub const fn from_bits(bits: u8) -> Self {
        Self::ALL[(bits & 3) as usize]
    }

    /// White for black and black for white. Grey and red are their own opposites.
    #[inline]
    pub const fn opposite(self) -> Self {
        match self {
            Self::Even => Self::Odd,
            Self::Odd => Self::Even,
            other => other,
        }
    }
}

/// The whole of a header's colour byte: a [`Colour`], and whether the object is young.
///
/// Young objects have their own black and white, which trade places in every cycle.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Tint(u8);

impl Tint {
    const YOUNG: u8 = 4;

    /// The tint in the low three bits of `bits`.
    #[inline]
    pub const fn from_bits(bits: u8) -> Self {
        Self(bits & 7)
    }

    /// An object of this colour that has survived a cycle, or whose heap has no generations.
    #[inline]
    pub const fn old(colour: Colour) -> Self {
        Self(colour as u8)
    }

    /// An object of this colour that no cycle has marked yet.
    pub const fn young(colour: Colour) -> Self {
        Self(colour as u8 | Self::YOUNG)
    }

    /// The byte in the header.
    #[inline]
    pub const fn bits(self) -> u8 {
        self.0
    }

    /// Whether no cycle has marked the object yet.
    #[inline]
    pub const fn is_young(self) -> bool {
        self.0 & Self::YOUNG != 0
    }

    /// The [opposite](Colour::opposite) colour, at the same age.
    pub const fn opposite(self) -> Self {
        Self(Colour::from_bits(self.0).opposite() as u8 | self.0 & Self::YOUNG)
    }

    /// Grey, at the same age.
    #[inline]
    pub const fn shaded(self) -> Self {
        Self(Colour::Grey as u8 | self.0 & Self::YOUNG)
    }
}

/// A set of tints, as one bit for each.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub struct Tints(pub u8);

impl Tints {
    /// The empty set.
    pub const NONE: Self = Self(0);
    /// Every tint.
    pub const ALL: Self = Self(u8::MAX);

    /// The set with `tint` added.
    #[must_use]
    pub const fn with(self, tint: Tint) -> Self {
        Self(self.0 | 1 << tint.0)
    }

    /// Whether `tint` is a member.
    #[inline]
    pub const fn contains(self, tint: Tint) -> bool {
        self.0 as u32 >> tint.0 & 1 != 0
    }

    /// Whether there is no member.
    #[inline]
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }
}

/// picoJava's `WB_VECTOR`: one bit for each pair of colours, set if a store between them traps.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub struct WbVector(pub u16);

impl WbVector {
    /// No store traps for its colours.
    pub const OPEN: Self = Self(0);

    /// The vector that traps where `traps(holder, value)` says so.
    pub fn from_rule(traps: impl Fn(Colour, Colour) -> bool) -> Self {
        let pairs = Colour::ALL.into_iter().flat_map(|holder| Colour::ALL.map(|value| (holder, value)));
        Self(pairs.filter(|&(x, y)| traps(x, y)).fold(0, |bits, (x, y)| bits | 1 << Self::bit(x, y)))
    }

    /// The bit for a store of a `value`-coloured reference into a `holder`-coloured object.
    #[inline]
    pub const fn bit(holder: Colour, value: Colour) -> usize {
        (holder as usize) << 2 | value as usize
    }

    /// Whether a store between these colours traps.
    pub const fn traps(self, holder: Colour, value: Colour) -> bool {
        self.0 >> Self::bit(holder, value) & 1 != 0
    }
}
