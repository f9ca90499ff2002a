//! The steps that the newest vertex of a pattern offers, and where each was seen.
//!
//! Most offers prove infrequent, so none gets a lane at first. Each sighting goes on one list, from which the lanes of
//! the few that are chosen are filled afterwards. An offer is known by a *key*: a forward step by its triple, and a
//! backward step by the number of triples plus the index of the parent's leg that it is, seen from the other end.

use super::listing::{Lanes, Listing, lengthen};
use super::star::Members;

/// Some members of a row, or of a batch, have an offer.
#[derive(Clone, Copy, Default)]
pub struct Sighting {
    pub place: u32,
    pub key: u32,
    pub members: Members,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    /// The graphs that have the offer or, if their batch is partial, may have it.
    possible: u32,
    /// The graphs of partial batches among them.
    doubtful: u32,
    lane: u32,
    /// All members if it has been given a lane, and otherwise none.
    chosen: Members,
}

#[derive(Default)]
pub struct Offers {
    /// By key. Only those in `keys` are not zero.
    tallies: Vec<Tally>,
    keys: Vec<u32>,
    pub in_rows: Vec<Sighting>,
    /// So many of those belong to batches that have ended.
    counted: usize,
    in_batches: Vec<Sighting>,
    /// By key: its members in the batch at hand. Only those in `batch_keys` are not zero.
    batch_members: Vec<Members>,
    batch_keys: Vec<u32>,
}

impl Offers {
    pub fn reset(&mut self, keys: usize) {
        self.keys.drain(..).for_each(|key| self.tallies[key as usize] = Tally::default());
        lengthen(&mut self.tallies, keys);
        lengthen(&mut self.batch_members, keys);
        lengthen(&mut self.batch_keys, keys + 1);
        self.in_rows.clear();
        self.counted = 0;
        self.in_batches.clear();
    }

    /// Counts the sightings since the last batch.
    #[inline(always)]
    pub fn end_batch(&mut self, batch: usize) {
        let (members_by_key, keys, mut distinct) = (&mut self.batch_members[..], &mut self.batch_keys[..], 0);
        for &Sighting { key, members, .. } in &self.in_rows[self.counted..] {
            // Whether a key is new cannot be predicted, so it is written in any case.
            keys[distinct] = key;
            distinct += usize::from(members_by_key[key as usize] == 0);
            members_by_key[key as usize] |= members;
        }
        self.counted = self.in_rows.len();
        for index in 0..distinct {
            let key = self.batch_keys[index];
            let members = std::mem::take(&mut self.batch_members[key as usize]);
            self.tally(batch, key, members);
        }
    }

    /// Ends a partial batch, given all that its members may have.
    pub fn end_partial_batch(&mut self, batch: usize, supposed: impl Iterator<Item = (u32, Members)>) {
        self.counted = self.in_rows.len();
        for (key, members) in supposed.filter(|&(_, members)| members != 0) {
            self.tally(batch, key, members);
            self.tallies[key as usize].doubtful += members.count_ones();
        }
    }

    #[inline(always)]
    fn tally(&mut self, batch: usize, key: u32, members: Members) {
        let tally = &mut self.tallies[key as usize];
        if tally.possible == 0 {
            self.keys.push(key);
        }
        tally.possible += members.count_ones();
        self.in_batches.push(Sighting { place: batch as u32, key, members });
    }

    /// Each key, with the number of graphs that may have it and of those that surely do.
    pub fn iter(&self) -> impl Iterator<Item = (u32, usize, usize)> {
        self.keys.iter().map(|&key| {
            let Tally { possible, doubtful, .. } = self.tallies[key as usize];
            (key, possible as usize, (possible - doubtful) as usize)
        })
    }

    pub fn give_lane(&mut self, key: u32, lane: usize) {
        let tally = &mut self.tallies[key as usize];
        (tally.chosen, tally.lane) = (Members::MAX, lane as u32);
    }

    /// Fills the lanes that were given. The listing must have room for them.
    #[inline(always)]
    pub fn fill_lanes(&self, listing: &mut Listing) {
        let (bits, tallies) = (listing.words * 64, &self.tallies[..]);
        for (sightings, lanes) in
            [(&self.in_rows[..], &mut listing.legs[..]), (&self.in_batches[..], &mut listing.batch_legs[..])]
        {
            for &Sighting { place, key, members } in sightings {
                // An offer without a lane adds no members to the first, which is quicker than a branch.
                let Tally { chosen, lane, .. } = tallies[key as usize];
                Lanes::add(lanes, place as usize * bits + lane as usize, members & chosen);
            }
        }
    }
}
