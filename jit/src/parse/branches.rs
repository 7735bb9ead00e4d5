//! Conditional branches and switches. What the profile has never seen is left to the interpreter.

use rustc_hash::FxHashMap;
use trestle_classlib::bytecode::{self, BlockId, Switch};

use super::Parser;
use crate::code::Reason;
use crate::ir::{Condition, End, Op, Value};

/// How often a branch must have run before a way that it never took is left out.
const MATURE_COUNT: u32 = 20;

impl Parser<'_> {
    pub(super) fn java_if(
        &mut self,
        test: bytecode::Condition,
        left: Value,
        right: Option<Value>,
        target: BlockId,
    ) {
        let next = self.scope.body.block(self.scope.block).next.expect("a branch has two ways");
        let (condition, taken_if) = self.java_condition(test, left, right);
        let (taken, not_taken) = self.runtime.branch_counts(self.site());
        let total = taken as f32 + not_taken as f32;
        let is_one_way = taken.min(not_taken) == 0 && taken.max(not_taken) >= MATURE_COUNT;
        if is_one_way && self.graph.bits(condition).is_none() && self.may_deopt(Reason::Path) {
            self.speculate(condition, taken_if == (taken > 0), Reason::Path);
            return self.go_to(if taken > 0 { target } else { next });
        }
        self.set_frequency(total);
        let other_path = self.split(condition, taken_if, (taken as f32 + 0.5) / (total + 1.0));
        self.go_to(target);
        self.resume(other_path);
        self.go_to(next);
    }

    /// Corrects the frequency of the current block in a loop, which was a guess, by a count of the profile.
    fn set_frequency(&mut self, count: f32) {
        if let Some(block) = self.block.filter(|_| count > 0.0 && !self.scope.headers.is_empty()) {
            self.graph[block].frequency = count * self.scope.scale;
        }
    }

    /// A condition, and the truth that it has when the branch is taken.
    fn java_condition(
        &mut self,
        test: bytecode::Condition,
        left: Value,
        right: Option<Value>,
    ) -> (Value, bool) {
        use bytecode::Condition::*;
        let (a, b, nan_order) = match (&self.graph[left].op, right) {
            (_, Some(right)) => (left, right, None),
            (&Op::Order(unordered), None) => {
                let [a, b] = [0, 1].map(|number| self.graph[left].args[number]);
                (a, b, self.graph[a].kind.is_float().then_some(unordered))
            }
            (_, None) => (left, self.graph.constant(self.graph[left].kind, 0), None),
        };
        // A comparison is false for NaN, so it is negated where a NaN makes the test true.
        let (condition, a, b, holds) = match (test, nan_order) {
            (Eq | Ne, _) => (Condition::Equal, a, b, test == Eq),
            (Lt | Ge, Some(-1)) => (Condition::LessOrEqual, b, a, test == Ge),
            (Lt | Ge, _) => (Condition::Less, a, b, test == Lt),
            (Gt | Le, Some(1)) => (Condition::LessOrEqual, a, b, test == Le),
            (Gt | Le, _) => (Condition::Less, b, a, test == Gt),
        };
        (self.compare(condition, a, b), holds)
    }

    pub(super) fn switch(&mut self, key: Value, switch: &Switch) {
        if let Some(key) = self.graph.bits(key) {
            return self.go_to(switch.find(key as i32).map_or(switch.default, |case| switch.cases[case].1));
        }
        let counts = self.runtime.switch_counts(self.site());
        let count = |case: usize| counts.get(case).map_or(0.0, |&count| count as f32);
        let total: f32 = (0..counts.len()).map(count).sum();
        let prunes = total >= MATURE_COUNT as f32 && self.may_deopt(Reason::Path);
        self.set_frequency(total);

        // One way for each target, the default's first, with how often it was taken.
        let mut ways = vec![(switch.default, count(switch.cases.len()))];
        let mut numbers = FxHashMap::from_iter([(switch.default, 0)]);
        let mut cases = Vec::new();
        for (case, &(value, target)) in switch.cases.iter().enumerate() {
            let number = *numbers.entry(target).or_insert_with(|| {
                ways.push((target, 0.0));
                ways.len() - 1
            });
            ways[number].1 += count(case);
            cases.extend((number != 0).then_some((value, number as u32)));
        }
        let unit = self.frequency() / (total + ways.len() as f32);
        let paths: Vec<_> = ways.iter().map(|&(_, count)| self.add_path(unit * (count + 1.0))).collect();
        self.end(End::Switch(key, cases.into()));
        let mut unseen = Vec::new();
        for (path, (target, count)) in paths.into_iter().zip(ways) {
            if prunes && count == 0.0 {
                unseen.extend(path);
            } else {
                self.resume(path);
                self.go_to(target);
            }
        }
        self.join(unseen, |_| true);
        if self.block.is_some() {
            self.deopt(Reason::Path);
        }
    }
}
