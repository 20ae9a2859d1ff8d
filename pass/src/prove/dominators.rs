//! A walk of the dominator tree, and a map whose entries last as long as a subtree.

use std::collections::HashMap;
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

pub struct Scoped<Key, Fact = ()> {
    facts: HashMap<Key, Fact>,
    /// Each insertion is logged with the fact that it replaced, so that it can be undone.
    history: Vec<(Key, Option<Fact>)>,
    scope_starts: Vec<usize>,
}

impl<Key, Fact> Default for Scoped<Key, Fact> {
    fn default() -> Self {
        Self { facts: HashMap::new(), history: Vec::new(), scope_starts: Vec::new() }
    }
}

impl<Key: Clone + Eq + Hash, Fact: Copy> Scoped<Key, Fact> {
    pub fn open(&mut self) {
        self.scope_starts.push(self.history.len());
    }

    /// Undoes the insertions since the matching `open`.
    pub fn close(&mut self) {
        let start = self.scope_starts.pop().expect("a scope is open");
        for (key, before) in self.history.drain(start..).rev() {
            match before {
                Some(fact) => self.facts.insert(key, fact),
                None => self.facts.remove(&key),
            };
        }
    }

    pub fn insert(&mut self, key: Key, fact: Fact) {
        let before = self.facts.insert(key.clone(), fact);
        self.history.push((key, before));
    }

    pub fn get(&self, key: &Key) -> Option<Fact> {
        self.facts.get(key).copied()
    }

    pub fn contains(&self, key: &Key) -> bool {
        self.facts.contains_key(key)
    }
}
