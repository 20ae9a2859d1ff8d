//! A walk of the dominator tree, and a set whose members last as long as a subtree.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use crate::llvm::{Block, Unit};

pub enum Visit {
    Enter(Block),
    Leave,
}

/// Enters each reachable block after its dominators, and leaves it after all that it dominates.
pub fn walk(unit: Unit) -> impl Iterator<Item = Visit> {
    let mut children: HashMap<Block, Vec<Block>> = HashMap::new();
    for block in unit.blocks() {
        if let Some(parent) = unit.immediate_dominator(block) {
            children.entry(parent).or_default().push(block);
        }
    }
    let mut stack = vec![Visit::Enter(unit.entry())];
    std::iter::from_fn(move || {
        let visit = stack.pop()?;
        if let Visit::Enter(block) = visit {
            stack.push(Visit::Leave);
            stack.extend(children.remove(&block).into_iter().flatten().rev().map(Visit::Enter));
        }
        Some(visit)
    })
}

pub struct Scoped<T> {
    members: HashSet<T>,
    added: Vec<T>,
    scope_starts: Vec<usize>,
}

impl<T> Default for Scoped<T> {
    fn default() -> Self {
        Self { members: HashSet::new(), added: Vec::new(), scope_starts: Vec::new() }
    }
}

impl<T: Clone + Eq + Hash> Scoped<T> {
    pub fn open(&mut self) {
        self.scope_starts.push(self.added.len());
    }

    /// Forgets what was inserted since the matching `open`.
    pub fn close(&mut self) {
        let start = self.scope_starts.pop().expect("a scope is open");
        for member in self.added.drain(start..) {
            self.members.remove(&member);
        }
    }

    pub fn insert(&mut self, member: T) {
        if self.members.insert(member.clone()) {
            self.added.push(member);
        }
    }

    pub fn contains(&self, member: &T) -> bool {
        self.members.contains(member)
    }
}
