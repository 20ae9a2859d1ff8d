//! What an object brings to the link, or asks of it, besides its checks.

pub mod bridge;
pub mod freestanding;
pub mod inventory;
pub mod support;
pub mod tokens;
mod watcher;
