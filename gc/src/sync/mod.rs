//! The words through which threads and the collector agree, and the ways in which they wait.

#[cfg(test)]
mod generations_model;
mod handshake;
#[cfg(test)]
mod model;
mod status;
mod termination;
mod wait;

pub(crate) use handshake::{Answer, Board, Request};
pub(crate) use status::Status;
pub(crate) use termination::{Phase, Termination};
pub(crate) use wait::{Backoff, Event};
