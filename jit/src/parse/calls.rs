//! Calls: finding the method that one runs, by proof or by guess.
//!
//! A guess is guarded by a test of the receiver, never by an assumption about which classes exist. So loading
//! a class cannot make compiled code wrong, and no running frame ever has to be replaced.

use smallvec::SmallVec;
use trestle_classlib::bytecode::Operands;
use trestle_classlib::descriptor::Type;

use super::Parser;
use crate::code::Reason;
use crate::ir::{Access, Condition, Failure, Kind, Location, Op, Value};
use crate::runtime::{Call, ClassId, Dispatch, Linker, MethodId};

/// The least share of a call's receivers that makes a class worth a test of its own.
const MIN_RECEIVER_SHARE: f32 = 0.25;
/// How likely it is that a method which nothing overrides today is the one that a call selects.
const HIERARCHY_HOLDS: f32 = 0.999;

/// How likely it is that a receiver of unknown class inherits a method that has a leaf function, such as `hashCode`.
const INHERITED_LEAF: f32 = 0.5;

/// The arguments of a call, and the kind of its result.
#[derive(Clone, Copy)]
pub struct Invocation<'a> {
    pub args: &'a [Value],
    pub result: Kind,
}

impl Parser<'_> {
    /// Translates the current instruction, a call. Gives nothing if it has not been linked.
    pub(super) fn invoke(&mut self, operands: Operands, result: Kind) -> Option<Value> {
        let call = self.runtime.linked_call(self.site())?;
        let mut args: SmallVec<[Value; 8]> =
            self.scope.body.operands(operands).iter().map(|&slot| self.get(slot)).collect();
        args.extend(call.appendix.map(|appendix| self.object(appendix)));
        let value = self.call(call, Invocation { args: &args, result });
        // An inlined callee may have had the value before it knew its type, so the node itself is not stamped.
        if result == Kind::Ref && self.stamp(value).class.is_none() && self.graph.bits(value).is_none() {
            self.frame.learn(value, self.result_stamp(call.method));
        }
        Some(value)
    }

    pub(super) fn method_constant(&mut self, method: MethodId) -> Value {
        self.graph.constant(Kind::Long, method.0 as i64)
    }

    fn call(&mut self, call: Call, invocation: Invocation) -> Value {
        if call.has_receiver {
            self.null_check(invocation.args[0]);
        }
        if call.dispatch == Dispatch::Static {
            self.initialize(self.runtime.method(call.method).class);
        }
        match call.dispatch {
            Dispatch::Static | Dispatch::Direct if call.receiver_interface.is_none() => {
                self.call_exactly(call.method, invocation)
            }
            _ => self.call_selecting(call, invocation),
        }
    }

    /// Calls a known method, in the best way there is.
    fn call_exactly(&mut self, method: MethodId, invocation: Invocation) -> Value {
        let info = self.runtime.method(method);
        let replaced = match info.linker {
            Some(linker) => self.call_through(method, linker, invocation),
            None => self.intrinsic(method, &info, invocation),
        };
        replaced.unwrap_or_else(|| self.call_bytecode(method, invocation))
    }

    /// Calls the target of a linker method without the VM's help, if that can be done.
    fn call_through(&mut self, method: MethodId, linker: Linker, invocation: Invocation) -> Option<Value> {
        let (&naming, args) = match linker {
            Linker::Handle => (invocation.args.first()?, invocation.args),
            _ => invocation.args.split_last()?,
        };
        let invocation = Invocation { args, ..invocation };
        if let Some(call) =
            self.known_object(naming).and_then(|naming| self.runtime.linker_call(method, naming))
        {
            return Some(self.call(call, invocation));
        }
        let layout = self.runtime.layout().method_handles.filter(|_| linker != Linker::Dispatched)?;
        let follow = |parser: &mut Self, object, offset, ty: Type| {
            let access = Access { ty, location: Location::Any, offset, ordered: false };
            parser.null_check(object);
            parser.emit(Op::Load(access), ty.into(), &[object, parser.zero])
        };
        let mut member = naming;
        match linker {
            Linker::Handle => {
                let form = follow(self, naming, layout.form, Type::Reference);
                member = follow(self, form, layout.entry, Type::Reference);
            }
            Linker::Special => self.null_check(args[0]),
            Linker::Static | Linker::Dispatched => {}
        }
        let target = follow(self, member, layout.target, Type::Long);
        let result = self.call_indirect(target, invocation);
        // The member name keeps the target's class loaded until the target has a frame to do so.
        self.emit(Op::KeepAlive, Kind::Void, &[member]);
        Some(result)
    }

    pub(super) fn call_bytecode(&mut self, method: MethodId, invocation: Invocation) -> Value {
        self.inline(method, invocation.args).unwrap_or_else(|| self.call_out(method, invocation))
    }

    /// Calls a method without inlining it.
    pub(super) fn call_out(&mut self, method: MethodId, invocation: Invocation) -> Value {
        let target = self.method_constant(method);
        let result = self.call_indirect(target, invocation);
        if invocation.result == Kind::Ref {
            self.with_stamp(result, self.result_stamp(method))
        } else {
            result
        }
    }

    fn call_indirect(&mut self, target: Value, invocation: Invocation) -> Value {
        let mut args: SmallVec<[Value; 8]> = SmallVec::from_slice(invocation.args);
        args.insert(0, target);
        self.throwing(Op::Call, invocation.result, &args)
    }

    /// The method that `call` runs for a receiver of `class`, unless it throws.
    fn target_for(&self, call: Call, class: ClassId) -> Option<MethodId> {
        let implements =
            call.receiver_interface.is_none_or(|interface| self.runtime.is_subtype(class, interface));
        match call.dispatch {
            _ if !implements => None,
            Dispatch::Static | Dispatch::Direct => Some(call.method),
            Dispatch::Virtual(_) | Dispatch::Interface => self.runtime.select(class, call.method),
        }
    }

    fn call_selecting(&mut self, call: Call, invocation: Invocation) -> Value {
        let known_class = self.exact_class(invocation.args[0]);
        if let Some(method) = known_class.and_then(|class| self.target_for(call, class)) {
            return self.call_exactly(method, invocation);
        }
        let seen = self.runtime.receivers(self.site());
        // The profile is that of all the method's callers, and this one may know better.
        let bound = self.stamp(invocation.args[0]).class;
        let is_possible =
            |&(class, _): &(ClassId, u32)| bound.is_none_or(|it| self.runtime.is_subtype(class, it));
        let mut classes: SmallVec<[_; 2]> = seen.classes.into_iter().flatten().filter(is_possible).collect();
        classes.sort_unstable_by_key(|&(_, count)| std::cmp::Reverse(count));
        let is_monomorphic = classes.len() == 1 && seen.others == 0 && self.may_deopt(Reason::Path);
        if let Dispatch::Virtual(offset) = call.dispatch
            && !is_monomorphic
            && !self.runtime.method(call.method).is_polymorphic
            && self.is_worth_inlining(call.method)
        {
            return self.call_by_hierarchy(call.method, offset, invocation);
        }
        self.call_by_profile(call, &classes, seen.others, invocation)
    }

    /// Bets that a method which nothing overrides is the one in the receiver's table.
    fn call_by_hierarchy(&mut self, method: MethodId, offset: i32, invocation: Invocation) -> Value {
        let selected = self.virtual_method(invocation.args[0], offset);
        if !self.may_deopt(Reason::Path) {
            return self.call_if_selected(method, selected, HIERARCHY_HOLDS, invocation);
        }
        let is_expected = self.is_method(selected, method);
        self.speculate(is_expected, true, Reason::Path);
        self.call_exactly(method, invocation)
    }

    fn is_method(&mut self, selected: Value, method: MethodId) -> Value {
        let expected = self.method_constant(method);
        self.compare(Condition::Equal, selected, expected)
    }

    fn has_leaf(&self, method: MethodId) -> bool {
        self.runtime.method(method).trusted_class.is_some() && self.runtime.leaf(method).is_some()
    }

    /// Calls the `selected` method, and has better code for when that is `method`.
    fn call_if_selected(
        &mut self,
        method: MethodId,
        selected: Value,
        probability: f32,
        invocation: Invocation,
    ) -> Value {
        let is_expected = self.is_method(selected, method);
        self.either(
            (is_expected, true),
            probability,
            |parser| parser.call_exactly(method, invocation),
            |parser| parser.call_indirect(selected, invocation),
        )
    }

    /// Tests for the commonest of `classes` in turn, and dispatches the rest.
    fn call_by_profile(
        &mut self,
        call: Call,
        classes: &[(ClassId, u32)],
        others: u32,
        invocation: Invocation,
    ) -> Value {
        let Some((&(class, count), rarer)) = classes.split_first() else {
            return self.dispatch(call, invocation);
        };
        let total = classes.iter().map(|&(_, count)| count as f32).sum::<f32>() + others as f32;
        let share = count as f32 / (total + 1.0);
        let is_last = rarer.is_empty() && others == 0 && self.may_deopt(Reason::Path);
        let pays = |&method: &MethodId| {
            is_last
                || share >= MIN_RECEIVER_SHARE
                    && (call.dispatch == Dispatch::Interface || self.is_worth_inlining(method))
        };
        let Some(method) = self.target_for(call, class).filter(pays) else {
            return self.dispatch(call, invocation);
        };
        let (hub, expected) = (self.hub(invocation.args[0]), self.graph.hub(class));
        let is_expected = self.compare(Condition::Equal, hub, expected);
        if is_last {
            self.speculate(is_expected, true, Reason::Path);
            return self.call_exactly(method, invocation);
        }
        self.either(
            (is_expected, true),
            share,
            |parser| parser.call_exactly(method, invocation),
            |parser| parser.call_by_profile(call, rarer, others, invocation),
        )
    }

    /// Makes a call as the specification does, with no guess.
    fn dispatch(&mut self, call: Call, invocation: Invocation) -> Value {
        let receiver = invocation.args[0];
        if let Some(interface) = call.receiver_interface {
            let implements = self.instance_of(receiver, interface);
            self.check(implements, true, Failure::Interface(interface), &[receiver]);
        }
        let target = match call.dispatch {
            Dispatch::Static | Dispatch::Direct => return self.call_exactly(call.method, invocation),
            Dispatch::Virtual(offset) if self.has_leaf(call.method) => {
                let selected = self.virtual_method(receiver, offset);
                return self.call_if_selected(call.method, selected, INHERITED_LEAF, invocation);
            }
            Dispatch::Virtual(offset) => self.virtual_method(receiver, offset),
            Dispatch::Interface => {
                let hub = self.hub(receiver);
                self.throwing(Op::InterfaceMethod(call.method), Kind::Long, &[hub])
            }
        };
        self.call_indirect(target, invocation)
    }

    fn virtual_method(&mut self, receiver: Value, offset: i32) -> Value {
        let hub = self.hub(receiver);
        self.emit(Op::Peek(Type::Long, offset), Kind::Long, &[hub])
    }
}
