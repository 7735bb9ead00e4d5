//! `java.lang.String` from and to Rust, and the table of interned strings.

use std::hash::Hasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHasher};
use smallvec::SmallVec;
use trestle_barriers::{PiMutex, Ref, RegionId};
use trestle_classlib::descriptor::Type;
use trestle_classlib::mutf8::Mutf8;

use crate::areas;
use crate::exception::Result;
use crate::handle::Obj;
use crate::known::string::{CLASS, CODER, VALUE};
use crate::thread::Thread;

const LATIN1: i8 = 0;
const UTF16: i8 = 1;

/// Makes a string.
pub fn new<'t>(t: &'t Thread, text: &str) -> Result<Obj<'t>> {
    if text.is_ascii() { assemble(t, text.as_bytes(), LATIN1) } else { from_utf16(t, text.encode_utf16()) }
}

/// Makes a string from modified UTF-8.
pub fn from_mutf8<'t>(t: &'t Thread, text: &Mutf8) -> Result<Obj<'t>> {
    if text.is_ascii() { assemble(t, text.as_bytes(), LATIN1) } else { from_utf16(t, text.utf16()) }
}

/// Makes a string from UTF-16 code units.
pub fn from_utf16(t: &Thread, units: impl Iterator<Item = u16> + Clone) -> Result<Obj<'_>> {
    let (bytes, coder) = encode(units);
    assemble(t, &bytes, coder)
}

/// A string's UTF-16 code units.
pub fn to_utf16(t: &Thread, string: Obj) -> Vec<u16> {
    part_to_utf16(t, string, 0..length(t, string))
}

/// Some of a string's UTF-16 code units, which must exist.
pub fn part_to_utf16(t: &Thread, string: Obj, part: std::ops::Range<usize>) -> Vec<u16> {
    with_contents(t, string, |bytes, coder| match coder {
        LATIN1 => bytes[part].iter().map(|&byte| byte.into()).collect(),
        _ => bytes.as_chunks().0[part].iter().map(|&pair| u16::from_ne_bytes(pair)).collect(),
    })
}

/// A string's text, with each lone surrogate replaced.
pub fn to_rust(t: &Thread, string: Obj) -> String {
    String::from_utf16_lossy(&to_utf16(t, string))
}

/// A string's text in modified UTF-8.
pub fn to_mutf8(t: &Thread, string: Obj) -> Box<Mutf8> {
    Mutf8::from_utf16(to_utf16(t, string))
}

/// A class or package name in internal form, from a string that has dots.
pub fn to_internal_name(t: &Thread, string: Obj) -> Box<Mutf8> {
    Mutf8::from_utf16(
        to_utf16(t, string).into_iter().map(|unit| if unit == u16::from(b'.') { b'/'.into() } else { unit }),
    )
}

/// The number of UTF-16 code units in a string.
pub fn length(t: &Thread, string: Obj) -> usize {
    with_contents(t, string, |bytes, coder| bytes.len() >> coder)
}

fn encode(units: impl Iterator<Item = u16> + Clone) -> (Vec<u8>, i8) {
    match units.clone().map(u8::try_from).collect() {
        Ok(latin1) => (latin1, LATIN1),
        Err(_) => (units.flat_map(u16::to_ne_bytes).collect(), UTF16),
    }
}

fn assemble<'t>(t: &'t Thread, bytes: &[u8], coder: i8) -> Result<Obj<'t>> {
    t.scope_keeping(|t| {
        let string = t.new_object(CLASS.get(t))?;
        VALUE.set(t, string, t.new_primitive_array(Type::Byte, bytes)?)?;
        CODER.set(t, string, coder);
        Ok(string)
    })
}

/// Shows `read` the bytes and the coder of a string. One whose constructor has not run is empty.
fn with_contents<R>(t: &Thread, string: Obj, read: impl FnOnce(&[u8], i8) -> R) -> R {
    let coder = CODER.get(t, string) & UTF16;
    // SAFETY: the string holds its bytes, and no safepoint comes.
    match unsafe { Obj::held_elsewhere(VALUE.get_raw(t, string)) } {
        Some(value) => value.with_elements(t, |bytes| read(bytes, coder)),
        None => read(&[], coder),
    }
}

/// The interned strings with each hash. They are held weakly.
type Shard = PiMutex<FxHashMap<u64, SmallVec<[Ref; 1]>>>;

/// In many parts, so that sweeping holds no lock for long.
static INTERNED: [Shard; 256] = [const { PiMutex::new(FxHashMap::with_hasher(FxBuildHasher)) }; _];

/// The interned string with this text, made in the current area if there is none. That area is not a scope.
pub fn intern_literal<'t>(t: &'t Thread, text: &Mutf8) -> Result<Obj<'t>> {
    let encoded;
    let (bytes, coder) = if text.is_ascii() {
        (text.as_bytes(), LATIN1)
    } else {
        encoded = encode(text.utf16());
        (&encoded.0[..], encoded.1)
    };
    match find_or_add(t, bytes, coder, None) {
        Some(found) => Ok(found),
        None => intern(t, assemble(t, bytes, coder)?),
    }
}

/// `String.intern`. A string in a scope is copied out of it first.
pub fn intern<'t>(t: &'t Thread, string: Obj<'t>) -> Result<Obj<'t>> {
    let in_scope = string.raw().region().is_scope();
    let found =
        with_contents(t, string, |bytes, coder| find_or_add(t, bytes, coder, (!in_scope).then_some(string)));
    match found {
        Some(found) => Ok(found),
        None => {
            let units = to_utf16(t, string);
            intern(t, areas::outside_scopes(t, || from_utf16(t, units.iter().copied()))?)
        }
    }
}

/// The interned string with this text. In real-time mode a new one is immortal, whichever class needs it first,
/// because a no-heap thread may meet the same text as a literal.
pub fn intern_name<'t>(t: &'t Thread, text: &Mutf8) -> Result<Obj<'t>> {
    areas::in_linkage_area(t, RegionId::IMMORTAL, || intern_literal(t, text))
}

fn find_or_add<'t>(t: &'t Thread, bytes: &[u8], coder: i8, candidate: Option<Obj<'t>>) -> Option<Obj<'t>> {
    let mut hasher = FxHasher::default();
    hasher.write(bytes);
    let hash = hasher.finish();
    let mut shard = INTERNED[(hash >> u32::BITS) as usize % INTERNED.len()].lock();
    // SAFETY: the barrier has passed it, and no safepoint comes.
    let live = shard
        .get(&hash)
        .into_iter()
        .flatten()
        .filter_map(|&it| unsafe { Obj::held_elsewhere(t.mutator.read_weak(it)) });
    match live
        .into_iter()
        .find(|&it| with_contents(t, it, |its_bytes, its_coder| (its_bytes, its_coder) == (bytes, coder)))
    {
        Some(found) => Some(t.keep(found)),
        None => candidate.inspect(|string| {
            t.mutator.heap().fix(string.raw());
            shard.entry(hash).or_default().push(string.raw());
        }),
    }
}

/// Forgets the interned strings that the collector has found dead.
pub fn sweep(is_live: &dyn Fn(Ref) -> bool, end_step: &dyn Fn()) {
    for shard in &INTERNED {
        shard.lock().retain(|_, strings| {
            strings.retain(|string| is_live(*string));
            !strings.is_empty()
        });
        end_step();
    }
}
