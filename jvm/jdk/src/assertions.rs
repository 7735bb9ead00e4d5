//! The `-ea` and `-da` switches.

/// One `-ea:NAME` or `-da:NAME` switch.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct AssertionRule {
    /// A class or package, with dots. The unnamed package is the empty string.
    pub name: String,
    /// Whether the switch turns assertions on.
    pub enabled: bool,
}

/// Which classes run with assertions enabled. Of two rules for one name, the later wins.
#[derive(Debug, Clone, Default)]
pub struct Assertions {
    /// The status of a class that no rule names.
    pub user_default: bool,
    /// The same, for classes of the boot loader.
    pub system_default: bool,
    /// Rules for single classes, in command-line order.
    pub classes: Vec<AssertionRule>,
    /// Rules for packages and their subpackages, in command-line order.
    pub packages: Vec<AssertionRule>,
}

impl Assertions {
    /// Records a switch. `target` is what follows its colon: nothing, a class, or a package and `...`.
    pub fn add(&mut self, target: &str, enabled: bool) {
        if target.is_empty() {
            self.user_default = enabled;
        } else if let Some(package) = target.strip_suffix("...") {
            self.packages.push(AssertionRule { name: package.to_owned(), enabled });
        } else {
            self.classes.push(AssertionRule { name: target.to_owned(), enabled });
        }
    }

    /// Whether the class with this dotted name runs with assertions. The most specific rule decides.
    pub fn enabled_for(&self, class: &str, is_system: bool) -> bool {
        let lookup = |rules: &[AssertionRule], name: &str| {
            rules.iter().rfind(|rule| rule.name == name).map(|rule| rule.enabled)
        };
        let by_package = || match class.contains('.') {
            true => class.rmatch_indices('.').find_map(|(dot, _)| lookup(&self.packages, &class[..dot])),
            false => lookup(&self.packages, ""),
        };
        let default = if is_system { self.system_default } else { self.user_default };
        lookup(&self.classes, class).or_else(by_package).unwrap_or(default)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_most_specific_rule_decides() {
        let mut assertions = Assertions::default();
        for (target, enabled) in [("a.b.C", true), ("a.b...", false), ("a...", true), ("...", true)] {
            assertions.add(target, enabled);
        }
        assert!(assertions.enabled_for("a.b.C", false));
        assert!(!assertions.enabled_for("a.b.c.D", false));
        assert!(assertions.enabled_for("a.E", false));
        assert!(assertions.enabled_for("Unnamed", false));
        assert!(!assertions.enabled_for("ab.F", false));
    }

    #[test]
    fn a_bare_switch_leaves_system_classes_alone() {
        let mut assertions = Assertions::default();
        assertions.add("", true);
        assert!(assertions.enabled_for("Main", false));
        assert!(!assertions.enabled_for("java.lang.String", true));
    }
}
