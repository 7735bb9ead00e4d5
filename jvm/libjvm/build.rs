//! Gives the library the name by which the JDK's own libraries ask for it, so that they never map HotSpot.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libjvm.so");
}
