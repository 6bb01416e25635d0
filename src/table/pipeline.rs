//! Works on the blocks of a long table on several cores, and hands on the results in order.
//!
//! Blocks are dealt to the workers in turn and collected in the same turn. Each queue holds one, so
//! memory is bounded. The threads are not joined: after an error the reader may be waiting on a
//! live pipe, and the error must not wait with it.

use std::sync::mpsc::{Receiver, sync_channel};
use std::thread;

use super::TableError;
use super::blocks::{BLOCK_BYTES, Block};
use super::rows::{Job, Report};
use super::worker::work;

/// More would wait for the one thread that reads and the one that writes.
const MOST_WORKERS: usize = 6;

/// Blocks that another thread can read.
pub trait Feed: Iterator<Item = Result<Block, TableError>> + Send + 'static {}
impl<T: Iterator<Item = Result<Block, TableError>> + Send + 'static> Feed for T {}

pub fn run(
    job: &Job,
    mut blocks: impl Feed,
    mut take: impl FnMut(Report) -> Result<(), TableError>,
) -> Result<(), TableError> {
    // A short table is not worth the threads.
    let mut done = 0;
    while done < BLOCK_BYTES {
        let Some(block) = blocks.next().transpose()? else { return Ok(()) };
        done += block.bytes.len();
        take(work(job, block))?;
    }
    let outputs = start(job, blocks).map_err(TableError::Thread)?;
    outputs
        .iter()
        .cycle()
        .map_while(|output| output.recv().ok())
        .try_for_each(|report| take(report?))
}

fn start(
    job: &Job,
    blocks: impl Feed,
) -> std::io::Result<Vec<Receiver<Result<Report, TableError>>>> {
    let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
    for _ in 0..thread::available_parallelism().map_or(1, usize::from).min(MOST_WORKERS) {
        let ((input, dealt), (finished, output)) =
            (sync_channel::<Result<Block, TableError>>(1), sync_channel(1));
        let job = job.clone();
        thread::Builder::new().spawn(move || {
            dealt
                .iter()
                .try_for_each(|block| finished.send(block.map(|block| work(&job, block))).ok())
        })?;
        inputs.push(input);
        outputs.push(output);
    }
    thread::Builder::new().spawn(move || {
        blocks.zip(inputs.iter().cycle()).try_for_each(|(block, input)| input.send(block).ok())
    })?;
    Ok(outputs)
}
