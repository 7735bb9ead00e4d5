//! The names under which C libraries export native methods.

use std::fmt::Write;

/// The symbols that may implement a method, in the order to try them: without the parameter types, then
/// with them. `class` is a name in internal form.
pub fn symbols(class: &str, method: &str, descriptor: &str) -> [String; 2] {
    let parameters = descriptor.trim_start_matches('(').split(')').next().unwrap_or_default();
    let short = format!("Java_{}_{}", escape(class), escape(method));
    let long = format!("{short}__{}", escape(parameters));
    [short, long]
}

fn escape(name: &str) -> String {
    let mut escaped = String::with_capacity(name.len());
    for unit in name.encode_utf16() {
        match u8::try_from(unit) {
            Ok(byte) if byte.is_ascii_alphanumeric() => escaped.push(byte.into()),
            Ok(b'/') => escaped.push('_'),
            Ok(b'_') => escaped.push_str("_1"),
            Ok(b';') => escaped.push_str("_2"),
            Ok(b'[') => escaped.push_str("_3"),
            _ => write!(escaped, "_0{unit:04x}").expect("a string takes any text"),
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_character_is_escaped() {
        assert_eq!(
            symbols("p/A$B", "é_x", "([ILp/C;)V"),
            ["Java_p_A_00024B__000e9_1x", "Java_p_A_00024B__000e9_1x___3ILp_C_2"]
        );
    }
}
