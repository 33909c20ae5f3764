//! Slowing whoever guesses passwords, by their address, in bounded memory.

use std::{
    collections::HashMap,
    net::{IpAddr, Ipv6Addr},
    thread,
    time::{Duration, Instant},
};

use parking_lot::Mutex;

use crate::model::{Problem, Result, Subject};

/// Slips that cost nothing. After them the pause doubles with each, up to the longest.
const FREE_FAILURES: u32 = 5;
const FIRST_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_PAUSE: Duration = Duration::from_secs(2);
const FORGIVEN_AFTER: Duration = Duration::from_secs(15 * 60);
/// How long one sign-in waits while other guesses from its address renew the pause.
const PATIENCE: Duration = Duration::from_secs(10);

const MOST_ADDRESSES: usize = 4096;
/// Waiting takes a thread, so few may do it: from one address, and from all.
const MOST_WAITING: [usize; 2] = [6, 12];

#[derive(Default)]
pub struct RateLimit {
    /// How many failures each address has had, and when the last was.
    failures: Mutex<HashMap<IpAddr, (u32, Instant)>>,
    waiting: Mutex<Vec<IpAddr>>,
}

impl RateLimit {
    /// How long the address must wait before its next password is looked at.
    pub fn pause_left(&self, from: IpAddr) -> Duration {
        match self.failures.lock().get(&network(from)) {
            Some(&(count, last)) => pause_after(count).saturating_sub(last.elapsed()),
            None => Duration::ZERO,
        }
    }

    /// Sleeps through the address's pause, for a sign-in that began at `start`.
    pub fn wait(&self, from: IpAddr, start: Instant) -> Result<()> {
        let from = network(from);
        let mut waiting = self.waiting.lock();
        let alike = waiting.iter().filter(|&&other| other == from).count();
        if alike >= MOST_WAITING[0]
            || waiting.len() >= MOST_WAITING[1]
            || start.elapsed() > PATIENCE
        {
            let message = "Too many sign-ins from this address have failed. Try again in a moment.";
            return Err(Problem::Unavailable.of(Subject::Password, message));
        }
        waiting.push(from);
        drop(waiting);
        thread::sleep(self.pause_left(from));
        let mut waiting = self.waiting.lock();
        if let Some(place) = waiting.iter().position(|&other| other == from) {
            waiting.swap_remove(place);
        }
        Ok(())
    }

    pub fn note_failure(&self, from: IpAddr) {
        let mut failures = self.failures.lock();
        failures.retain(|_, (_, last)| last.elapsed() < FORGIVEN_AFTER);
        let (count, last) = failures.entry(network(from)).or_insert((0, Instant::now()));
        (*count, *last) = (count.saturating_add(1), Instant::now());
        if failures.len() > MOST_ADDRESSES
            && let Some((&oldest, _)) = failures.iter().min_by_key(|(_, (_, last))| last)
        {
            failures.remove(&oldest);
        }
    }
}

fn pause_after(failures: u32) -> Duration {
    match failures.checked_sub(FREE_FAILURES) {
        None => Duration::ZERO,
        Some(doublings) => (FIRST_PAUSE * (1 << doublings.min(16))).min(LONGEST_PAUSE),
    }
}

/// One machine may use any address of an IPv6 /64, so they count as one.
fn network(address: IpAddr) -> IpAddr {
    match address.to_canonical() {
        IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).into(),
        address => address,
    }
}

#[cfg(test)]
mod tests {
    use std::net::Ipv4Addr;

    use super::*;

    #[test]
    fn the_pause_doubles_after_five_failures_up_to_two_seconds() {
        let pauses = [4, 5, 6, 7, 8, 9, u32::MAX].map(|count| pause_after(count).as_millis());
        assert_eq!(pauses, [0, 250, 500, 1000, 2000, 2000, 2000]);
    }

    #[test]
    fn the_addresses_of_one_network_share_their_failures() {
        let network = |text: &str| network(text.parse().unwrap());
        assert_eq!(network("2001:db8::1"), network("2001:db8::2:3"));
        assert_ne!(network("2001:db8::1"), network("2001:db8:0:1::1"));
        assert_eq!(network("::ffff:192.0.2.1"), network("192.0.2.1"));
    }

    #[test]
    fn the_memory_of_addresses_is_bounded() {
        let rate_limit = RateLimit::default();
        for number in 0..MOST_ADDRESSES as u32 + 50 {
            rate_limit.note_failure(Ipv4Addr::from_bits(number).into());
        }
        assert_eq!(rate_limit.failures.lock().len(), MOST_ADDRESSES);
    }
}
