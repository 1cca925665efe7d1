//! Bytes that never change, in memory or on disk, and the count of what they take.

use std::borrow::Cow;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::file::SpillFile;
use crate::error::Result;

/// A sum of bytes that several owners hold.
#[derive(Default)]
pub struct Account(Arc<AtomicUsize>);

impl Account {
    pub fn bytes(&self) -> usize {
        self.0.load(Relaxed)
    }

    pub fn charge(&self, bytes: usize) -> Charge {
        let mut charge = Charge { account: Arc::clone(&self.0), bytes: 0 };
        charge.set(bytes);
        charge
    }
}

/// One owner's part of an account, until it is dropped.
pub struct Charge {
    account: Arc<AtomicUsize>,
    bytes: usize,
}

impl Charge {
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn set(&mut self, bytes: usize) {
        if bytes != self.bytes {
            self.account.fetch_add(bytes.wrapping_sub(self.bytes), Relaxed);
            self.bytes = bytes;
        }
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.set(0);
    }
}

pub enum Blob {
    InMemory { bytes: Box<[u8]>, _charge: Charge },
    OnDisk { file: Arc<SpillFile>, offset: u64, len: usize },
}

impl Blob {
    pub fn read(&self) -> Result<Cow<'_, [u8]>> {
        match self {
            Self::InMemory { bytes, .. } => Ok(Cow::Borrowed(bytes)),
            Self::OnDisk { file, offset, len } => file.read(*offset, *len).map(Cow::Owned),
        }
    }
}
