//! Classes, loading, linking, handles, threads and monitors. It knows neither how methods run nor any release of
//! the JDK, and reaches what does through the traits in [`layers`].
//!
//! This crate is internal: its interface may change in any release.
//!
//! Each module imports only those below it. Java's semantics are circular, as loading throws and throwing loads. So
//! throwing, calling and initialising are methods of a thread or a class, which any module may call.
//!
//! | Module | Job |
//! |---|---|
//! | `host` | the VM as the collector sees it |
//! | `threads` | starting, listing, stopping and ending threads |
//! | `link` | verification, initialisation, resolution, method selection, calls into Java |
//! | `loading` | finding, defining and unloading classes; mirrors and modules |
//! | `sync` | monitors, parking and sleeping |
//! | `throwing`, `stack` | exceptions, and the frames that they remember |
//! | `heap` | the one door to objects: fields, arrays, strings, allocation |
//! | `areas`, `outside` | where the VM's own work allocates; memory that dead objects hold outside the heap |
//! | `vm`, `layers` | the settings, the heap, and the layers above |
//! | `thread`, `handle` | what is kept for each thread; rooted references |
//! | `known` | the classes and members that the VM itself uses |
//! | `class` | classes, methods, fields, loaders and modules, as data |

#![warn(clippy::print_stdout, clippy::print_stderr, reason = "they panic where `console` does not")]

pub mod access;
pub mod areas;
pub mod boot_path;
pub mod class;
pub mod console;
pub mod exception;
pub mod handle;
pub mod heap;
pub mod host;
pub mod known;
pub mod layers;
pub mod link;
pub mod loading;
pub mod native;
pub mod outside;
pub mod room;
pub mod stack;
pub mod sync;
pub mod thread;
pub mod thread_object;
pub mod threads;
pub mod throwing;
pub mod value;
pub mod vm;
