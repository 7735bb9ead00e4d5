//! Arithmetic that costs less than a JNI call does.
//!
//! `StrictMath` keeps the JDK's own algorithms. `Math` takes the C library's where HotSpot has its own too: those
//! are several times as fast, and closer to the exact result. Compiled code calls the same functions, so that the
//! tiers agree to the bit.

use trestle_runtime::thread::Thread;

macro_rules! as_in_c {
    ($($name:ident = $function:path;)*) => {$(
        #[doc = concat!("`Math.", stringify!($name), "`.")]
        pub extern "C" fn $name(_: &Thread, value: f64) -> f64 {
            $function(value)
        }
    )*};
}

as_in_c! {
    sin = f64::sin;
    cos = f64::cos;
    tan = f64::tan;
    exp = f64::exp;
    log = f64::ln;
}

/// `Math.log10`, rounded from the x87's 64 bits. The C library's misses the nearest double one time in ten.
pub extern "C" fn log10(_: &Thread, mut value: f64) -> f64 {
    // SAFETY: the instructions read and write only `value`, and leave the x87's stack empty.
    unsafe {
        std::arch::asm!("fldlg2; fld qword ptr [{0}]; fyl2x; fstp qword ptr [{0}]", in(reg) &raw mut value, clobber_abi("C"), options(nostack));
    }
    value
}

/// `Math.pow`. Unlike C, Java has no value for one to the power of an infinity or of NaN. The C library may also
/// miss the nearest double where programs look closely, as with `pow(10, 23)` and `pow(x, 0.5)`.
pub extern "C" fn pow(_: &Thread, base: f64, exponent: f64) -> f64 {
    if exponent == 2.0 {
        base * base
    } else if exponent == 0.0 {
        1.0
    } else if exponent == 0.5 && base > 0.0 {
        base.sqrt()
    } else if base.abs() == 1.0 && !exponent.is_finite() {
        f64::NAN
    } else {
        whole_power(base, exponent).unwrap_or_else(|| base.powf(exponent))
    }
}

/// A power with a whole exponent, rounded just once, if its digits fit in an integer and it is a normal number.
fn whole_power(base: f64, exponent: f64) -> Option<f64> {
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    const BIAS: i32 = f64::MAX_EXP - 1;

    let times = exponent as u8;
    (f64::from(times) == exponent && base.is_normal()).then_some(())?;
    let bits = base.abs().to_bits();
    let digits = bits & ((1 << FRACTION_BITS) - 1) | 1 << FRACTION_BITS;
    let odd = digits >> digits.trailing_zeros();
    (odd.ilog2() * u32::from(times) < u128::BITS).then_some(())?;
    let scale = (bits >> FRACTION_BITS) as i32 - BIAS - odd.ilog2() as i32;
    let biased = u64::try_from(scale * i32::from(times) + BIAS)
        .ok()
        .filter(|it| (1..=2 * BIAS as u64).contains(it))?;
    let magnitude =
        u128::from(odd).checked_pow(times.into())? as f64 * f64::from_bits(biased << FRACTION_BITS);
    Some(if times % 2 == 1 { magnitude.copysign(base) } else { magnitude })
}
