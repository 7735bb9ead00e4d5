//! Methods of the class library that the compiler knows, and translates without calling or reading them.
//!
//! Each function here is given a method's name and gives the result of the call. It gives nothing, and has
//! emitted nothing, if it has no better code than the method's own.

mod arrays;
mod language;
mod numbers;
mod unsafe_access;

use smallvec::SmallVec;

use super::Parser;
use super::calls::Invocation;
use crate::code::Reason;
use crate::ir::{Condition, Kind, Op, Unary, Value};
use crate::runtime::{Leaf, MethodId, MethodInfo};

/// How likely a leaf function is to do the work that it is offered.
const LEAF_ACCEPTS: f32 = 0.999;

impl Parser<'_> {
    /// Translates a call of `method`, if it is an intrinsic or has a leaf function.
    pub(super) fn intrinsic(
        &mut self,
        method: MethodId,
        info: &MethodInfo,
        invocation: Invocation,
    ) -> Option<Value> {
        let (name, args) = (std::str::from_utf8(info.name.as_bytes()).ok()?, invocation.args);
        let translated = match info.trusted_class?.as_bytes() {
            b"java/lang/Math" | b"java/lang/StrictMath" => self.math(name, args),
            b"java/lang/Integer" | b"java/lang/Long" => self.bit_operation(name, args),
            b"java/lang/Float" | b"java/lang/Double" => self.raw_bits(name, invocation),
            b"jdk/internal/misc/Unsafe" => self.unsafe_method(method, name, info, invocation),
            b"java/lang/Class" => self.class_method(method, name, invocation),
            b"java/lang/StringUTF16" => self.utf16_method(name, args),
            b"java/lang/System" if name == "arraycopy" => self.array_copy(method, invocation),
            b"java/lang/Object" if name == "clone" => self.clone_array(method, invocation),
            b"java/lang/Object" if name == "<init>" => Some(self.construct_object(method, invocation)),
            class => self.language_method(class, name, args),
        };
        translated
            .or_else(|| Some(self.call_leaf(self.runtime.leaf(method)?, method, invocation)))
            .or_else(|| self.call_unwrapped(method, invocation))
    }

    /// Translates a call with `usual`, unless `is_special` holds: then it is the method's own business.
    fn call_if(
        &mut self,
        is_special: Value,
        (method, invocation): (MethodId, Invocation),
        usual: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        match self.graph.bits(is_special) {
            Some(0) => usual(self),
            None if self.may_deopt(Reason::Path) => {
                self.speculate(is_special, false, Reason::Path);
                usual(self)
            }
            _ => self.either((is_special, false), LEAF_ACCEPTS, usual, |parser| {
                parser.call_out(method, invocation)
            }),
        }
    }

    fn call_unwrapped(&mut self, method: MethodId, invocation: Invocation) -> Option<Value> {
        let (plain, test) = self.runtime.unwrapped(method)?;
        let word = self.emit(Op::Leaf(test), Kind::Long, &[]);
        let is_idle = self.is_zero(word);
        Some(self.either(
            (is_idle, true),
            LEAF_ACCEPTS,
            |parser| parser.call_bytecode(plain, invocation),
            |parser| parser.call_out(method, invocation),
        ))
    }

    fn call_leaf(&mut self, leaf: Leaf, method: MethodId, invocation: Invocation) -> Value {
        let mut args: SmallVec<[Value; 8]> = SmallVec::from_slice(invocation.args);
        args.insert(0, self.emit(Op::Thread, Kind::Long, &[]));
        if invocation.result.is_float() {
            return self.emit(Op::Leaf(leaf), invocation.result, &args);
        }
        let word = self.emit(Op::Leaf(leaf), Kind::Long, &args);
        let accept = |parser: &mut Self| match invocation.result {
            Kind::Void => parser.zero,
            Kind::Ref => parser.emit(Op::Unary(Unary::Reinterpret), Kind::Ref, &[word]),
            kind => parser.convert(word, kind),
        };
        if !leaf.may_decline {
            return accept(self);
        }
        let declined = self.graph.constant(Kind::Long, Leaf::DECLINED);
        let has_declined = self.compare(Condition::Equal, word, declined);
        self.either((has_declined, false), LEAF_ACCEPTS, accept, |parser| parser.call_out(method, invocation))
    }
}
