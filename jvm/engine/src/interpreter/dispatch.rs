//! The interpreter's instruction set: what each op does on its fast path, and the loop that runs them.

use trestle_barriers::Ref;
use trestle_runtime::heap::Order;
use trestle_runtime::sync;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::{IntoWord, Word};

use super::frames::Frame;
use super::machine::{Machine, Step, Stop, require};

macro_rules! instruction_set {
    (|$machine:ident| { $($name:ident => $action:expr,)* } pairs { $($pair:ident = $first:ident + $second:ident,)* }) => {
        /// What an op does. The first op of a pair does the second too, which saves a dispatch; the second
        /// stays as it is, for jumps that lead to it.
        #[derive(Clone, Copy, PartialEq, Eq)]
        #[repr(u8)]
        pub enum Opcode {
            $($name,)*
            $($pair,)*
        }

        impl Opcode {
            /// The opcode that does this op and then `second`, if there is one.
            #[inline]
            pub fn then(self, second: Opcode) -> Option<Opcode> {
                match (self, second) {
                    $((Opcode::$first, Opcode::$second) => Some(Opcode::$pair),)*
                    _ => None,
                }
            }
        }

        $(
            struct $name;

            impl $name {
                #[inline(always)]
                #[allow(unused_variables, reason = "some ops only stop")]
                fn run($machine: &mut Machine) -> Step {
                    $action
                }
            }
        )*

        /// Runs the thread's newest frame, and whatever that calls and returns to, until an op stops.
        pub fn execute(t: &Thread, frame: Frame) -> Stop {
            let machine = &mut Machine::new(t, frame);
            loop {
                let step = match machine.op().opcode() {
                    $(Opcode::$name => $name::run(machine),)*
                    $(Opcode::$pair => match $first::run(machine) {
                        Ok(()) => $second::run(machine),
                        stopped => stopped,
                    },)*
                };
                if let Err(stop) = step {
                    machine.save();
                    return stop;
                }
            }
        }

        /// Like [`execute`], but takes one op at a time and counts it.
        #[cold]
        pub fn execute_counting(t: &Thread, frame: Frame) -> Stop {
            const FIRST_HALVES: &[fn(&mut Machine) -> Step] = &[$($name::run,)* $($first::run,)*];
            let machine = &mut Machine::new(t, frame);
            loop {
                machine.count();
                if let Err(stop) = FIRST_HALVES[machine.op().opcode() as usize](machine) {
                    machine.save();
                    return stop;
                }
            }
        }
    };
}

impl Opcode {
    /// Whether the op has a fast path.
    pub fn is_linked(self) -> bool {
        self != Opcode::Slow
    }
}

