//! One open file that several cursors read, each at a place of its own.
//!
//! A format may want a look at a file's start before it reads the whole. A pipe cannot go back, so
//! what such a look takes from one is kept.

use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

const MAX_KEPT_BYTES: usize = 1 << 30;

/// An open file, which may be a pipe.
pub trait Input: Read + Seek + Send {}

impl<T: Read + Seek + Send> Input for T {}

struct Shared {
    input: Box<dyn Input>,
    /// Where `input` stands.
    offset: u64,
    /// The file's first bytes.
    kept: Vec<u8>,
    /// `None` until it is asked for, and 0 if the file cannot be sought in.
    size: Option<u64>,
}

#[derive(Clone)]
pub struct File {
    shared: Arc<Mutex<Shared>>,
    offset: u64,
    keeps: bool,
}

impl File {
    pub fn new(input: Box<dyn Input>) -> Self {
        let shared = Shared { input, offset: 0, kept: Vec::new(), size: None };
        Self { shared: Arc::new(Mutex::new(shared)), offset: 0, keeps: false }
    }

    /// Another cursor.
    pub fn at(&self, offset: u64) -> Self {
        Self { shared: self.shared.clone(), offset, keeps: false }
    }

    /// A cursor at the start, whose bytes other cursors can read again without a seek.
    pub fn keeping(&self) -> Self {
        Self { keeps: true, ..self.at(0) }
    }

    /// `None` if the file is empty or cannot be sought in.
    pub fn size(&self) -> Option<u64> {
        let shared = &mut *self.lock();
        if shared.size.is_none() {
            shared.size = Some(shared.input.seek(SeekFrom::End(0)).unwrap_or(0));
            shared.offset = shared.size.filter(|&size| size > 0).unwrap_or(shared.offset);
        }
        shared.size.filter(|&size| size > 0)
    }

    fn lock(&self) -> MutexGuard<'_, Shared> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Shared {
    fn read_at(&mut self, offset: u64, buffer: &mut [u8], keeps: bool) -> io::Result<usize> {
        if offset < self.kept.len() as u64 {
            return (&self.kept[offset as usize..]).read(buffer);
        }
        if offset != self.offset {
            self.offset = self.input.seek(SeekFrom::Start(offset))?;
        }
        let length = self.input.read(buffer)?;
        self.offset += length as u64;
        if keeps {
            if self.kept.len() > MAX_KEPT_BYTES {
                return Err(io::Error::other(
                    "over 1 GiB of a pipe is needed twice; save it first",
                ));
            }
            self.kept.try_reserve(length).map_err(|_| ErrorKind::OutOfMemory)?;
            self.kept.extend_from_slice(&buffer[..length]);
        }
        Ok(length)
    }
}

impl Read for File {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.lock().read_at(self.offset, buffer, self.keeps)?;
        self.offset += length as u64;
        Ok(length)
    }
}
