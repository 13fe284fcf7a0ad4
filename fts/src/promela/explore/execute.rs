//! One edge of one process: whether it can be taken, and what it does.

use crate::promela::compile::{Action, Channel, Code, Edge, Fault, Field, MAX_PROCESSES, Machine};

/// Whether an edge can be taken.
pub(super) enum Readiness {
    Blocked,
    Ready,
    /// It sends on the rendezvous channel with this number, so it needs a receiver.
    Offers(i32),
    /// It receives on a rendezvous channel, so only a sender can make it move.
    Awaits,
}

impl Machine<'_> {
    /// `written` is how many fields a statement gives for the channel.
    fn channel_for(
        &self,
        channel: &Code,
        written: usize,
        state: &[u8],
    ) -> Result<(i32, &Channel, usize), Fault> {
        let number = self.value(channel, state)?;
        let (channel, base) = self.channel(number, state)?;
        if channel.fields.len() == written { Ok((number, channel, base)) } else { Err(Fault::WrongMessage) }
    }

    pub(super) fn readiness(self, edge: &Edge, state: &[u8]) -> Result<Readiness, Fault> {
        let ready = match &edge.action {
            Action::Guard(guard) => self.value(guard, state)? != 0,
            Action::Assign(_) | Action::Assert(_) => true,
            Action::Run(..) => self.processes(state).count() < MAX_PROCESSES,
            Action::Exit => self.processes(state).count() == self.pid + 1,
            Action::Send(channel, values) => match self.channel_for(channel, values.len(), state)? {
                (number, Channel { capacity: 0, .. }, _) => return Ok(Readiness::Offers(number)),
                (_, channel, base) => channel.length(state, base) < channel.capacity,
            },
            Action::Receive(channel, fields) => match self.channel_for(channel, fields.len(), state)? {
                (_, Channel { capacity: 0, .. }, _) => return Ok(Readiness::Awaits),
                (_, channel, base) => {
                    let first = channel.message(base, 0).map(|(field, at)| field.load(state, at));
                    channel.length(state, base) > 0 && self.matches(fields, first, state)?
                }
            },
        };
        Ok(if ready { Readiness::Ready } else { Readiness::Blocked })
    }

    fn matches(
        self,
        fields: &[Field],
        message: impl Iterator<Item = i32>,
        state: &[u8],
    ) -> Result<bool, Fault> {
        fields.iter().zip(message).try_fold(true, |all, (field, value)| {
            Ok(all
                && if let Field::Match(wanted) = field { self.value(wanted, state)? == value } else { true })
        })
    }

    /// The message that a sending edge offers.
    pub(super) fn message(self, edge: &Edge, state: &[u8]) -> Result<Vec<i32>, Fault> {
        let Action::Send(channel, values) = &edge.action else { return Ok(Vec::new()) };
        let fields = &self.channel_for(channel, values.len(), state)?.1.fields;
        fields.iter().zip(values).map(|(field, value)| Ok(field.cut(self.value(value, state)?))).collect()
    }

    /// Whether an edge takes this message from this rendezvous channel. A fault here shows on the receiver's own turn.
    pub(super) fn accepts(self, edge: &Edge, number: i32, message: &[i32], state: &[u8]) -> bool {
        let Action::Receive(channel, fields) = &edge.action else { return false };
        self.value(channel, state) == Ok(number)
            && fields.len() == message.len()
            && self.matches(fields, message.iter().copied(), state) == Ok(true)
    }

    /// Takes a receiving edge with this message.
    pub(super) fn receive(self, edge: &Edge, message: &[i32], state: &mut [u8]) -> Result<(), Fault> {
        self.advance(edge, state);
        let Action::Receive(_, fields) = &edge.action else { return Ok(()) };
        fields.iter().zip(message).try_for_each(|(field, &value)| {
            if let Field::Store(place) = field { self.store(place, value, state) } else { Ok(()) }
        })
    }

    pub(super) fn advance(self, edge: &Edge, state: &mut [u8]) {
        state[self.base..self.base + 2].copy_from_slice(&edge.target.to_le_bytes());
    }

    /// Takes an edge that is ready. Returns false if it is an assertion that fails.
    pub(super) fn take(self, edge: &Edge, state: &mut Vec<u8>) -> Result<bool, Fault> {
        self.advance(edge, state);
        match &edge.action {
            Action::Guard(_) => {}
            Action::Assert(claim) => return Ok(self.value(claim, state)? != 0),
            Action::Assign(assignments) => self.assign(assignments, state)?,
            Action::Exit => state.truncate(self.base),
            Action::Send(channel, values) => {
                let (message, (_, channel, base)) =
                    (self.message(edge, state)?, self.channel_for(channel, values.len(), state)?);
                channel
                    .message(base, channel.length(state, base))
                    .zip(message)
                    .for_each(|((field, at), value)| field.store(state, at, value));
                state[base + channel.offset] += 1;
            }
            Action::Receive(channel, fields) => {
                let (_, channel, base) = self.channel_for(channel, fields.len(), state)?;
                let message: Vec<i32> =
                    channel.message(base, 0).map(|(field, at)| field.load(state, at)).collect();
                let (first, size) = (base + channel.offset + 1, channel.message_size());
                let end = first + channel.capacity * size;
                state.copy_within(first + size..end, first);
                state[end - size..end].fill(0);
                state[first - 1] -= 1;
                self.receive(edge, &message, state)?;
            }
            Action::Run(process, arguments, target) => {
                let arguments = arguments
                    .iter()
                    .map(|argument| self.value(argument, state))
                    .collect::<Result<Vec<_>, _>>()?;
                let pid = self.spawn(*process, &arguments, state)?;
                target.iter().try_for_each(|target| self.store(target, pid as i32, state))?;
            }
        }
        Ok(true)
    }

    /// Adds a process, and returns its number. Parameters without an argument are 0.
    pub(super) fn spawn(
        self,
        process: usize,
        arguments: &[i32],
        state: &mut Vec<u8>,
    ) -> Result<usize, Fault> {
        let (process, channels) = (&self.program.processes[process], self.channels(state).count());
        let child = Self { pid: self.processes(state).count(), base: state.len(), ..self };
        state.extend(process.start.to_le_bytes());
        state.resize(child.base + process.frame.size, 0);
        process
            .parameters
            .iter()
            .zip(arguments)
            .try_for_each(|(parameter, &value)| child.store(parameter, value, state))?;
        for (channel, number) in process.frame.channels.iter().zip(channels + 1..) {
            state[child.base + channel.variable] = u8::try_from(number).map_err(|_| Fault::NoSuchChannel)?;
        }
        child.assign(&process.frame.initial, state).map(|()| child.pid)
    }

    pub(super) fn initial_state(self) -> Result<Vec<u8>, Fault> {
        let globals = &self.program.names.globals;
        let mut state = vec![0; globals.size];
        globals
            .channels
            .iter()
            .zip(1..=u8::MAX)
            .for_each(|(channel, number)| state[channel.variable] = number);
        self.assign(&globals.initial, &mut state)?;
        self.program.active.iter().try_for_each(|&process| self.spawn(process, &[], &mut state).map(drop))?;
        Ok(state)
    }
}
