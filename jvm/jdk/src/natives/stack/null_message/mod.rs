//! The helpful message of a `NullPointerException` (JEP 358), worded as HotSpot words it.
//!
//! The message is made only when someone asks, from the bytecode at the top of the backtrace.

mod sources;

use trestle_classlib::bytecode::{Bytecode, Element, InvokeKind, Kind, Literal, decode};
use trestle_classlib::classfile::{Code, ConstantPool};
use trestle_classlib::descriptor::MethodDescriptor;
use trestle_classlib::mutf8::Mutf8;
use trestle_runtime::class::Method;
use trestle_runtime::thread::Frame;

use self::sources::State;

/// How many steps of an access path such as `a.b[i].c` are spelt out.
const MOST_STEPS: u32 = 5;

/// What failed in `frame` and why; none if the program or native code made the exception itself.
pub fn at(Frame { method, bci }: Frame) -> Option<String> {
    Site { method, code: method.code()?, pool: &method.class().file().pool }.message(bci.into())
}

/// The method in which the exception arose.
struct Site<'a> {
    method: &'a Method,
    code: &'a Code<'a>,
    pool: &'a ConstantPool<'a>,
}

impl Site<'_> {
    fn message(&self, bci: u32) -> Option<String> {
        let (bytecode, _) = decode(self.code.bytecode, bci).ok()?;
        let action = self.action(bytecode)?;
        Some(match self.cause(bci, bytecode) {
            Some(cause) => format!("Cannot {action} because {cause} is null"),
            None => format!("Cannot {action}"),
        })
    }

    fn action(&self, bytecode: Bytecode<'_>) -> Option<String> {
        let array =
            |element: Element| if element == Element::Byte { "byte/boolean" } else { element.ty().name() };
        Some(match bytecode {
            Bytecode::ArrayLoad(element) => format!("load from {} array", array(element)),
            Bytecode::ArrayStore(element) => format!("store to {} array", array(element)),
            Bytecode::ArrayLength => "read the array length".into(),
            Bytecode::Throw => "throw exception".into(),
            Bytecode::MonitorEnter => "enter synchronized block".into(),
            Bytecode::MonitorExit => "exit synchronized block".into(),
            Bytecode::GetField(index) => format!("read field \"{}\"", self.pool.member(index)?.name),
            Bytecode::PutField(index) => format!("assign field \"{}\"", self.pool.member(index)?.name),
            Bytecode::Invoke(kind, index, _)
                if kind.has_receiver() && self.pool.member(index)?.name != "<init>" =>
            {
                format!("invoke \"{}\"", self.method(index)?)
            }
            _ => return None,
        })
    }

    fn cause(&self, bci: u32, bytecode: Bytecode<'_>) -> Option<String> {
        // Whatever the instruction, the null is the deepest of its operands.
        let depth = sources::effect(self.pool, bytecode)?.0 - 1;
        let states = sources::trace(self.code, self.pool, bci)?;
        let path = self.path(&states, bci, depth, MOST_STEPS)?;
        let source = states[bci as usize].as_ref()?.source(depth)?;
        Some(match decode(self.code.bytecode, source).ok()?.0 {
            Bytecode::Invoke(..) => format!("the return value of \"{path}\""),
            _ => format!("\"{path}\""),
        })
    }

    /// The expression for the entry `depth` below the top of the stack at `bci`.
    fn path(&self, states: &[Option<State>], bci: u32, depth: usize, steps: u32) -> Option<String> {
        let fewer = steps.checked_sub(1)?;
        let state = states[bci as usize].as_ref()?;
        let source = state.source(depth)?;
        Some(match decode(self.code.bytecode, source).ok()?.0 {
            Bytecode::Const(Literal::Null) => "null".into(),
            Bytecode::Const(Literal::Int(value)) => value.to_string(),
            Bytecode::Load(Kind::Int | Kind::Reference, local) => {
                self.local(source, local, state.is_unwritten(local))
            }
            Bytecode::ArrayLoad(Element::Int | Element::Reference) => {
                let array = self.path(states, source, 1, fewer).unwrap_or_else(|| "<array>".into());
                let index = self.path(states, source, 0, steps).unwrap_or_else(|| "...".into());
                format!("{array}[{index}]")
            }
            Bytecode::GetStatic(index) => {
                let field = self.pool.member(index)?;
                format!("{}.{}", class_name(field.class), field.name)
            }
            Bytecode::GetField(index) => {
                let name = self.pool.member(index)?.name;
                self.path(states, source, 0, fewer)
                    .map_or_else(|| name.to_string(), |of| format!("{of}.{name}"))
            }
            Bytecode::Invoke(kind, index, _) if kind != InvokeKind::Dynamic => self.method(index)?,
            _ => return None,
        })
    }

    fn local(&self, bci: u32, local: u16, is_unwritten: bool) -> String {
        let named = self.code.local_variables(self.pool).find(|variable| {
            let start = u32::from(variable.start);
            variable.slot == local && (start..=start + u32::from(variable.length)).contains(&bci)
        });
        let mut next = usize::from(!self.method.is_static());
        let parameter = self.method.descriptor().parameter_types().position(|ty| {
            let first = next;
            next += ty.slots();
            (first..next).contains(&local.into())
        });
        match (named, parameter) {
            (Some(variable), _) => variable.name.to_string(),
            _ if is_unwritten && local == 0 && !self.method.is_static() => "this".into(),
            (_, Some(position)) if is_unwritten => format!("<parameter{}>", position + 1),
            _ => format!("<local{local}>"),
        }
    }

    fn method(&self, index: u16) -> Option<String> {
        let method = self.pool.member(index)?;
        let parameters: Vec<String> = MethodDescriptor(method.descriptor)
            .parameters()
            .map(|parameter| shorten(parameter.to_string(), |name, short| name.starts_with(short)))
            .collect();
        Some(format!("{}.{}({})", class_name(method.class), method.name, parameters.join(", ")))
    }
}

fn class_name(name: &Mutf8) -> String {
    shorten(name.dotted().to_string(), |name, short| name == short)
}

/// Drops the package from a name in `java.lang` that `resembles` either `Object` or `String`.
fn shorten(name: String, resembles: fn(&str, &str) -> bool) -> String {
    match name.strip_prefix("java.lang.") {
        Some(simple) if resembles(simple, "Object") || resembles(simple, "String") => simple.into(),
        _ => name,
    }
}
