//! The steps that the newest vertex of a pattern offers, and where each was seen.
//!
//! Most offers prove infrequent, so none gets a lane at first. Each sighting goes on one list, from which the lanes of
//! the few that are chosen are filled afterwards. An offer is known by a *key*: a forward step by its triple, and a
//! backward step by the number of triples plus the index of the parent's leg that it is, seen from the other end.
//!
//! Invariant: the sightings of one key ascend by batch, so a graph is counted once if the last batch is remembered.

use super::listing::{Lanes, Listing, lengthen};
use super::star::{CHUNK, Members, Picked};

/// Each says that one or more members of a row have an offer. They are stored by column, to be added a chunk at a time.
#[derive(Default)]
pub struct Sightings {
    rows: Vec<u32>,
    keys: Vec<u32>,
    members: Vec<u32>,
    len: usize,
}

impl Sightings {
    #[inline(always)]
    pub fn add(&mut self, row: u32, key: u32, members: Members) {
        self.add_chunk(row, Picked { triples: [key; CHUNK], sets: [u32::MAX; CHUNK] }, members, 1);
    }

    /// Adds the first `count` arcs, as far as some members have them.
    #[inline(always)]
    pub fn add_chunk(&mut self, row: u32, arcs: Picked, members: Members, count: usize) {
        if self.len + CHUNK > self.keys.len() {
            self.grow();
        }
        let sets = arcs.sets.map(|set| set & u32::from(members));
        for (column, values) in
            [(&mut self.rows, [row; CHUNK]), (&mut self.keys, arcs.triples), (&mut self.members, sets)]
        {
            // SAFETY: the columns have one length, and it leaves room for a chunk.
            unsafe { column.as_mut_ptr().add(self.len).cast::<[u32; CHUNK]>().write(values) };
        }
        self.len += count.min(CHUNK);
    }

    #[cold]
    fn grow(&mut self) {
        for column in [&mut self.rows, &mut self.keys, &mut self.members] {
            lengthen(column, self.len + CHUNK);
        }
    }

    /// The row, the key and the members of each, from one on.
    #[inline(always)]
    fn starting_at(&self, first: usize) -> impl Iterator<Item = (usize, usize, Members)> {
        let [rows, keys, members] = [&self.rows, &self.keys, &self.members].map(|column| &column[first..self.len]);
        (0..rows.len()).map(|index| (rows[index] as usize, keys[index] as usize, members[index] as Members))
    }
}

#[derive(Clone, Copy, Default)]
struct Tally {
    /// The graphs that have the offer or, if their batch is partial, may have it.
    possible: u32,
    /// The graphs of partial batches among them.
    doubtful: u32,
    /// While sightings are counted, the last batch and its members so far. Then the lane, and all members if it has
    /// been given one.
    place: u32,
    members: Members,
}

#[derive(Default)]
pub struct Offers {
    /// By key. Only those of the first `distinct` of `keys` are not zero.
    tallies: Vec<Tally>,
    keys: Vec<u32>,
    distinct: usize,
    pub sightings: Sightings,
    /// So many of those have been counted.
    counted: usize,
    /// The batch of each row.
    pub batches: Vec<u32>,
    /// A partial batch, a key, and the members that may have it.
    supposed: Vec<(u32, u32, Members)>,
}

impl Offers {
    pub fn reset(&mut self, keys: usize) {
        self.keys[..self.distinct].iter().for_each(|&key| self.tallies[key as usize] = Tally::default());
        lengthen(&mut self.tallies, keys);
        lengthen(&mut self.keys, keys + 1);
        (self.distinct, self.sightings.len, self.counted) = (0, 0, 0);
        self.supposed.clear();
    }

    /// Counts the latest sightings. `batches` must have their rows.
    #[inline(always)]
    pub fn count(&mut self) {
        let (tallies, keys, batches) = (&mut self.tallies[..], &mut self.keys[..], &self.batches[..]);
        let mut distinct = self.distinct;
        for (row, key, members) in self.sightings.starting_at(self.counted) {
            let (tally, batch) = (&mut tallies[key], batches[row]);
            keys[distinct] = key as u32;
            distinct += usize::from(tally.possible == 0);
            let known = std::hint::select_unpredictable(tally.place == batch, tally.members, 0);
            tally.possible += (members & !known).count_ones();
            (tally.place, tally.members) = (batch, known | members);
        }
        (self.distinct, self.counted) = (distinct, self.sightings.len);
    }

    /// Counts all that the members of a partial batch may have, and not its sightings.
    pub fn suppose(&mut self, batch: usize, offers: impl Iterator<Item = (u32, Members)>) {
        self.counted = self.sightings.len;
        for (key, members) in offers.filter(|&(_, members)| members != 0) {
            let tally = &mut self.tallies[key as usize];
            self.keys[self.distinct] = key;
            self.distinct += usize::from(tally.possible == 0);
            tally.possible += members.count_ones();
            tally.doubtful += members.count_ones();
            self.supposed.push((batch as u32, key, members));
        }
    }

    /// Each key, with the number of graphs that may have it and of those that surely do.
    pub fn iter(&self) -> impl Iterator<Item = (u32, usize, usize)> {
        self.keys[..self.distinct].iter().map(|&key| {
            let Tally { possible, doubtful, .. } = self.tallies[key as usize];
            (key, possible as usize, (possible - doubtful) as usize)
        })
    }

    /// Fills the lanes of some keys. The listing must have room for them.
    #[inline(always)]
    pub fn fill_lanes(&mut self, lanes: impl Iterator<Item = (u32, usize)>, listing: &mut Listing) {
        let (bits, tallies, batches) = (listing.words * 64, &mut self.tallies[..], &self.batches[..]);
        // An offer without a lane adds no members to the first, which is quicker than a branch.
        let mut give = |key: u32, lane, members| {
            let tally = &mut tallies[key as usize];
            (tally.place, tally.members) = (lane as u32, members);
        };
        self.keys[..self.distinct].iter().for_each(|&key| give(key, 0, 0));
        lanes.for_each(|(key, lane)| give(key, lane, Members::MAX));
        let (of_rows, of_batches) = (&mut listing.legs[..], &mut listing.batch_legs[..]);
        for (row, key, members) in self.sightings.starting_at(0) {
            let (lane, members) = (tallies[key].place as usize, members & tallies[key].members);
            Lanes::add(of_rows, row * bits + lane, members);
            Lanes::add(of_batches, batches[row] as usize * bits + lane, members);
        }
        for &(batch, key, members) in &self.supposed {
            let Tally { place: lane, members: chosen, .. } = tallies[key as usize];
            Lanes::add(of_batches, batch as usize * bits + lane as usize, members & chosen);
        }
    }
}