instruction_set! {
    |m| {
        // Not linked yet, or with no fast path.
        Slow => Err(Stop::Slow),

        // a = data, a = b, and a += c.
        Const => m.finish(Word(m.op().data())),
        Move => m.finish(m.word(m.op().b)),
        Increment => m.finish(m.get::<i32>(m.op().a).wrapping_add(m.op().number() as i32)),

        // a = b op c, and a = op b. Rust masks shift distances and saturates conversions just as Java does.
        IntAdd => m.binary(i32::wrapping_add),
        IntSub => m.binary(i32::wrapping_sub),
        IntMul => m.binary(i32::wrapping_mul),
        IntDiv => m.divide(i32::wrapping_div),
        IntRem => m.divide(i32::wrapping_rem),
        IntShl => m.binary(|x: i32, n| x.wrapping_shl(n as u32)),
        IntShr => m.binary(|x: i32, n| x.wrapping_shr(n as u32)),
        IntUshr => m.binary(|x: i32, n| (x as u32).wrapping_shr(n as u32) as i32),
        IntAnd => m.binary(|x: i32, y| x & y),
        IntOr => m.binary(|x: i32, y| x | y),
        IntXor => m.binary(|x: i32, y| x ^ y),
        IntNegate => m.unary(i32::wrapping_neg),
        LongAdd => m.binary(i64::wrapping_add),
        LongSub => m.binary(i64::wrapping_sub),
        LongMul => m.binary(i64::wrapping_mul),
        LongDiv => m.divide(i64::wrapping_div),
        LongRem => m.divide(i64::wrapping_rem),
        LongShl => m.binary(|x: i64, n| x.wrapping_shl(n as u32)),
        LongShr => m.binary(|x: i64, n| x.wrapping_shr(n as u32)),
        LongUshr => m.binary(|x: i64, n| (x as u64).wrapping_shr(n as u32) as i64),
        LongAnd => m.binary(|x: i64, y| x & y),
        LongOr => m.binary(|x: i64, y| x | y),
        LongXor => m.binary(|x: i64, y| x ^ y),
        LongNegate => m.unary(i64::wrapping_neg),
        LongCompare => m.binary(|x: i64, y| x.cmp(&y) as i32),
        FloatAdd => m.binary(|x: f32, y| x + y),
        FloatSub => m.binary(|x: f32, y| x - y),
        FloatMul => m.binary(|x: f32, y| x * y),
        FloatDiv => m.binary(|x: f32, y| x / y),
        FloatRem => m.binary(|x: f32, y| x % y),
        FloatNegate => m.unary(|x: f32| -x),
        FloatCompareLess => m.binary(|x: f32, y| x.partial_cmp(&y).map_or(-1, |order| order as i32)),
        FloatCompareGreater => m.binary(|x: f32, y| x.partial_cmp(&y).map_or(1, |order| order as i32)),
        DoubleAdd => m.binary(|x: f64, y| x + y),
        DoubleSub => m.binary(|x: f64, y| x - y),
        DoubleMul => m.binary(|x: f64, y| x * y),
        DoubleDiv => m.binary(|x: f64, y| x / y),
        DoubleRem => m.binary(|x: f64, y| x % y),
        DoubleNegate => m.unary(|x: f64| -x),
        DoubleCompareLess => m.binary(|x: f64, y| x.partial_cmp(&y).map_or(-1, |order| order as i32)),
        DoubleCompareGreater => m.binary(|x: f64, y| x.partial_cmp(&y).map_or(1, |order| order as i32)),
        IntToLong => m.unary(|x: i32| i64::from(x)),
        IntToFloat => m.unary(|x: i32| x as f32),
        IntToDouble => m.unary(|x: i32| f64::from(x)),
        LongToInt => m.unary(|x: i64| x as i32),
        LongToFloat => m.unary(|x: i64| x as f32),
        LongToDouble => m.unary(|x: i64| x as f64),
        FloatToInt => m.unary(|x: f32| x as i32),
        FloatToLong => m.unary(|x: f32| x as i64),
        FloatToDouble => m.unary(|x: f32| f64::from(x)),
        DoubleToInt => m.unary(|x: f64| x as i32),
        DoubleToLong => m.unary(|x: f64| x as i64),
        DoubleToFloat => m.unary(|x: f64| x as f32),
        IntToBoolean => m.unary(|x: i32| x & 1),
        IntToByte => m.unary(|x: i32| x as i8),
        IntToChar => m.unary(|x: i32| x as u16),
        IntToShort => m.unary(|x: i32| x as i16),

        // Jumps by c, on comparing a with b or with zero.
        IfEq => m.branch(|x: i32, y| x == y),
        IfNe => m.branch(|x: i32, y| x != y),
        IfLt => m.branch(|x: i32, y| x < y),
        IfGe => m.branch(|x: i32, y| x >= y),
        IfGt => m.branch(|x: i32, y| x > y),
        IfLe => m.branch(|x: i32, y| x <= y),
        IfEqZero => m.branch(|x: i32, _| x == 0),
        IfNeZero => m.branch(|x: i32, _| x != 0),
        IfLtZero => m.branch(|x: i32, _| x < 0),
        IfGeZero => m.branch(|x: i32, _| x >= 0),
        IfGtZero => m.branch(|x: i32, _| x > 0),
        IfLeZero => m.branch(|x: i32, _| x <= 0),
        IfSame => m.branch(|x: Ref, y| x == y),
        IfNotSame => m.branch(|x: Ref, y| x != y),
        IfNull => m.branch(|x: Ref, _| x.is_null()),
        IfNotNull => m.branch(|x: Ref, _| !x.is_null()),
        Goto => m.jump(m.op().number()),
        Switch => m.switch(),

        // Fields of b at offset c, to or from a.
        GetFieldI8 => m.load::<i8>(m.field()?),
        GetFieldU16 => m.load::<u16>(m.field()?),
        GetFieldI16 => m.load::<i16>(m.field()?),
        GetField32 => m.load::<i32>(m.field()?),
        GetField64 => m.load::<i64>(m.field()?),
        GetFieldRef => m.load_ref(m.field()?),
        PutField1 => m.store(m.field()?, |bits| bits as u8 & 1),
        PutField8 => m.store(m.field()?, |bits| bits as u8),
        PutField16 => m.store(m.field()?, |bits| bits as u16),
        PutField32 => m.store(m.field()?, |bits| bits as u32),
        PutField64 => m.store(m.field()?, |bits| bits),
        PutFieldRef => m.store_ref(m.field()?, Order::Plain),
        PutVolatile32 => m.store_in(m.field()?, Order::Volatile, |bits| bits as u32),
        PutVolatile64 => m.store_in(m.field()?, Order::Volatile, |bits| bits),
        PutVolatileRef => m.store_ref(m.field()?, Order::Volatile),

        // Static fields, whose holder is the data.
        GetStaticI8 => m.load::<i8>(m.global()?),
        GetStaticU16 => m.load::<u16>(m.global()?),
        GetStaticI16 => m.load::<i16>(m.global()?),
        GetStatic32 => m.load::<i32>(m.global()?),
        GetStatic64 => m.load::<i64>(m.global()?),
        GetStaticRef => m.load_ref(m.global()?),
        PutStatic1 => m.store(m.global()?, |bits| bits as u8 & 1),
        PutStatic8 => m.store(m.global()?, |bits| bits as u8),
        PutStatic16 => m.store(m.global()?, |bits| bits as u16),
        PutStatic32 => m.store(m.global()?, |bits| bits as u32),
        PutStatic64 => m.store(m.global()?, |bits| bits),
        PutStaticRef => m.store_ref(m.global()?, Order::Plain),
        PutVolatileStatic32 => m.store_in(m.global()?, Order::Volatile, |bits| bits as u32),
        PutVolatileStatic64 => m.store_in(m.global()?, Order::Volatile, |bits| bits),
        PutVolatileStaticRef => m.store_ref(m.global()?, Order::Volatile),

        // Element c of b, to or from a.
        GetElementI8 => m.load::<i8>(m.element::<i8>()?),
        GetElementU16 => m.load::<u16>(m.element::<u16>()?),
        GetElementI16 => m.load::<i16>(m.element::<i16>()?),
        GetElement32 => m.load::<i32>(m.element::<i32>()?),
        GetElement64 => m.load::<i64>(m.element::<i64>()?),
        GetElementRef => m.load_ref(m.element::<Ref>()?),
        PutElement8 => m.store_byte_element(m.element::<u8>()?),
        PutElement16 => m.store(m.element::<u16>()?, |bits| bits as u16),
        PutElement32 => m.store(m.element::<u32>()?, |bits| bits as u32),
        PutElement64 => m.store(m.element::<u64>()?, |bits| bits),
        PutElementRef => {
            let place = m.element::<Ref>()?;
            require(m.nullable(m.op().a).is_none_or(|value| place.holder.hub().can_hold(value.hub())))?;
            m.store_ref(place, Order::Plain)
        },
        Length => m.finish(m.length(m.object(m.op().b)?)),

        // Objects. The data is a hub.
        New => m.allocate(),
        NewArray => m.allocate_array(),
        CheckCast => require(m.is_instance() != Some(false)).and_then(|()| m.next()),
        InstanceOf => m.finish(m.is_instance() == Some(true)),
        MonitorEnter => require(sync::try_enter(m.t, m.object(m.op().b)?)).and_then(|()| m.next()),
        MonitorExit => require(sync::try_exit(m.t, m.object(m.op().b)?)).and_then(|()| m.next()),

        // Calls. The data is a call site, b is the receiver, and c an index into its virtual method table.
        CallStatic => m.call(m.site().call.method, None),
        CallAdapter => {
            let call = &m.site().call;
            require(!call.has_receiver || !m.get::<Ref>(m.op().b).is_null())?;
            m.call(call.method, Some(call.appendix.into_word()))
        },
        CallDirect => m.object(m.op().b).and_then(|_| m.call(m.site().call.method, None)),
        CallEmpty => require(!m.object(m.op().b)?.hub().has_finalizer).and_then(|()| m.next()),
        CallLeaf => {
            require(!m.site().call.has_receiver || !m.get::<Ref>(m.op().b).is_null())?;
            match m.try_leaf() {
                Some(result) => m.finish(result),
                None => m.call(m.site().call.method, None),
            }
        },
        CallVirtual => {
            let index = m.op().number() as usize;
            m.dispatch(|hub| hub.vtable().get(index).copied())
        },
        CallInterface => {
            let declared = m.site().call.method;
            m.dispatch(|hub| hub.interface_target(declared))
        },
        CallChecked => {
            let site = m.site();
            m.dispatch(|hub| site.checked_target(hub))
        },
        Return => m.leave(),
    }
    pairs {
        ConstIntAdd = Const + IntAdd,
        ConstIntSub = Const + IntSub,
        ConstIntMul = Const + IntMul,
        ConstIntAnd = Const + IntAnd,
        ConstIntOr = Const + IntOr,
        ConstIntShl = Const + IntShl,
        ConstIntShr = Const + IntShr,
        ConstIntUshr = Const + IntUshr,
        ConstIfEq = Const + IfEq,
        ConstIfNe = Const + IfNe,
        ConstIfLt = Const + IfLt,
        ConstIfGe = Const + IfGe,
        ConstIfGt = Const + IfGt,
        ConstIfLe = Const + IfLe,
        ConstGoto = Const + Goto,
        ConstReturn = Const + Return,
        ConstConst = Const + Const,
        ConstLongAnd = Const + LongAnd,
        ConstLongCompare = Const + LongCompare,
        IncrementGoto = Increment + Goto,
        IntToBooleanReturn = IntToBoolean + Return,
        MoveGoto = Move + Goto,
        MoveMove = Move + Move,
        LengthIfGe = Length + IfGe,
        LongCompareIfEqZero = LongCompare + IfEqZero,
        LongCompareIfNeZero = LongCompare + IfNeZero,
        LongCompareIfLtZero = LongCompare + IfLtZero,
        LongCompareIfGeZero = LongCompare + IfGeZero,
        LongCompareIfGtZero = LongCompare + IfGtZero,
        LongCompareIfLeZero = LongCompare + IfLeZero,
    }
}
