//! Puts the layers together, and gives each its part of the options.

use trestle_classlib::image::Image;
use trestle_classlib::jdk::Jdk;
use trestle_engine::leaf;
use trestle_engine::settings::Library;
use trestle_jdk::{jdk17, natives};
use trestle_jit::runtime::Leaf;
use trestle_realtime::Rtsj;
use trestle_runtime::class::{Class, Method};
use trestle_runtime::layers::Layers;
use trestle_runtime::vm::Settings;
use trestle_tooling::Tools;

use crate::options::Options;
use crate::{flags, placement};

/// Installs every layer above the runtime.
pub fn install(options: &Options, (jdk, image): (&Jdk, &Image)) -> Layers {
    let Options { diagnostics, realtime, .. } = options;
    jdk17::give_names();
    let properties = options.system_properties_for(jdk.home(), image.runtime_version().as_deref());
    trestle_jdk::settings::Settings {
        properties: properties.iter().map(|(key, value)| (key.into(), value.into())).collect(),
        arguments: options.arguments.clone(),
        assertions: options.assertions.clone(),
        explicit_gc: options.explicit_gc,
        processor_count: options.processor_count,
        container_support: options.container_support,
        handle_signals: options.handle_signals,
        helpful_null_messages: options.helpful_null_messages,
    }
    .install();
    trestle_realtime::Settings {
        physical_memory: realtime.physical_memory.clone(),
        keeps_scope_usage: diagnostics.shows_scope_usage(),
    }
    .install();
    trestle_tooling::settings::Settings {
        diagnostics: diagnostics.clone(),
        record_warm_up: realtime.record_warm_up.clone(),
        warm_up: realtime.warm_up.clone(),
        flags: flags::reader(options.clone()),
    }
    .install();
    let engine = trestle_engine::settings::Settings {
        execution: options.execution,
        code_cache_size: options.code_cache_size,
        is_warmed_up: realtime.warm_up.is_some(),
        log_compilation: diagnostics.log_compilation,
        print_code: diagnostics.print_code.clone(),
        verify_code: diagnostics.verify_code,
        perf_map: diagnostics.perf_map,
        place_compiler: placement::place_compiler,
    };
    let builtins =
        [&[jdk17::BUILTINS, trestle_tooling::jdk17::BUILTINS][..], &trestle_realtime::BUILTINS].concat();
    Layers {
        engine: trestle_engine::install(engine, &BootLibrary),
        natives: trestle_jni::install(&builtins, &natives::reflection::Members),
        scopes: &Rtsj,
        schedulables: &Rtsj,
        observer: &Tools,
    }
}

/// The runtime's part of the options.
pub fn runtime_settings(options: &Options) -> Settings {
    let Options { stack_size, verification, enable_preview, max_metadata, contended, .. } = *options;
    Settings {
        stack_size,
        verification,
        enable_preview,
        max_metadata,
        contended,
        is_realtime: options.realtime.enabled,
    }
}

/// The JDK's classes and Trestle's own.
struct BootLibrary;

impl Library for BootLibrary {
    fn leaf(&self, method: &Method) -> Option<Leaf> {
        jdk17::leaf(method).or_else(|| leaf::find(trestle_realtime::LEAVES, method))
    }

    fn bypass(&self, method: &Method) -> Option<&'static Method> {
        trestle_realtime::undetoured(method)
    }

    fn keeps_finals(&self, class: &Class) -> Option<bool> {
        jdk17::keeps_finals(class)
    }

    fn is_relay(&self, method: &Method) -> bool {
        natives::stack::is_relay(method)
    }

    fn is_interruptible(&self, method: &Method) -> bool {
        trestle_realtime::is_interruptible(method)
    }
}
