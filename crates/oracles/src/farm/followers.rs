//! The messages between the leader of a cluster and its followers. They are MessagePack, which keeps every bit of a
//! number and can carry a tag.

use std::sync::Arc;
use std::time::Duration;

use cutplane_core::{Blocks, Cluster, Deadline, OracleError, Status, Unfinished};

use super::share::{Answers, Share};

/// The number of chunks that the leader has, its request and its time left; or nothing, once it has finished.
type Order<Request> = Option<(usize, Request, Option<Duration>)>;

/// What each of a follower's chunks answered, or why the follower could not ask them.
type Response<Answer> = Result<Vec<Result<Answer, Failure>>, String>;

/// Why a chunk has no answer.
#[derive(serde::Serialize, serde::Deserialize)]
enum Failure {
    Unfinished(Status),
    Fault(String),
}

impl Failure {
    fn of(error: OracleError) -> Self {
        error
            .downcast_ref()
            .map_or_else(|| Self::Fault(error.to_string()), |&Unfinished(status)| Self::Unfinished(status))
    }

    fn into_error(self) -> OracleError {
        match self {
            Self::Unfinished(status) => Unfinished(status).into(),
            Self::Fault(text) => text.into(),
        }
    }
}

/// The leader's hold on the other ranks, which are let go when it is dropped.
pub(super) struct Followers(Arc<dyn Cluster>);

impl Followers {
    pub fn new(cluster: Arc<dyn Cluster>) -> Self {
        Self(cluster)
    }

    fn order(&self, order: &Order<impl serde::Serialize>) -> Result<usize, OracleError> {
        let message = rmp_serde::to_vec(order)?;
        self.0.send(1..self.0.ranks(), &message).map(|()| message.len())
    }

    /// The answers of all the `chunks`, in order. The leader works out its `own` while the followers do theirs.
    pub fn evaluate<B: Blocks>(
        &self,
        chunks: usize,
        request: &B::Request,
        own: impl FnOnce() -> Answers<B>,
    ) -> Result<Answers<B>, OracleError> {
        let ranks = self.0.ranks();
        let bytes_out = self.order(&Some((chunks, request, Deadline::current().time_left())))?;
        let mut shares = vec![own().into_iter()];
        // All are taken before any is judged, so that none is left over for the next request.
        let messages: Vec<_> = (1..ranks).map(|rank| self.0.receive(rank)).collect();
        let bytes_in: usize = messages.iter().flatten().map(Vec::len).sum();
        tracing::debug!(bytes_out, bytes_in, "blocks were evaluated on {ranks} ranks");
        for (rank, message) in (1..).zip(messages) {
            let response: Response<B::Answer> = rmp_serde::from_slice(&message?)?;
            let answers = response.map_err(|cause| format!("rank {rank}: {cause}"))?;
            shares.push(
                Vec::from_iter(answers.into_iter().map(|answer| answer.map_err(Failure::into_error))).into_iter(),
            );
        }
        let next =
            |index: usize| shares[index % ranks].next().ok_or_else(|| format!("no rank has chunk {index}").into());
        (0..chunks).map(next).collect()
    }
}

impl Drop for Followers {
    fn drop(&mut self) {
        // A follower that cannot be told has gone already.
        let _ = self.order(&Order::<()>::None);
    }
}

pub(super) fn serve<B: Blocks>(blocks: &B, cluster: &dyn Cluster) -> Result<(), OracleError> {
    let mut share = Share::new(blocks.chunks(), cluster.rank(), cluster.ranks());
    loop {
        let response: Response<B::Answer> = match rmp_serde::from_slice::<Order<B::Request>>(&cluster.receive(0)?) {
            Ok(None) => return Ok(()),
            Ok(Some((chunks, request, time_left))) if chunks == blocks.chunks() => {
                let answers = Deadline::current().with_time_left(time_left).within(|| share.evaluate(blocks, &request));
                Ok(answers.into_iter().map(|answer| answer.map_err(Failure::of)).collect())
            }
            Ok(Some((chunks, ..))) => {
                Err(format!("its model has {} chunks, and the leader's {chunks}", blocks.chunks()))
            }
            Err(error) => Err(format!("it cannot read the leader's request: {error}")),
        };
        let unwritable =
            |error| rmp_serde::to_vec(&Response::<()>::Err(format!("it cannot write its answer: {error}")));
        cluster.send(0..1, &rmp_serde::to_vec(&response).or_else(unwritable)?)?;
    }
}
