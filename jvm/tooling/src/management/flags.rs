//! `HotSpotDiagnosticMXBean`: heap dumps, and those of HotSpot's flags that libraries read to size things.

use trestle_classlib::descriptor::Type;
use trestle_jdk::known::{flag_origin, io_exception, vm_flag};
use trestle_runtime::exception::Result;
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::{boxing, strings};
use trestle_runtime::thread::Thread;
use trestle_runtime::value::{IntoWord, Word, args};

use crate::heap_dump;
use crate::settings::{Setting, settings};

/// Fills `result` with the flags that have `names`, or with all of them, and returns how many there are.
pub(crate) fn describe(t: &Thread, names: Option<Obj>, result: Obj) -> Result<i32> {
    let names = names.map(|names| names.objects(t)).transpose()?;
    let is_wanted = |flag: &str| {
        names
            .as_ref()
            .is_none_or(|names| names.iter().flatten().any(|&name| strings::to_rust(t, name) == flag))
    };
    flag_origin::CLASS.initialised(t)?;
    let mut count = 0;
    for (name, setting) in (settings().flags)().into_iter().filter(|flag| is_wanted(flag.0)) {
        let value = match setting {
            Setting::Switch(on) => boxing::wrap_primitive(t, Type::Boolean, on)?.into_word(),
            Setting::Number(number) => boxing::wrap_primitive(t, Type::Long, number)?.into_word(),
            Setting::Share(percentage) => boxing::wrap_primitive(t, Type::Double, percentage)?.into_word(),
            Setting::Text(text) => strings::new(t, &text)?.into_word(),
        };
        let name = strings::new(t, name)?;
        let made =
            vm_flag::NEW.construct(t, args![name, value, false, false, flag_origin::OTHER.get_static(t)])?;
        result.write_element(t, count, made)?;
        count += 1;
    }
    Ok(count)
}

/// A dump always holds just the live objects.
pub(crate) fn dump_heap(t: &Thread, _: Word, path: Obj) -> Result<()> {
    let written = heap_dump::write(t, strings::to_rust(t, path).as_ref());
    written.map(drop).map_err(|error| t.throw_new(io_exception::CLASS.get(t), Some(&error.to_string())))
}
