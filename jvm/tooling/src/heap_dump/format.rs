//! The records of HPROF 1.0.2, the heap dump format of Java's tools. Numbers are big-endian, ids eight bytes.

use std::io::{self, Write};
use std::time::SystemTime;

use rustc_hash::FxHashMap;
use trestle_classlib::descriptor::Type;

const STRING: u8 = 0x01;
const LOAD_CLASS: u8 = 0x02;
const STACK_TRACE: u8 = 0x05;
const HEAP_SEGMENT: u8 = 0x1c;
const HEAP_END: u8 = 0x2c;

/// The serial number of the empty stack trace that every object and class cites.
pub(super) const NO_TRACE: u32 = 1;

/// A segment is written once it has this many bytes.
const SEGMENT_BYTES: usize = 1 << 20;

/// The kinds of entry in a heap segment.
#[derive(Clone, Copy)]
pub(super) enum Entry {
    GlobalRoot = 0x01,
    FrameRoot = 0x03,
    ClassRoot = 0x05,
    ThreadRoot = 0x08,
    Class = 0x20,
    Instance = 0x21,
    ObjectArray = 0x22,
    PrimitiveArray = 0x23,
}

/// Bytes on their way to the file.
#[derive(Default)]
pub(super) struct Bytes(Vec<u8>);

impl Bytes {
    /// Appends the low `size` bytes of `value`.
    pub fn number(&mut self, size: usize, value: u64) -> &mut Self {
        self.0.extend_from_slice(&value.to_be_bytes()[8 - size..]);
        self
    }

    pub fn u16(&mut self, value: usize) -> &mut Self {
        self.number(2, value as u64)
    }

    pub fn u32(&mut self, value: u32) -> &mut Self {
        self.number(4, value.into())
    }

    pub fn id(&mut self, id: usize) -> &mut Self {
        self.number(8, id as u64)
    }

    pub fn type_code(&mut self, ty: Type) -> &mut Self {
        let code = match ty {
            Type::Reference | Type::Void => 2,
            Type::Boolean => 4,
            Type::Char => 5,
            Type::Float => 6,
            Type::Double => 7,
            Type::Byte => 8,
            Type::Short => 9,
            Type::Int => 10,
            Type::Long => 11,
        };
        self.number(1, code)
    }
}

/// A dump in the making. All names and classes must be declared before the first entry.
pub(super) struct Writer<W> {
    output: W,
    names: FxHashMap<Box<[u8]>, usize>,
    segment: Bytes,
}

impl<W: Write> Writer<W> {
    pub fn new(mut output: W) -> io::Result<Self> {
        let millis = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_millis();
        output.write_all(b"JAVA PROFILE 1.0.2\0")?;
        output.write_all(&Bytes::default().u32(8).number(8, millis as u64).0)?;
        let (thread, frames) = (0, 0);
        record(&mut output, STACK_TRACE, &Bytes::default().u32(NO_TRACE).u32(thread).u32(frames).0)?;
        Ok(Self { output, names: FxHashMap::default(), segment: Bytes::default() })
    }

    /// The id of a name, which is declared if it is new.
    pub fn name(&mut self, name: &[u8]) -> io::Result<usize> {
        if let Some(&id) = self.names.get(name) {
            return Ok(id);
        }
        let id = self.names.len() + 1;
        self.names.insert(name.into(), id);
        record(&mut self.output, STRING, &[&Bytes::default().id(id).0, name].concat()).map(|()| id)
    }

    pub fn declare_class(&mut self, serial: u32, id: usize, name: &[u8]) -> io::Result<()> {
        let name = self.name(name)?;
        record(&mut self.output, LOAD_CLASS, &Bytes::default().u32(serial).id(id).u32(NO_TRACE).id(name).0)
    }

    /// Starts the entry of the object `id`. The caller appends the rest.
    pub fn entry(&mut self, kind: Entry, id: usize) -> io::Result<&mut Bytes> {
        if self.segment.0.len() >= SEGMENT_BYTES {
            self.end_segment()?;
        }
        Ok(self.segment.number(1, kind as u64).id(id))
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.end_segment()?;
        record(&mut self.output, HEAP_END, &[])?;
        self.output.flush()
    }

    fn end_segment(&mut self) -> io::Result<()> {
        record(&mut self.output, HEAP_SEGMENT, &std::mem::take(&mut self.segment).0)
    }
}

fn record(output: &mut impl Write, tag: u8, body: &[u8]) -> io::Result<()> {
    let microseconds = 0;
    output.write_all(&Bytes::default().number(1, tag.into()).u32(microseconds).u32(body.len() as u32).0)?;
    output.write_all(body)
}
