//! Running Cranelift, and matching what it reports against the sites that lowering has described.
//!
//! Each call, and each access that may fault, has the number of its site as its source location.

use std::num::NonZeroU32;

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{ExternalName, SourceLoc, StackSlot, TrapCode};
use cranelift_codegen::isa::TargetIsa;
use cranelift_codegen::{Context, FinalizedMachExceptionHandler, FinalizedRelocTarget};
use trestle_barriers::Ref;

use crate::abi::{Helper, Stub};
use crate::code::{Compiled, Deopt, Metadata, Position, PositionId, Request, SiteRecord, Source};
use crate::request::Refusal;

/// The largest frame. The stack is checked only after a frame is made, so it must fit well in the VM's reserve.
const MAX_FRAME_SIZE: u32 = 32 << 10;

/// The metadata of a method whose code has no offsets yet.
pub struct Draft {
    /// The save area.
    pub area: StackSlot,
    pub area_words: usize,
    sites: Vec<SiteRecord>,
    roots: Vec<u16>,
    arguments: Vec<Source>,
}

impl Draft {
    pub fn new(area: StackSlot) -> Self {
        Self { area, area_words: 0, sites: Vec::new(), roots: Vec::new(), arguments: Vec::new() }
    }

    /// Describes a site, and gives the source location that its instruction must have.
    pub fn add_site(&mut self, position: Option<PositionId>, roots: &[u16]) -> SourceLoc {
        if !self.roots.ends_with(roots) {
            self.roots.extend(roots);
        }
        let roots = (self.roots.len() - roots.len()) as u32..self.roots.len() as u32;
        self.sites.push(SiteRecord { offset: 0, position, roots, request: None, handler: None, deopt: None });
        SourceLoc::new(self.sites.len() as u32 - 1)
    }

    /// Makes the latest site a deopt.
    pub fn set_deopt(&mut self, deopt: Deopt) {
        self.last_site().deopt = Some(Box::new(deopt));
    }

    /// Makes the latest site a slow path.
    pub fn set_request(&mut self, helper: Helper, arguments: &[Source]) {
        let (argument_count, first_argument) = (arguments.len() as u8, self.arguments.len() as u32);
        self.arguments.extend(arguments);
        self.last_site().request = Some(Request { helper, argument_count, first_argument });
    }

    fn last_site(&mut self) -> &mut SiteRecord {
        self.sites.last_mut().expect("a site has been added")
    }

    /// Compiles the function in `context`.
    pub fn finish(
        mut self,
        positions: Vec<Position>,
        objects: Vec<Ref>,
        isa: &dyn TargetIsa,
        context: &mut Context,
    ) -> Result<Compiled, Refusal> {
        context.func.sized_stack_slots[self.area].size = (self.area_words * size_of::<u64>()) as u32;
        context
            .compile(isa, &mut ControlPlane::default())
            .map_err(|error| Refusal::Backend(format!("{:?}", error.inner)))?;
        let buffer = &context.compiled_code().expect("it has just been compiled").buffer;
        let frame = buffer.frame_layout().expect("every function has a frame");
        if frame.frame_to_fp_offset > MAX_FRAME_SIZE {
            return Err(Refusal::TooLarge);
        }

        let locations = buffer.get_srclocs_sorted();
        let mut place = |offset: u32, handler: Option<NonZeroU32>| {
            let covering = locations.get(locations.partition_point(|range| range.end < offset));
            if let Some(range) = covering.filter(|range| range.start < offset && !range.loc.is_default()) {
                let site = &mut self.sites[range.loc.bits() as usize];
                (site.offset, site.handler) = (offset, handler);
            }
        };
        for call in buffer.call_sites() {
            let handler = call.exception_handlers.iter().find_map(|handler| match *handler {
                FinalizedMachExceptionHandler::Default(offset) => NonZeroU32::new(offset),
                _ => None,
            });
            place(call.ret_addr, handler);
        }
        let faults = buffer.traps().iter().filter(|trap| trap.code == TrapCode::HEAP_OUT_OF_BOUNDS);
        faults.for_each(|fault| place(fault.offset + 1, None));
        self.sites.retain(|site| site.offset != 0);
        self.sites.sort_unstable_by_key(|site| site.offset);

        let stub_calls = buffer.relocs().iter().map(|reloc| match (&reloc.target, reloc.kind) {
            (&FinalizedRelocTarget::ExternalName(ExternalName::User(name)), Reloc::X86CallPCRel4) => {
                Ok((reloc.offset, Stub::ALL[context.func.params.user_named_funcs()[name].index as usize]))
            }
            (target, _) => Err(Refusal::Backend(format!("it needs {}", target.display(None)))),
        });
        let metadata = Metadata {
            offsets: self.sites.iter().map(|site| site.offset).collect(),
            sites: self.sites.into(),
            positions: positions.into(),
            roots: self.roots.into(),
            arguments: self.arguments.into(),
            save_area: frame.frame_to_fp_offset - frame.stackslots[self.area].offset,
            frame_size: frame.frame_to_fp_offset,
        };
        Ok(Compiled {
            code: buffer.data().to_vec(),
            objects,
            metadata,
            stub_calls: stub_calls.collect::<Result<_, _>>()?,
        })
    }
}
