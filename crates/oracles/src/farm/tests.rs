//! A farm on a cluster of threads, against a farm alone.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;

use cutplane_core::Cut;

use super::*;

type Ends = (Sender<Vec<u8>>, Mutex<Receiver<Vec<u8>>>);

/// One rank's two ends of the channels to each rank.
struct Channels {
    rank: usize,
    ends: Vec<Ends>,
}

impl Cluster for Channels {
    fn rank(&self) -> usize {
        self.rank
    }

    fn ranks(&self) -> usize {
        self.ends.len()
    }

    fn send(&self, mut to: Range<usize>, message: &[u8]) -> Result<(), OracleError> {
        Ok(to.try_for_each(|rank| self.ends[rank].0.send(message.to_vec()))?)
    }

    fn receive(&self, from: usize) -> Result<Vec<u8>, OracleError> {
        Ok(self.ends[from].1.lock().unwrap().recv()?)
    }
}

fn cluster(ranks: usize) -> Vec<Channels> {
    let pairs = |_| (0..ranks).map(|_| channel()).unzip::<_, _, Vec<_>, Vec<_>>();
    let (senders, receivers): (Vec<_>, Vec<_>) = (0..ranks).map(pairs).unzip();
    let ends = |(rank, receivers): (usize, Vec<_>)| {
        let to_each = senders.iter().map(|senders: &Vec<Sender<_>>| senders[rank].clone());
        Channels { rank, ends: to_each.zip(receivers.into_iter().map(Mutex::new)).collect() }
    };
    receivers.into_iter().enumerate().map(ends).collect()
}

/// Each chunk keeps a running sum. The request −k fails from chunk k on, and −k − ½ panics at chunk k.
#[derive(Default)]
struct Sums {
    chunks: usize,
    loaded: Mutex<Vec<usize>>,
}

fn sums(chunks: usize) -> Sums {
    Sums { chunks, ..Sums::default() }
}

impl Blocks for Sums {
    type Chunk = (usize, f64);
    type Request = f64;
    type Answer = Cut;

    fn chunks(&self) -> usize {
        self.chunks
    }

    fn load(&self, index: usize) -> Result<Self::Chunk, OracleError> {
        self.loaded.lock().unwrap().push(index);
        Ok((index, 0.0))
    }

    fn evaluate(&self, (index, sum): &mut Self::Chunk, &request: &f64) -> Result<Cut, OracleError> {
        assert!(request != -(*index as f64) - 0.5, "on purpose");
        if request < 0.0 && request.fract() == 0.0 && *index as f64 >= -request {
            return Err(format!("block {index} failed").into());
        }
        *sum += request / (*index + 3) as f64;
        Ok(Cut::feasibility([*sum], 0.1).tagged(*index))
    }
}

type Log = Vec<Result<Vec<Cut>, String>>;

fn ask(mut farm: Farm<Sums>, requests: &[f64]) -> Log {
    requests.iter().map(|request| farm.evaluate(request).map_err(|error| error.to_string())).collect()
}

/// The leader's log, and the chunks that each follower loaded. Rank `r` believes in `chunks[r]` chunks.
fn spread(chunks: &[usize], requests: &[f64]) -> (Log, Vec<Vec<usize>>) {
    let mut ranks = cluster(chunks.len()).into_iter();
    let leader = Farm::lead(sums(chunks[0]), Arc::new(ranks.next().unwrap()));
    let follow = |rank: Channels| {
        let mut blocks = sums(chunks[rank.rank]);
        thread::spawn(move || {
            Farm::serve(&mut blocks, &rank).unwrap();
            let mut loaded = blocks.loaded.into_inner().unwrap();
            loaded.sort();
            loaded
        })
    };
    let followers: Vec<_> = ranks.map(follow).collect();
    (ask(leader, requests), followers.into_iter().map(|follower| follower.join().unwrap()).collect())
}

#[test]
fn any_number_of_ranks_gives_the_same_bits() {
    let requests = [0.1, 1e-310, 0.7, f64::INFINITY];
    for ranks in [1, 2, 3, 9] {
        assert_eq!(spread(&vec![7; ranks], &requests).0, ask(Farm::new(sums(7)), &requests));
    }
}

#[test]
fn a_rank_loads_only_its_own_chunks_and_each_once() {
    assert_eq!(spread(&[7; 3], &[1.0, 2.0]).1, [[1, 4], [2, 5]]);
}

#[test]
fn the_first_failure_is_reported_wherever_it_happens() {
    let requests = [-2.0, -3.0, -4.5, -3.5, 1.0];
    let log = spread(&[7; 3], &requests).0;
    assert_eq!(log[0], Err("block 2 failed".into()));
    assert_eq!(log[2], Err("chunk 4 of the blocks panicked: on purpose".into()));
    assert_eq!(log, ask(Farm::new(sums(7)), &requests));
}

#[test]
fn a_rank_with_other_blocks_is_named() {
    assert_eq!(spread(&[7, 7, 8], &[1.0]).0, [Err("rank 2: its model has 8 chunks, and the leader's 7".into())]);
}
