//! The open connections, of which there are never too many: a new one displaces the idlest.

use std::{collections::HashMap, sync::Arc, time::Instant};

use parking_lot::Mutex;
use tokio_util::sync::CancellationToken;

/// Each may have a file open too, and many systems allow 1,024 of both together.
const MOST: usize = 400;

#[derive(Clone, Default)]
pub struct Connections(Arc<Mutex<Table>>);

#[derive(Default)]
struct Table {
    open: HashMap<u64, Entry>,
    next_id: u64,
}

struct Entry {
    state: State,
    since: Instant,
    close: CancellationToken,
}

/// In the order in which connections are displaced.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum State {
    /// It has not sent a whole request yet.
    Silent,
    /// Its last request has been answered, though a file may still be on its way.
    Answered,
    Busy,
}

/// One connection's place in the table, until it is dropped.
pub struct Place {
    connections: Connections,
    id: u64,
    /// Cancelled when the connection is displaced.
    pub close: CancellationToken,
}

impl Connections {
    pub fn admit(&self) -> Place {
        let mut table = self.0.lock();
        if table.open.len() >= MOST {
            table.displace();
        }
        table.next_id += 1;
        let (id, close) = (table.next_id, CancellationToken::new());
        let entry = Entry {
            state: State::Silent,
            since: Instant::now(),
            close: close.clone(),
        };
        table.open.insert(id, entry);
        Place {
            connections: self.clone(),
            id,
            close,
        }
    }
}

impl Table {
    fn displace(&mut self) {
        // The newest are spared, since an honest client too is silent for its first moment.
        let older = self
            .open
            .iter()
            .filter(|(id, _)| *id + MOST as u64 / 2 <= self.next_id);
        let idlest = older.min_by_key(|(_, entry)| (entry.state, entry.since));
        if let Some(entry) = idlest
            .map(|(&id, _)| id)
            .and_then(|id| self.open.remove(&id))
        {
            entry.close.cancel();
        }
    }
}

impl Place {
    pub fn set(&self, state: State) {
        if let Some(entry) = self.connections.0.lock().open.get_mut(&self.id) {
            (entry.state, entry.since) = (state, Instant::now());
        }
    }
}

impl Drop for Place {
    fn drop(&mut self) {
        self.connections.0.lock().open.remove(&self.id);
    }
}
